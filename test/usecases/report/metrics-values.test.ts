import { describe, expect, it } from 'vitest';
import { withMarker } from '../../../src/core/tracker/marker.ts';
import { BRANCH, evidence, HONEST_CODE, pulls, SPEC, spec } from '../../support/pulls.ts';
import { team } from '../../support/team.ts';
import { calendar, history, near } from './metrics-support.ts';

it('counts commits, issues and turnaround in each window, today included', async () => {
  const { alice, on, measure } = await history();
  on(0, 12);
  const old = alice.open({ title: 'Before both windows' });
  const slow = alice.openPull({ title: 'Takes 3 days' });
  alice.push({ a: '0' });
  on(1);
  alice.push({ a: '1' });
  const early = alice.open({ title: 'Early' });
  on(2);
  const first = alice.openPull({ title: 'Takes half a day' });
  on(2, 12);
  alice.merge(first);
  alice.close(old);
  on(3);
  const [quick, middling] = ['A quarter', 'One day'].map((title) => alice.openPull({ title }));
  alice.close(alice.openPull({ title: 'Never merged' }));
  alice.close(early, 'not_planned');
  const reopened = alice.open({ title: 'Reopened' });
  alice.close(reopened);
  alice.reopen(reopened);
  on(3, 6);
  alice.merge(quick);
  on(3, 12);
  alice.merge(slow);
  on(4);
  alice.merge(middling);
  for (let step = 0; step < 8; step++) alice.push({ b: `${step}` });
  alice.push({ c: '' }, { branch: 'elsewhere' });
  alice.close(alice.open({ title: 'Today' }));
  const ownReport = { title: 'Ours', body: withMarker({ kind: 'configuration' }, 'Fix it.') };
  alice.open(ownReport);
  alice.close(alice.open(ownReport));

  expect(await measure()).toMatchObject({
    commits_per_day: { value: 5.5, previous: 1, meetsMark: true, daily: [1, 1, 2, 9] },
    pr_turnaround_median: { value: near(1), previous: near(0.5), meetsMark: true },
    pr_turnaround_p90: { value: near(3), meetsMark: false, daily: [undefined, near(0.5), near(3), near(1)] },
    issues_opened: { value: 2, previous: 1, mark: undefined, meetsMark: undefined, daily: [1, 0, 1, 1] },
    issues_closed: { value: 2, previous: 1, note: undefined },
  });
});

it('takes for the 90th percentile a turnaround that at least nine in ten stay within', async () => {
  const { alice, on, measure } = await history();
  on(3);
  const opened = Array.from({ length: 6 }, () => alice.openPull({ title: 'Work' }));
  for (const [index, pull] of opened.entries()) {
    on(3, 2 * (index + 1));
    alice.merge(pull);
  }
  expect((await measure()).pr_turnaround_p90.value).toEqual(near(0.5));
});

it('has no data where there is nothing to divide by, or no repository yet', async () => {
  const { measure, on } = await history();
  const fresh = await measure();
  expect(fresh.commits_per_day).toMatchObject({ value: 0.5, previous: undefined });
  expect(fresh.issues_opened).toMatchObject({ value: 0, previous: undefined });

  on(4);
  const { metrics, agents } = (await measure()).all;
  expect(agents).toEqual([]);
  expect(metrics.map(({ id, value, note }) => [id, value ?? note])).toEqual([
    ['commits_per_day', 0],
    ['pr_turnaround_median', 'No pull request was merged.'],
    ['pr_turnaround_p90', 'No pull request was merged.'],
    ['issues_opened', 0],
    ['issues_closed', 0],
    ['ci_failure_rate', 'CI passed or failed no commit.'],
    ['bugs_after_release', 'No pull request was shipped.'],
    ['passing_evidence', 'No pull request that needs it was merged.'],
    ['whole_trail', 'No pull request that needs it was merged.'],
    ['time_blocked', 0],
    ['claims_finished', 'No claim ended.'],
  ]);
});

