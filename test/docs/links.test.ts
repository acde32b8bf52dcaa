import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { tokensOf } from './markdown.ts';

const markdownIn = (folder: string, recursive: boolean) =>
  readdirSync(folder, { recursive, encoding: 'utf8' })
    .filter((name) => name.endsWith('.md'))
    .map((name) => join(folder, name));

const MANUAL = markdownIn('docs', true);

function linksOf(page: string): { written: string; path: string; anchor: string | undefined }[] {
  return tokensOf(page)
    .flatMap(({ children }) => children ?? [])
    .flatMap((token) => token.attrGet('href') ?? token.attrGet('src') ?? [])
    .filter((written) => !/^[a-z]+:/.test(written))
    .map((written) => {
      const [file, anchor] = decodeURI(written).split('#');
      return { written, path: file ? join(dirname(page), file) : page, anchor };
    });
}

/** The anchors that GitHub gives to a page's headings. */
function anchorsOf(page: string): string[] {
  return tokensOf(page)
    .filter((_, index, tokens) => tokens[index - 1]?.type === 'heading_open')
    .map(({ children }) => (children ?? []).map(({ content }) => content).join(''))
    .map((heading) =>
      heading
        .toLowerCase()
        .replace(/[^\p{L}\p{N} _-]/gu, '')
        .replaceAll(' ', '-'),
    );
}

it.each([...markdownIn('.', false), ...MANUAL])('has no broken link or anchor in %s', (page) => {
  const broken = linksOf(page).filter(
    ({ path, anchor }) => !existsSync(path) || (anchor !== undefined && !anchorsOf(path).includes(anchor)),
  );
  expect(broken.map(({ written }) => written)).toEqual([]);
});

it('lists every page of the manual in its index', () => {
  const listed = ['docs/README.md', ...linksOf('docs/README.md').map(({ path }) => path)];
  expect(MANUAL.filter((page) => !listed.includes(page))).toEqual([]);
});
