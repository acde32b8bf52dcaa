import { expect, it } from 'vitest';
import { fromRows, tempDir } from '../../support/cli.ts';

const rows = [{ number: 1, labels: ['effort:tiny'] }];
const withConfig = (content: string | Buffer) =>
  fromRows(rows, ['prioritize', '--json', '--config', 'my.yml'], { cwd: tempDir({ 'my.yml': content }) });

const CLEAN =
  'labels:\n  categories:\n    effort:\n      values: [tiny, huge]\n      days: {tiny: 1, huge: 9}\nrelationships:\n  mirror: false\n';

it.each([
  ['as it is', CLEAN],
  ['with a mark and CRLF', `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`],
  ['in UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
  ['in capitals', CLEAN.toUpperCase()],
  ['with no-break spaces', CLEAN.replaceAll('  ', '\u00a0\u00a0')],
  ['with "no" and an emptied section', `---\n${CLEAN.replace('false', 'no')}trust:\n`],
])('reads a configuration %s', async (_, content) => {
  expect((await withConfig(content)).json().ready).toMatchObject([{ effort: 'tiny' }]);
});

it.each(['', '# nothing yet\n'])('takes the empty file %j for the defaults', async (content) => {
  expect((await withConfig(content)).json().ready).toMatchObject([{ effort: 'small' }]);
});

it.each([
  ['version: 2', 'my.yml:1: "version" must be 1.'],
  ['- labels', 'my.yml:1: The file must be a set of "key: value" lines.'],
  ['trust:\n  bots: agent', 'my.yml:2: "trust.bots" must be a list'],
  ['labels:\n  triage: a\n  Triage: b', 'my.yml:3: This is not valid YAML'],
  ['labels:\n  exempt: [a, b', 'Check the indentation, brackets and quotes'],
  ['labels:\n  grace_seconds: -1', 'my.yml:2: "labels.grace_seconds" must be at least 0.'],
  ['labels:\n  categories:\n    effort:\n      values: [tiny]', 'needs a number for tiny'],
  [
    'labels:\n  categories:\n    status:\n      values: [todo]',
    'my.yml:4: "labels.categories.status.values" must include ready and blocked',
  ],
  ['labels:\n  categories:\n    status:\n      transitions:\n        ready:\n          - done', 'my.yml:6:'],
  [
    'labels:\n  categories:\n    priorty:\n      required: false',
    'is not one of component, priority, effort, status',
  ],
  ['commands:\n  disabled: [deploy]', 'must be one of prioritize'],
  [
    `a: &a [x, x, x, x, x, x]\nb: &b [${'*a, '.repeat(20)}]\nc: [${'*b, '.repeat(20)}]`,
    'Write the values out',
  ],
  ['#'.repeat(200_000), 'over the limit of 128 KB'],
])('names the line and the fix for bad file %#', async (content, message) => {
  expect(await withConfig(content)).toMatchObject({ code: 2, err: expect.stringContaining(message) });
});
