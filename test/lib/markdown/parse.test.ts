import fc from 'fast-check';
import type { Nodes } from 'mdast';
import { remark } from 'remark';
import remarkGfm from 'remark-gfm';
import { describe, expect, it } from 'vitest';
import { parseMarkdown } from '../../../src/lib/markdown/parse.ts';
import { MAX_DEPTH } from '../../../src/lib/markdown/parse-tokens.ts';
import { CASE_FILES, loadCases } from '../../core/backlog/relationships/cases.ts';
import { documents } from './documents.ts';

const oracle = remark().use(remarkGfm).freeze();

/** A tree without positions and without looseness, which only affects rendering. */
function shape(tree: Nodes): unknown {
  return JSON.parse(
    JSON.stringify(tree, (key, value) => (key === 'position' || key === 'spread' ? undefined : value)),
  );
}

function expectSameAsRemark(text: string): void {
  expect(shape(parseMarkdown(text))).toEqual(shape(oracle.parse(text)));
}

function depthOf(node: Nodes): number {
  return 'children' in node ? 1 + Math.max(0, ...node.children.map(depthOf)) : 1;
}

function firstInline(text: string): unknown {
  const [block] = parseMarkdown(text).children;
  return block?.type === 'paragraph' ? block.children : block;
}

describe('parseMarkdown against remark', () => {
  it('agrees on generated documents', () => {
    fc.assert(fc.property(documents, expectSameAsRemark), { seed: 20_260_101, numRuns: 1000 });
  });

  it('agrees on the relationship cases', () => {
    const linksDifferently = /https?:|www\.|\w@\w|^\[.*\]: /m;
    const bodies = CASE_FILES.flatMap(loadCases)
      .map(({ body }) => body.replaceAll('\r\n', '\n'))
      .filter((body) => !linksDifferently.test(body));
    expect(bodies.length).toBeGreaterThan(400);
    for (const body of bodies) expectSameAsRemark(body);
  });
});

describe('where parseMarkdown differs from remark', () => {
  it('leaves a bare URL as text', () => {
    expect(firstInline('see https://example.org/a')).toEqual([
      { type: 'text', value: 'see https://example.org/a' },
    ]);
  });

  it('resolves a reference link and drops its definition', () => {
    const link = { type: 'link', url: '/a', title: null, children: [{ type: 'text', value: 'b' }] };
    expect(parseMarkdown('[b][1]\n\n[1]: /a').children).toEqual([{ type: 'paragraph', children: [link] }]);
  });

  it('drops a byte order mark and carriage returns', () => {
    expect(parseMarkdown('\uFEFF# a\r\n\r\nb\r\nc')).toEqual(parseMarkdown('# a\n\nb\nc'));
  });

  it.each([
    ['quotes', `${'>'.repeat(5000)} a`],
    ['lists', `${'- '.repeat(5000)}a`],
    ['emphasis', `${'**'.repeat(5000)}a${'**'.repeat(5000)}`],
  ])('bounds the depth of nested %s', (_name, text) => {
    const depth = depthOf(parseMarkdown(text));
    expect(depth).toBeGreaterThanOrEqual(MAX_DEPTH);
    expect(depth).toBeLessThan(MAX_DEPTH + 5);
  });
});

describe('the allowance of work', () => {
  it('covers a 64 KB table of short cells', () => {
    const rows = 3000;
    const [table] = parseMarkdown(
      `| a | b | c |\n|-|-|-|\n${'| #123 | #456 | yes |\n'.repeat(rows)}`,
    ).children;
    expect(table?.type === 'table' && table.children.length).toBe(rows + 1);
  });

  it('covers a 64 KB quote of lazy lines', () => {
    const { children } = parseMarkdown(`> a\n${'some words\n'.repeat(5900)}`);
    expect(children.map(({ type }) => type)).toEqual(['blockquote']);
  });
});
