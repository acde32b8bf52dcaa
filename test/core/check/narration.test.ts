import { expect, test } from 'vitest';
import { checkNarration } from '../../../src/core/check/hygiene/narration.ts';

test.each([
  'Let me check the tests.',
  'Now let me fix the import:',
  "I'll start by reading the file.",
  'I’ll add the handler now.',
  'Great! The tests pass.',
  'Perfect. Now the docs.',
  'Looking at the code, I see a race.',
  'Looking at the failing test...',
  'Looking at the tests',
  "You're absolutely right.",
  'Adds a cache. Now I need to update the docs.',
  '- Let me run the linter',
])('%j is narration', (text) =>
  expect(checkNarration(undefined, text, [])).toMatchObject([{ code: 'narration' }]),
);

test.each([
  'Let me know if this needs a test.',
  "I'll follow up in another PR.",
  "I'll add docs in a separate PR.",
  'Great Britain uses GBP.',
  'Looking at the profile shows a hot loop.',
  '> Let me check the tests.',
  'It flags "Great! Let me check" in commits.',
  '`Let me check`',
  "```\nI'll fix it\n```",
  '<!-- Let me check -->',
  'The old API did not\nlet me pass a timeout.',
  'Perfect hashing is faster.',
  "Let's Encrypt renews it.",
])('%j is prose', (text) => expect(checkNarration(undefined, text, [])).toEqual([]));

test('names the title and each commit', () => {
  const commits = [{ sha: 'abc1234def', message: 'fix: a race\n\nLet me try a lock.', isMerge: false }];
  const subjects = checkNarration("fix: I'll fix the race", '', commits).map((finding) => finding.subject);
  expect(subjects).toEqual(['title', 'commit fix: a race']);
});
