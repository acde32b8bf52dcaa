import { expect, it } from 'vitest';
import { commitMessage, eventsIn } from '../../../src/core/claims/ledger.ts';
import { metricsBlocks, showMetricValue } from '../../../src/core/report/metrics/wording.ts';
import { writeMarkdown } from '../../../src/lib/markdown/write.ts';
import { DAY_MS } from '../../../src/lib/text/duration.ts';
import { fromRows, type Row } from '../../support/cli.ts';
import { history } from './metrics-support.ts';

const byId = (report) => Object.fromEntries(report.metrics.metrics.map((metric) => [metric.id, metric]));
const daysAgo = (days: number) => new Date(Date.now() - days * DAY_MS).toISOString();
const exported = async (rows: Row[]) => byId((await fromRows(rows, ['report', '--json'])).json());

it('gives JSON with the configured window and marks, which --window overrides', async () => {
  const config =
    'metrics:\n  window_days: 2\n  marks: {commits_per_day: 1, ci_failure_rate: false, issues_opened: 0}\n';
  const { alice, on, run } = await history({ config });
  on(4);
  for (const text of ['a', 'b', 'c']) alice.push({ file: text });

  const report = (await run(['report', '--json'])).json();
  expect(report.metrics.window.days).toBe(2);
  expect(report.metrics.previous_window.to).toBe(report.metrics.window.from);
  expect(byId(report)).toMatchObject({
    commits_per_day: { value: 1.5, previous: 0, mark: { side: 'over', value: 1 }, meets_mark: true },
    ci_failure_rate: {
      value: null,
      previous: null,
      mark: null,
      meets_mark: null,
      daily: [null, null, null, null],
    },
    issues_opened: { value: 0, meets_mark: true },
  });
  const wider = byId((await run(['report', '--json', '--window', '3'])).json());
  expect(wider.commits_per_day).toMatchObject({ value: 1, meets_mark: false });
});

it('says how to write a mark', async () => {
  const { run } = await history({ config: 'metrics:\n  marks: {ci_failure_rate: 5%}\n' });
  const { code, err } = await run(['report', '--json']);
  expect(code).toBe(2);
  expect(err).toContain('write a number from 0 to 100, or false for no mark');
});

it('gives what an export holds, and no data for the rest', async () => {
  const metrics = await exported([
    { number: 1, createdAt: daysAgo(20), state: 'CLOSED', closedAt: daysAgo(3) },
    { number: 2, createdAt: daysAgo(3) },
    { number: 3, createdAt: daysAgo(2) },
  ]);
  expect(metrics).toMatchObject({
    issues_opened: { value: 2, previous: 1, note: 'Only what is in the file counts.' },
    issues_closed: { value: 1, previous: 0 },
    commits_per_day: { value: null, note: 'An export file does not hold this.' },
  });
  expect(Object.values(metrics).filter(({ value }) => value !== null)).toHaveLength(2);
});

it.each([
  ['only open issues', { createdAt: daysAgo(1) }, '--state all'],
  ['no closing dates', { createdAt: daysAgo(1), state: 'CLOSED' }, 'closedAt'],
  ['nothing recent', { createdAt: daysAgo(90), state: 'CLOSED', closedAt: daysAgo(80) }, 'this recent'],
])('counts no closed issues in an export with %s', async (_, row, hint) => {
  expect((await exported([{ number: 1, ...row }])).issues_closed).toMatchObject({
    value: null,
    previous: null,
    note: expect.stringContaining(hint),
  });
});

it("writes a table, and keeps an agent's name as text", async () => {
  const { alice, on, record, measure } = await history();
  on(4);
  alice.push({ file: '' });
  await record([{ type: 'closed', number: 1, agent: '@eve | <b>#1</b>' }]);
  const markdown = writeMarkdown(metricsBlocks((await measure()).all));
  expect(markdown).toContain('| Commits a day | 0.5 | 0 | over 5 | ❌ missed |');
  expect(markdown).toContain('| CI failure rate | no data | no data | under 5% | |');
  expect(markdown).toContain('| `@eve \\| <b>#1</b>` | 1 | 0 | 0 | 0 |');
  expect(markdown).toContain('the share with a failed check. CI passed or failed no commit.');
});

it.each([
  ['count', 1234, '1,234'],
  ['per_day', 5.26, '5.3'],
  ['percent', 0.01, '<0.1%'],
  ['percent', undefined, 'no data'],
  ['days', 0, '0 days'],
  ['days', 1, '1 day'],
  ['days', 0.25, '6 hours'],
  ['days', 1 / 144, '10 minutes'],
] as const)('shows the %s value %s as %s', (unit, value, shown) => {
  expect(showMetricValue(unit, value)).toBe(shown);
});

it('reads back the trailers that it wrote, and passes over others', () => {
  const event = { type: 'released', number: 3, agent: 'ann', by: 'bob' } as const;
  const foreign = 'Signalbox-Event: {"type":"paused"}\nSignalbox-Event: {\n';
  expect(eventsIn(commitMessage([event], 5000, 'id') + foreign)).toEqual([{ ...event, at: 5000 }]);
});
