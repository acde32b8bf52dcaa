import fc from 'fast-check';
import { expect, it } from 'vitest';
import {
  readRelationships,
  readRelationshipsInFull,
} from '../../../../src/core/backlog/relationships/index.ts';
import { passagesOf } from '../../../../src/core/backlog/relationships/passages.ts';
import { hasKeyword } from '../../../../src/core/backlog/relationships/signs.ts';
import { VOCABULARY } from '../../../../src/core/backlog/relationships/syntax/phrases.ts';
import { scanText } from '../../../../src/core/backlog/relationships/syntax/scan.ts';
import type { Token } from '../../../../src/core/backlog/relationships/syntax/tokens.ts';
import { documents } from '../../../lib/markdown/documents.ts';
import { CASE_FILES, home, loadCases } from './cases.ts';

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 5000) };

const bodies = CASE_FILES.flatMap(loadCases).map(({ body }) => body);
const oneOf = (items: string[]) => fc.nat().map((index) => items[index % items.length] as string);
const parts = (text: string) => oneOf(text.split('¦'));

/** Two readers that find nothing agree too, so many of a test's bodies have to declare something. */
function expectSameReadings(texts: fc.Arbitrary<string>): void {
  let declaring = 0;
  const property = fc.property(texts, (body) => {
    if (expectSameReading(body) > 0) declaring++;
  });
  fc.assert(property, RUNS);
  expect(declaring).toBeGreaterThan(RUNS.numRuns / 10);
}

/** Returns how many relationships the body declares. */
function expectSameReading(body: string): number {
  const reading = readRelationships(body, home);
  expect(reading, body).toEqual(readRelationshipsInFull(body, home));
  return reading.declarations.length;
}

/** Lines that set, keep or end a label, a title, a topic or a block, and lines that are read differently then. */
const line = fc.oneof(
  parts(
    `## Dependencies¦### Hard¦## Notes¦# Title¦### Backend¦## Out of scope¦## Related¦## Links¦## Phase 1¦##`,
  ),
  parts('```¦~~~¦````¦``` a|b¦  ```¦***¦---¦===¦-|-¦    code¦🎉¦:tada:¦![a](b)¦<!-- a -->¦<s>¦</s>¦[a]: /b'),
  parts(
    'Depends on:¦Blockers¦Needs, in short.¦The ticket says:¦Note:¦Backend¦These must land first:¦Blocks (e.g. #3)',
  ),
  parts(
    'The exporter is slow.¦This adds a cache.¦See #7.¦#7 Add the API¦#7 and so on etc.¦Task 2: API (#7)¦No, never.',
  ),
  parts(
    `${'a word '.repeat(11)}needs care¦Needs (${'a word '.repeat(11)})¦Depends on \`${'a b '.repeat(11)}\``,
  ),
  parts(
    '#4¦12¦Cart (#4)¦#4 (blocks)¦#4 blocks this¦It depends on #4¦Work depends on #4¦Depends on #4, #5¦Part of #6',
  ),
  parts(
    'Depends on 12¦Blocked by (hard): 12¦Needs PR 12¦Blocks #4 to #6¦Replaces #333333 with teal¦Needs #4 or #4',
  ),
  parts(
    'Merge #4 first¦#4 first then this¦#4 must land first so we can¦First seen in #4¦Foo and blockers¦Needs foo, related',
  ),
  parts(
    '## Sub-issues¦Tasks¦Children: #4¦This epic is big.¦Wave 2¦| Story | Issue |¦| a | #4 |¦Once #4 lands, drop it',
  ),
  parts('## 依存関係¦Voraussetzungen¦Issue依存 #4¦## Sous-tâches¦Ninguna¦Tracked in #4¦Needs （a. b） #4'),
  oneOf(bodies.flatMap((body) => body.split(/\r?\n/))),
);
const lead = fc.oneof({ weight: 3, arbitrary: fc.constant('') }, parts('- ¦- ¦1. ¦> ¦  ¦  - ¦- [ ] '));
const gap = parts('\n\n¦\n\n¦\n\n¦\n¦\n¦ ');
const mixtures = (part: fc.Arbitrary<string>, maxLength: number) =>
  fc.array(fc.tuple(lead, part, gap), { minLength: 2, maxLength }).map((all) => all.flat().join(''));

it('reads every case as the full reader does', () => {
  expect(bodies.filter((body) => expectSameReading(body) > 0).length).toBeGreaterThan(bodies.length / 3);
});

it.each([
  ['lines', mixtures(line, 7)],
  ['cases', mixtures(fc.oneof(oneOf(bodies), line), 4)],
  ['markdown', mixtures(fc.oneof(documents, line, line), 3)],
])('reads any mixture of %s as the full reader does', (_, mixture) => {
  expectSameReadings(mixture);
});

it('reads a known wording with other numbers as the full reader does', () => {
  const numbers = fc.infiniteStream(fc.constantFrom(1, 2, 9, 60, 1000, 2000, 333_333, 2 ** 31));
  expectSameReadings(
    fc
      .tuple(oneOf(bodies), numbers)
      .map(([body, stream]) => body.replace(/#\d+/g, () => `#${stream.next().value}`)),
  );
});

it('sees a keyword in every phrase that can declare', () => {
  const alwaysHasKeyword = (slot: string) => !slot.endsWith('?') && slot.split('|').every(hasKeyword);
  const patterns = VOCABULARY.flatMap(([meaning, , each]) => (meaning === 'closes' ? [] : each));
  // A keyword may also be two words, with or without the optional ones between them.
  const isOneKeyword = (pattern: string) =>
    !pattern.includes('|') && [pattern.replace(/\S+\? /g, ''), pattern.replaceAll('?', '')].every(hasKeyword);
  expect(
    patterns.filter((pattern) => !pattern.split(' ').some(alwaysHasKeyword) && !isOneKeyword(pattern)),
  ).toEqual([]);
});

it('scans words between spaces as it does words between tabs, which take the long way', () => {
  const tokensOf = (text: string) => {
    const tokens: Token[] = [];
    scanText(text, home, tokens);
    return tokens;
  };
  expect(tokensOf('Depends on #1')).toHaveLength(3);
  fc.assert(
    fc.property(mixtures(line, 4), (mixture) => {
      // "# 12" is the one token with a space in it.
      const text = mixture.replace(/# +/g, '#');
      expect(tokensOf(text)).toEqual(tokensOf(text.replaceAll(' ', '\t')));
    }),
    RUNS,
  );
});

it('leaves out what cannot declare', () => {
  const body =
    'Part of #1\n\n## Why\n\nSlow since #2.\n\n```\nneeds #3\n```\n\n## Blockers\n\n- #4\n\nThanks!';
  expect(passagesOf(body)).toEqual(['Part of #1', '## Blockers\n\n- #4']);
});
