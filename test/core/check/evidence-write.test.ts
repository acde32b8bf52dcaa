import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  type CommandResult,
  type Run,
  readEvidence,
  withEvidence,
  writeEvidence,
} from '../../../src/core/check/evidence/index.ts';
import { ACCOUNT, body, codes } from './evidence-support.ts';

const SEEDED = { seed: 20_260_101, numRuns: 300 };
const SHA = '0123456789abcdef0123456789abcdef01234567';

function result(others: Partial<CommandResult> = {}): CommandResult {
  return { command: 'npm test', exitCode: 0, seconds: 1.25, output: 'Tests  12 passed (12)\n', ...others };
}

function run(others: Partial<Run> = {}): Run {
  return {
    level: 2,
    needsRealService: true,
    sha: SHA,
    isDirty: false,
    results: [result()],
    realService: { results: [] },
    ...others,
  };
}

const pieces = (...parts: string[]): fc.Arbitrary<string> =>
  fc
    .array(fc.oneof(fc.constantFrom(...parts), fc.string({ maxLength: 4 })), { maxLength: 14 })
    .map((all) => all.join(''));
const awkward = pieces(
  '`',
  '```',
  '~~~',
  '\n',
  ' ',
  '</details>',
  '<!--',
  '\u001b[31m',
  '0 failed',
  '3 failed',
  '12 passed',
  '@octocat',
  '❌',
  'TODO',
  '## Checklist',
  '|',
  'FAIL',
  'skipped',
  'Level: 1',
  '\t',
  'Commands Run:',
);
const results = fc.array(
  fc.record({ command: awkward.map((text) => `run ${text}`), output: awkward }).map(result),
  { minLength: 1, maxLength: 3 },
);
const bodies = pieces(
  '\n',
  '\n\n',
  '## Validation Evidence\n',
  '### Level: 2\n',
  '- ✅ `npm test`\n',
  '**Real-Service Evidence**:\n',
  ACCOUNT,
  '## Notes\n',
  '```\n',
  '<!--',
  '-->',
  '<details>',
  '</details>',
  '> ',
  '| a | b |\n|-|-|\n',
);

describe('writeEvidence', () => {
  test('shows the result and the commit, and invents no Real-Service Evidence', () => {
    const section = writeEvidence(run());
    expect(section).toContain('- ✅ `npm test` — exit 0 in 1.3 s: `Tests 12 passed (12)`');
    expect(readEvidence(section)).toMatchObject({
      level: 2,
      realService: '',
      stamp: { sha: SHA, isDirty: false },
    });
    expect(codes(section)).toEqual(['no-real-service']);
  });

  test('records failures and uncommitted changes', () => {
    const failed = result({ exitCode: 1, output: 'expected 401\n1 failed' });
    const section = writeEvidence(
      run({ isDirty: true, results: [failed], realService: { results: [failed] } }),
    );
    expect(section).toContain('expected 401');
    expect(codes(section)).toEqual(['command-failed', 'real-service-failed', 'dirty-stamp']);
  });

  test('what it writes for passing commands reads back and passes', () => {
    const property = fc.property(results, results, (own, real) => {
      const section = writeEvidence(run({ results: own, realService: { note: ACCOUNT, results: real } }));
      const requiredCommands = { 1: own.map(({ command }) => command), 2: [], 3: [] };
      expect(codes(section, { requiredCommands })).toEqual([]);
      expect(readEvidence(section)?.commands).toHaveLength(own.length);
    });
    fc.assert(property, SEEDED);
  });
});

describe('withEvidence', () => {
  const section = writeEvidence(run());

  test.each([
    ['Intro  \r\n\r\n', '## Validation Evidence\r\nold', '\r\n\r\n## Notes\r\n*  kept'],
    ['', '## Validation Evidence\nold', '\n\nCloses #4'],
    ['', '## Validation Evidence\nold', '\n\n<!-- bot: start -->\n## Summary\n'],
    ['```\n## Validation Evidence\n```\n', '## Validation Evidence\nold', '\n'],
  ])('replaces only the section, case %#', (before, old, after) => {
    const expected = before.includes('\r') ? section.replaceAll('\n', '\r\n') : section;
    expect(withEvidence(before + old + after, section)).toBe(before + expected + after);
  });

  test.each([
    '### Validation Evidence\nold\n\n### Screenshots\nkept',
    '**Validation Evidence**\n\nold\n\n**Screenshots**\n\nkept',
    '<details>\n<summary>Validation Evidence</summary>\n\nold\n\n</details>\n\nkept',
    '```\nkept',
  ])('never loses what follows in %j', (text) => {
    const once = withEvidence(text, section);
    expect(once).toContain('kept');
    expect(once).not.toContain('old');
    expect(withEvidence(once, section)).toBe(once);
  });

  test.each([
    body(),
    `${body({ title: '<details><summary>Validation Evidence</summary>' })}\n</details>\n`,
    `## Validation Evidence\n- Level: 2\n- Real-Service Evidence: ${ACCOUNT}\n`,
    `## Validation Evidence\n- ✅ \`pytest\`\n**Real-Service Evidence**: ${ACCOUNT}\n`,
  ])("keeps the author's account, case %#", (text) => {
    const once = withEvidence(text, section);
    expect(readEvidence(once)?.realService).toContain('Postgres 16');
    expect(codes(once)).toEqual([]);
    expect(withEvidence(once, section)).toBe(once);
  });

  test('is idempotent', () => {
    const property = fc.property(bodies, (text) => {
      const once = withEvidence(text, section);
      expect(withEvidence(once, section)).toBe(once);
    });
    fc.assert(property, SEEDED);
  });
});

test('any body gets a verdict, and the same one with CRLF', () => {
  const verdicts = new Set<string>();
  const property = fc.property(bodies, (text) => {
    const found = codes(text);
    expect(codes(text.replaceAll('\n', '\r\n'))).toEqual(found);
    verdicts.add(found.join());
  });
  fc.assert(property, SEEDED);
  expect(verdicts.size).toBeGreaterThan(3);
});