describe.each([
  ['GraphQL', true],
  ['REST', false],
])('over %s', (_, graphql) => {
  it('counts the commits that CI failed, in pull requests too', async () => {
    const { alice, repo, on, measure } = await history({ github: { graphql } });
    let step = 0;
    const commit = (results: Record<string, string>, branch?: string) => {
      const sha = alice.push({ [branch ?? 'file']: `${step++}` }, { branch });
      for (const [name, outcome] of Object.entries(results)) repo.reportCi(sha, name, outcome);
      return sha;
    };
    on(2);
    commit({ test: 'success' });
    on(3);
    commit({ test: 'failure', lint: 'failure' }, 'work');
    alice.openPull({ title: 'Work', head: 'work' });
    commit({ test: 'success' }, 'work');
    commit({ test: 'timed_out', lint: 'success' });
    repo.reportStatus(commit({}), 'jenkins', 'error');
    on(4);
    commit({ test: 'success', Signalbox: 'failure', 'Signalbox run': 'failure', 'codecov/patch': 'failure' });
    commit({ test: 'success', lint: 'cancelled' });
    repo.reportCi(commit({ test: 'failure' }), 'test', 'success');
    repo.reportStatus(commit({}), 'jenkins', 'success');
    for (const outcome of ['cancelled', 'skipped', 'pending']) commit({ test: outcome });
    commit({ Signalbox: 'success' });

    expect((await measure()).ci_failure_rate).toMatchObject({
      value: 37.5,
      previous: 0,
      meetsMark: false,
      daily: [undefined, 0, 75, 0],
    });
  });

  it('adds up the time blocked, and holds still within a day', async () => {
    const { alice, on, measure } = await history({ github: { graphql } });
    on(0);
    alice.open({ title: 'All along', labels: ['status:blocked'] });
    const [freed, closed, late] = ['Freed', 'Closed', 'Late'].map((title) => alice.open({ title }));
    on(2, 12);
    alice.label(freed, 'Status: Blocked');
    alice.label(closed, 'blocked');
    on(3);
    alice.close(closed);
    on(3, 12);
    alice.reopen(closed);
    on(3, 18);
    alice.close(closed);
    alice.label(late, 'status:blocked');
    on(4, 6);
    alice.unlabel(freed, 'Status: Blocked');
    alice.label(late, 'bug');

    const morning = await measure();
    expect(morning.time_blocked).toMatchObject({
      value: near(1 + 1.25 + 0.25 + 0.25),
      previous: near(2 + 0.5 + 0.5),
      daily: [1, 2, 2.5, 0.25].map(near),
    });
    on(4, 23);
    expect((await measure()).all).toEqual(morning.all);
  });
});

it('does not call it no time blocked where nothing sets the label', async () => {
  const { task, measure } = await history();
  task(`Depends on #${task()}`);
  expect((await measure()).time_blocked).toMatchObject({
    value: undefined,
    note: 'Issues wait on others, but none has had the blocked status.',
  });
});

describe('bugs after a release', () => {
  it('ships a pull request with the next release, however long ago it was merged', async () => {
    const { alice, on, measure } = await history();
    const merge = () => alice.merge(alice.openPull({ title: 'Change' }));
    on(-1);
    merge();
    on(0);
    merge();
    on(1);
    alice.open({ title: 'Before any release', labels: ['bug'] });
    on(1, 6);
    alice.release('v1');
    on(2);
    alice.open({ title: 'In v1', type: 'Bug' });
    for (let each = 0; each < 4; each++) merge();
    on(2, 6);
    alice.release('v2-rc', { prerelease: true });
    on(3);
    alice.release('v2');
    on(4);
    merge();
    alice.release('v3', { draft: true });
    alice.open({ title: 'In v2', labels: ['enhancement', 'kind/bug'] });
    alice.close(alice.open({ title: 'Not one after all', labels: ['bug'] }), 'not_planned');
    alice.open({ title: 'A wish', labels: ['enhancement'] });

    expect((await measure()).bugs_after_release).toMatchObject({ value: 25, previous: 50, meetsMark: false });
  });

  it('ships at the merge into the default branch where there are no releases', async () => {
    const { alice, on, measure } = await history();
    on(4);
    alice.createBranch('next');
    for (const base of ['main', 'main', 'next']) alice.merge(alice.openPull({ title: 'Change', base }));
    alice.open({ title: 'Broken', labels: ['defect'] });
    const config = 'trail:\n  types: {feature: [], bug: [defect]}\n';
    expect((await measure({ config })).bugs_after_release).toMatchObject({ value: 50, previous: undefined });
  });
});

