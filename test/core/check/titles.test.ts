import { expect, test } from 'vitest';
import { checkTitles } from '../../../src/core/check/hygiene/titles.ts';

function codes(title: string | undefined, message: string, isMerge = false): string[] {
  return checkTitles(title, [{ sha: 'abc1234def', message, isMerge }]).map((finding) => finding.code);
}

test.each([
  'feat: add login',
  'fix(auth)!: reject old tokens',
  'chore(deps-dev): bump vitest',
  'Revert "Add login"',
  'feat: add a WIP limit',
])('%j is accepted', (subject) => expect(codes(subject, `${subject}\r\n\r\nWhy.`)).toEqual([]));

test.each(['Add login', 'feat add login', 'feat:add login', 'feat: ', 'feat(): login', 'stuff: login', ''])(
  '%j is not conventional',
  (subject) => expect(codes(subject, subject)).toEqual(['unconventional-title', 'unconventional-commit']),
);

test.each([
  'fixup! feat: add login',
  'squash! fix: x',
  'WIP',
  'wip: login',
  'feat: WIP',
  'feat: login [WIP]',
])('%j is unfinished', (subject) => expect(codes(undefined, subject)).toEqual(['unfinished-commit']));

test('a merge may say anything', () => expect(codes(undefined, 'Sync with main', true)).toEqual([]));
