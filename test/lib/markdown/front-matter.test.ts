import fc from 'fast-check';
import { expect, it } from 'vitest';
import { stringify } from 'yaml';
import { readList, readScalar } from '../../../src/lib/markdown/field-values.ts';
import { splitFrontMatter } from '../../../src/lib/markdown/front-matter.ts';

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 500) };

const scalar = fc.oneof(
  fc.constantFrom('#12', '*.ts', 'app/[id]/*.{js,ts}', 'Auth: tokens', "it's", 'a, b', '---', '...', '検索'),
  fc.stringMatching(/^[!-~]([ -~]{0,12}[!-~])?$/),
);
const fields = fc.dictionary(
  fc.constantFrom('title', 'depends_on', 'files', 'issue', 'tags'),
  fc.oneof(scalar, fc.array(scalar, { minLength: 1, maxLength: 3 })),
  { minKeys: 1 },
);
const saving = fc.record({
  bom: fc.constantFrom('', '\uFEFF'),
  blankLines: fc.array(fc.constantFrom('', ' ', '\t'), { maxLength: 3 }),
  closer: fc.constantFrom('---', '...', '--- ', '...\t'),
  lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
});
const body = fc.array(fc.constantFrom('', '# Title', 'files: b.ts', '---', '...', '```'), { maxLength: 5 });

it('gives back the fields, the body and their lines, however the file was saved', () => {
  const property = fc.property(
    fields,
    saving,
    body,
    (written, { bom, blankLines, closer, lineEnd }, rest) => {
      const yaml = stringify(written, { lineWidth: 0 }).trimEnd().split('\n');
      const lines = [...blankLines, '---', ...yaml, closer, ...rest];
      const read = splitFrontMatter(bom + lines.join(lineEnd));

      const values = read.fields.map(({ name, value }) => [
        name,
        Array.isArray(written[name]) ? readList(value) : readScalar(value),
      ]);
      expect(values).toEqual(Object.entries(written));
      for (const { name, line } of read.fields) expect(lines[line - 1]).toMatch(new RegExp(`^${name}:`));
      expect(read.body).toEqual({ text: rest.join('\n'), line: lines.length - rest.length + 1 });
      expect([read.strays, read.isUnclosed]).toEqual([[], false]);
    },
  );
  fc.assert(property, RUNS);
});

it.each([
  '---\n\nSome prose.\n\n---\nMore.',
  '---\n## Summary\n---\nMore.',
  '---\nDepends on: #4\n---\nMore.',
  'Intro\n\n---\nfiles: a.ts\n---\n',
])('takes the rules in %j for markdown', (text) => {
  expect(splitFrontMatter(text)).toMatchObject({ fields: [], isUnclosed: false, body: { text, line: 1 } });
});

it('says when front matter never closes, and keeps the text', () => {
  const text = '---\nissue: 4\n\n# Title';
  expect(splitFrontMatter(text)).toMatchObject({ isUnclosed: true, body: { text } });
});