it('takes evidence from the description and the check, and a trail from issue, spec and branch', async () => {
  const scene = await team({ config: 'check: {levels: {2: {paths: [b.ts]}}}', github: { limits: false } });
  const { alice, repo, task, settle } = scene;
  const { propose } = pulls(scene);
  const [, second, third] = [task(), task(), task()];
  const specOnly = propose({ [SPEC]: spec() }, { branch: 'spec', title: 'docs: spec', body: 'Spec for #1' });
  await settle();
  alice.merge(specOnly);
  const proposed = [
    propose(HONEST_CODE, { branch: BRANCH }),
    propose({ 'a.ts': '1\n' }, { branch: 'fix/2-no-spec', body: `Closes #${second}\n\n${evidence()}` }),
    // Only the check, which has the diff, can tell that this level is too low.
    propose({ 'b.ts': '1\n' }, { branch: 'low', body: `Closes #${third}\n\n${evidence({ level: 1 })}` }),
    propose({ 'c.ts': '1\n' }, { branch: 'bare', body: 'Trust me.' }),
    propose({ 'package.json': '{}\n' }, { branch: 'bump', body: '', by: repo.as('dependabot[bot]') }),
  ];
  await settle();
  for (const number of proposed) alice.merge(number);

  expect(await calendar(scene).measure()).toMatchObject({
    passing_evidence: { value: 50, note: undefined },
    whole_trail: { value: 25 },
  });
});

describe('claims', () => {
  it('counts for each agent those that finished and those that expired', async () => {
    const { alice, task, on, record, measure } = await history();
    const [one, two, three] = [task(), task(), task()];
    on(2);
    alice.close(alice.openPull({ title: 'An earlier try', body: `Closes #${two}` }));
    await record([{ type: 'expired', number: one, agent: 'bob' }]);
    on(3);
    await record(
      [one, two, three].map((number) => ({ type: 'claimed', number, agent: 'ann' })),
      [{ type: 'renewed', number: one, agent: 'ann' }],
    );
    alice.openPull({ title: 'Waits for review', body: `Closes #${one}` });
    alice.openPull({ title: 'Half done', body: `Closes #${three}`, draft: true });
    on(4);
    await record(
      [one, two, three].map((number) => ({ type: 'expired', number, agent: 'ann' })),
      [{ type: 'closed', number: 7, agent: 'Ann' }],
      [{ type: 'released', number: 8, agent: 'bob' }],
      [{ type: 'released', number: 9, agent: 'cy', by: 'ann' }],
    );

    const { all, claims_finished } = await measure();
    expect(claims_finished).toMatchObject({ value: 60, previous: 0 });
    expect(all.agents).toEqual([
      { agent: 'ann', finished: 2, expired: 2, previous: { finished: 0, expired: 0 } },
      { agent: 'bob', finished: 1, expired: 0, previous: { finished: 0, expired: 1 } },
    ]);
  });

  it('counts a lease that has run out once, whether or not that is recorded yet', async () => {
    const { task, on, run, measure } = await history();
    const number = `${task()}`;
    on(3);
    await run(['claim', number, '--agent', 'ann']);
    on(4);
    const expected = [{ agent: 'ann', finished: 0, expired: 1 }];
    expect((await measure()).all.agents).toMatchObject(expected);
    await run(['claim', number, '--agent', 'bob']);
    expect((await measure()).all.agents).toMatchObject(expected);
  });
});
