import { expect, it } from 'vitest';
import { openParser } from '../../../src/adapters/source/parser.ts';
import { readSource } from '../../support/source.ts';

const EXTENSIONS = 'ts tsx py go rs rb java c cs php sh vue'.split(' ');
const HOSTILE = ['(', '[{', 'a<', '"${', ') ] = ; < ', '<<A\n', 'if (a) {', '/*'].map((piece) =>
  piece.repeat(2 ** 20 / piece.length),
);

it.each(EXTENSIONS)('stops at the limit in a hostile .%s file, and reads the next', (extension) => {
  const start = { php: '<?php ', vue: '<script>' }[extension] ?? '';
  for (const text of HOSTILE) {
    // The limit is a number of questions, so that no clock has a part.
    let asked = 0;
    const source = readSource(`a.${extension}`, start + text, () => ++asked > 20);
    expect([source.unparsed, source.structure, source.code.length]).toEqual([
      'out-of-time',
      undefined,
      source.text.length,
    ]);
    expect(asked).toBeLessThan(200);
  }
  expect(readSource(`a.${extension}`, `${start}f`).structure).toBeDefined();
});

it('reads nesting up to a depth, and says so of what is deeper', () => {
  const nested = (depth: number) =>
    readSource('a.ts', `export const a = ${'['.repeat(depth)}${']'.repeat(depth)}`);
  expect(nested(900).structure?.exports.names).toEqual(new Set(['a']));
  expect(nested(100_000).unparsed).toBe('too-complex');
});

it('has a budget for a file and one for all files', async () => {
  for (const budget of [
    { fileMs: 0, totalMs: 60_000 },
    { fileMs: 60_000, totalMs: 0 },
  ])
    expect(await openParser(budget)('a.py', 'a = 1 # b')).toMatchObject({
      unparsed: 'out-of-time',
      code: 'a = 1    ',
    });
  expect((await openParser({ fileMs: 60_000, totalMs: 60_000 })('a.py', 'a = 1')).structure).toBeDefined();
});
