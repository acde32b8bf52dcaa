import { expect, it } from 'vitest';
import { evidence } from '../../support/pulls.ts';
import { history } from './metrics-support.ts';

const WORKFLOW = {
  checks: 'read',
  contents: 'read',
  issues: 'read',
  pull_requests: 'read',
  statuses: 'read',
} as const;

async function busyDay(graphql = true) {
  const scene = await history({ github: { graphql } });
  const { alice, repo, on, record } = scene;
  on(4);
  const number = alice.openPull({ title: 'Change', body: evidence() });
  repo.reportCi(repo.pull(number).headSha, 'test', 'success');
  repo.reportStatus(repo.pull(number).headSha, 'jenkins', 'success');
  alice.merge(number);
  if (graphql) await record([{ type: 'closed', number: 1, agent: 'ann' }]);
  return scene;
}

it.each([
  ['nothing', []],
  ['checks', ['ci_failure_rate']],
  ['statuses', ['ci_failure_rate']],
  ['issues', ['issues_opened', 'issues_closed', 'bugs_after_release', 'time_blocked']],
  [
    'contents',
    ['commits_per_day', 'ci_failure_rate', 'bugs_after_release', 'whole_trail', 'claims_finished'],
  ],
  [
    'pull_requests',
    [
      'pr_turnaround_median',
      'pr_turnaround_p90',
      'ci_failure_rate',
      'bugs_after_release',
      'passing_evidence',
      'whole_trail',
      'claims_finished',
    ],
  ],
])('has no data for what a token that lacks %s cannot read', async (permission, lost) => {
  const { github, measure } = await busyDay();
  const token = github.tokenFor('github-actions[bot]', {
    permissions: { ...WORKFLOW, [permission]: 'none' },
  });
  const without = (await measure({ token })).all.metrics.filter(({ value }) => value === undefined);
  expect(without.map(({ id }) => id)).toEqual(lost);
  for (const { note } of without) expect(note).toContain(permission.replace('_', ' '));
});

it('has no failure rate over REST either, when statuses cannot be read', async () => {
  const { github, measure } = await busyDay(false);
  const token = github.tokenFor('github-actions[bot]', { permissions: { ...WORKFLOW, statuses: 'none' } });
  expect(await measure({ token })).toMatchObject({
    ci_failure_rate: { value: undefined, note: 'The token may not read checks or statuses.' },
    passing_evidence: { value: 100, note: expect.stringContaining('description alone') },
  });
});

it('reads nothing one by one without a token', async () => {
  const { github, measure } = await busyDay();
  expect(await measure({ token: null })).toMatchObject({
    ci_failure_rate: { value: undefined, note: 'Reading this takes a token.' },
    commits_per_day: { value: 0.5 },
  });
  expect(github.requests).toHaveLength(7);
});

it('gives a rate for the days that were read, and no total, when a listing is cut', async () => {
  const { alice, on, measure } = await history();
  on(3);
  for (let each = 0; each < 100; each++) {
    alice.push({ file: `${each}` });
    alice.close(alice.open({ title: 'Task' }));
  }
  on(4);
  for (let each = 0; each < 7; each++) alice.push({ file: `today ${each}` });

  expect(await measure({ caps: { commits: 100, closedIssues: 100 } })).toMatchObject({
    commits_per_day: {
      value: 7,
      previous: undefined,
      coveredDays: 1,
      note: 'At most 100 commits are read. The value covers the last 1 day.',
      daily: [undefined, undefined, undefined, 7],
    },
    issues_closed: {
      value: undefined,
      previous: undefined,
      note: 'At most 100 closed issues and pull requests are read.',
      daily: [undefined, undefined, undefined, 0],
    },
  });
});

it('pages through pull requests until they are older than both windows', async () => {
  const { alice, github, on, measure } = await history({ github: { conformance: false } });
  const merge = (amount: number) => {
    for (let each = 0; each < amount; each++) alice.merge(alice.openPull({ title: 'Change' }));
  };
  on(0);
  merge(150);
  on(2);
  merge(100);
  alice.open({ title: 'Bug', labels: ['bug'] });
  on(4);
  merge(10);
  expect((await measure()).bugs_after_release).toMatchObject({ value: 0, previous: 1 });
  expect(github.requests.filter(({ path }) => path.endsWith('/pulls'))).toHaveLength(2);
  expect((await measure({ caps: { pulls: 100 } })).bugs_after_release).toMatchObject({
    value: 0,
    previous: undefined,
    note: 'At most 100 pull requests are read.',
  });
});

it('counts claims for the days that were read, when renewals fill the cap', async () => {
  const { on, record, measure } = await history({ github: { conformance: false } });
  on(3);
  await record([{ type: 'expired', number: 1, agent: 'ann' }]);
  await record(...Array(100).fill([{ type: 'renewed', number: 2, agent: 'bob' }]));
  on(4);
  await record([{ type: 'closed', number: 2, agent: 'bob' }]);

  expect((await measure()).claims_finished).toMatchObject({ value: 50, coveredDays: undefined });
  const { all, claims_finished } = await measure({ caps: { ledgerCommits: 100 } });
  expect(claims_finished).toMatchObject({ value: 100, coveredDays: 1 });
  expect(all.agents).toEqual([{ agent: 'bob', finished: 1, expired: 0, previous: undefined }]);
});

it('takes few requests for 10,000 issues, of which 500 have changed', async () => {
  const { alice, github, on, measure } = await history({ github: { conformance: false } });
  on(0);
  for (let each = 0; each < 10_000; each++) alice.open({ title: 'Task' });
  on(3);
  for (let number = 1; number <= 500; number++) alice.label(number, 'status:blocked');
  on(4);
  expect((await measure()).time_blocked.value).toBeCloseTo(500, 0);
  expect(github.requests).toHaveLength(6 + 500 / 50);
}, 60_000);
