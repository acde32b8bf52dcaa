import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { GitHubClient } from '../../../src/adapters/github/client/client.ts';
import { newOctokit } from '../../../src/adapters/github/client/octokit.ts';
import { WriteBudget } from '../../../src/adapters/github/client/write-budget.ts';
import { GitHubRepository } from '../../../src/adapters/github/repository.ts';
import { defaultConfig } from '../../../src/core/config/default-config.ts';
import { mergeTriggers, type Trigger, trigger } from '../../../src/usecases/ports/trigger.ts';
import { reconcile } from '../../../src/usecases/reconcile/reconcile.ts';
import { reconcileAndWait } from '../../../src/usecases/reconcile/unattended.ts';
import { Executor } from '../../../src/usecases/reconcile/write/executor.ts';
import { reportOnSchedule } from '../../../src/usecases/report/publish-report.ts';
import { runAction } from '../../support/action.ts';
import { asksFor, SECONDARY_LIMIT } from '../../support/faults.ts';
import { HONEST_CODE, pulls } from '../../support/pulls.ts';
import { type Project, project, team } from '../../support/team.ts';

const MINUTE = 60_000;
const SWEEP = trigger({ isSweep: true });
const NEW_COMMENT = 'POST /repos/{owner}/{repo}/issues/{issue_number}/comments';

/** Each takes two writes: a label and a comment. */
const openBare = ({ alice }: Pick<Project, 'alice'>, count: number) =>
  Array.from({ length: count }, () => alice.open({ title: 'Bare' }));

const refusals = ({ github }: Project) => github.requests.filter(({ status }) => status === 403);

/** Passes made by hand, so that the test moves the clock. The repository is set up, and the budget is whole. */
async function desk(budget = new WriteBudget()) {
  const scene = await project({ github: { conformance: false } });
  const { github } = scene;
  const open = (name: string) => {
    const { request } = newOctokit(github.url, github.tokenFor('github-actions[bot]'));
    const writesAs = { login: 'github-actions[bot]', actor: 'signalbox' } as const;
    return GitHubRepository.open(new GitHubClient({ request, maxWaitMs: 0, budget }), name, { writesAs });
  };
  const repository = await open('acme/shop');
  const pass = (cause: Trigger, tracker = repository) =>
    reconcile(tracker, defaultConfig(), cause, new Executor(tracker));
  /** The client learns the time from a reply. */
  const wait = async (ms: number) => {
    github.clock.advance(ms);
    await repository.readAccess();
  };
  await pass(SWEEP);
  await wait(61 * MINUTE);
  github.clearRequests();
  return { ...scene, repository, open, pass, wait };
}

it('answers, then checks, and only then does bulk work, which stops with a reserve left', async () => {
  const scene = await desk();
  const { github, alice, task, pass, wait } = scene;
  openBare(scene, 60);
  const asked = task();
  alice.comment(asked, '/why');
  pulls(scene).propose(HONEST_CODE, { branch: 'work', body: '' });
  await wait(10_000);
  const { postponed } = await pass(SWEEP);
  const paths = github.writes().map(({ path }) => path.replace('/repos/acme/shop/', ''));
  expect(paths.slice(0, 5)).toEqual([
    `issues/${asked}/comments`,
    expect.stringMatching(/reactions$/),
    'check-runs',
    'issues/62/comments',
    'issues/1/labels',
  ]);
  expect([paths.length, postponed?.length]).toEqual([60, 32]);
});

it('serves a command and a new issue while bulk work waits, and reads none of that work', async () => {
  const scene = await desk();
  const { github, alice, pass, wait, posts } = scene;
  openBare(scene, 60);
  await wait(10_000);
  const { followUp } = await pass(SWEEP);
  const [fresh] = openBare(scene, 1);
  alice.comment(1, '/why');
  await wait(10_000);
  github.clearRequests();
  const next = await pass(mergeTriggers([followUp.trigger, { named: ['#1', `#${fresh}`] }]));
  expect([posts(1, 'answer').length, posts(fresh).length, next.examined]).toEqual([1, 1, 2]);
  expect([next.postponed?.length, refusals(scene)]).toEqual([30, []]);
});

it('finishes a large sweep within the limits, a few issues at a time and each of them whole', async () => {
  const scene = await desk();
  const { github, repository, pass, wait, labels, posts } = scene;
  const issues = openBare(scene, 300);
  await wait(10_000);
  let { followUp } = await pass(SWEEP);
  const waits: number[] = [];
  while (followUp) {
    expect(issues.filter((n) => labels(n).length !== posts(n).length)).toEqual([]);
    waits.push(followUp.at - repository.now());
    await wait(followUp.at - repository.now() + 2000);
    github.clearRequests();
    ({ followUp } = await pass(followUp.trigger));
    expect(github.requests.filter(asksFor('LabeledEvent')).length).toBeLessThanOrEqual(2);
    expect(github.requests.filter(({ isWrite }) => !isWrite).length).toBeLessThanOrEqual(10);
    expect(refusals(scene)).toEqual([]);
  }
  expect(issues.filter((n) => posts(n).length !== 1)).toEqual([]);
  // 600 writes are more than an hour allows.
  expect(Math.max(...waits)).toBeGreaterThan(50 * MINUTE);
});

it('shares one budget between repositories, their label definitions included', async () => {
  const scene = await desk();
  const { github, open, pass, wait } = scene;
  openBare(scene, 40);
  await wait(10_000);
  await pass(SWEEP);
  const other = github.createRepo('acme/other');
  const tracker = await open('acme/other');
  const { followUp } = await pass(SWEEP, tracker);
  expect(other.labels().map(({ name }) => name)).toEqual(['signalbox:installed']);
  await wait(2 * MINUTE);
  await tracker.readAccess();
  await pass(followUp.trigger, tracker);
  expect(other.labels()).toHaveLength(scene.repo.labels().length);
});

it('leaves the mention of a stuck pull request to a report that has the budget', async () => {
  const scene = await desk();
  const { alice, repository, pass, wait, posts } = scene;
  const usual = defaultConfig();
  const config = {
    ...usual,
    report: { ...usual.report, hasDashboard: false, escalateTo: ['tom'], reviewDays: 0 },
  };
  const report = () => reportOnSchedule(repository, config, new Executor(repository));
  const pull = alice.openPull({ title: 'feat: x' });
  openBare(scene, 35);
  await wait(10_000);
  await pass(SWEEP);
  await report();
  expect(posts(pull, 'escalated')).toEqual([]);
  await wait(2 * MINUTE);
  await report();
  expect(posts(pull, 'escalated')).toHaveLength(1);
});

it('keeps a tenth of the hourly quota from bulk work', async () => {
  const scene = await desk();
  const { github, repository, pass, wait } = scene;
  openBare(scene, 25);
  await wait(10_000);
  github.limits.set({ actionsRequestsPerHour: 50 });
  const { followUp } = await pass(SWEEP);
  expect(github.requests.filter(({ status }) => status === 403)).toEqual([]);
  expect(followUp.at - repository.now()).toBeGreaterThan(50 * MINUTE);
});

it('takes up an issue that a secondary limit cut in half, without failing the pass', async () => {
  const scene = await desk();
  const { github, pass, wait, labels, posts } = scene;
  const issues = openBare(scene, 3);
  await wait(10_000);
  github.failNext(NEW_COMMENT, { status: 403, headers: { 'retry-after': '600' }, body: SECONDARY_LIMIT });
  const { followUp, postponed } = await pass(SWEEP);
  expect([postponed, labels(1), github.writes().length]).toEqual([['#1', '#2', '#3'], ['needs-triage'], 2]);
  await wait(12 * MINUTE);
  expect((await pass(followUp.trigger)).followUp).toBeUndefined();
  expect(issues.map((n) => posts(n).length)).toEqual([1, 1, 1]);
});

it('keeps an expired claim until its issue has had its turn', async () => {
  const scene = await desk();
  const { alice, task, pass, wait, status } = scene;
  const bare = openBare(scene, 40);
  const n = task();
  alice.comment(n, '/claim for 5m');
  await wait(10_000);
  await pass(trigger({ named: [`#${n}`] }));
  await wait(10 * MINUTE);
  const { followUp } = await pass(SWEEP);
  expect([status(n), followUp.trigger.postponed.length < bare.length]).toEqual(['status:in-progress', true]);
  expect(scene.repo.file('ledger.json', 'refs/signalbox/ledger')).toContain('"agent":"alice"');
  await wait(2 * MINUTE);
  await pass(followUp.trigger);
  expect(status(n)).toBe('status:ready');
});

it('lets the App answer during a sweep, and come back to the rest by itself', async () => {
  const scene = await team({ github: { conformance: false } });
  const { github, app, alice, later, posts } = scene;
  const realTimeout = setTimeout;
  let resume: (() => void) | undefined;
  const spy = vi.spyOn(globalThis, 'setTimeout').mockImplementation((run, ms = 0, ...rest) => {
    const timer = realTimeout(run, ms, ...rest);
    // Only the follow-up is planned about a minute ahead.
    if (ms > 11_000 && ms < 2 * MINUTE && ms !== 30_000)
      resume = () => {
        clearTimeout(timer);
        run();
      };
    return timer;
  });
  onTestFinished(() => spy.mockRestore());
  const send = async () => {
    for (const delivery of github.webhooks.take()) await github.webhooks.deliver(app.webhookUrl, delivery);
  };
  github.clock.advance(2 * MINUTE);
  const issues = openBare(scene, 40);
  github.webhooks.take();
  later();
  alice.push({});
  await send();
  await vi.waitFor(() => expect(resume).toBeDefined(), 60_000);
  alice.comment(1, '/why');
  await send();
  await vi.waitFor(() => expect(posts(1, 'answer')).toHaveLength(1), 60_000);
  expect(posts(40)).toEqual([]);
  github.clock.advance(2 * MINUTE);
  resume?.();
  await app.idle();
  expect([issues.filter((n) => posts(n, 'standing').length !== 1), refusals(scene)]).toEqual([[], []]);
});

describe('a run that will not be there later', () => {
  it('waits a minute at a time, but not for the next hour', async () => {
    const scene = await desk();
    const { github, repository, wait } = scene;
    openBare(scene, 200);
    await wait(10_000);
    const sleep = vi.fn((ms: number) => wait(ms + 2000));
    const { postponed } = await reconcileAndWait(
      repository,
      defaultConfig(),
      SWEEP,
      new Executor(repository),
      {
        sleep,
      },
    );
    expect([github.writes().length, postponed?.length, refusals(scene)]).toEqual([350, 25, []]);
    expect(Math.max(...sleep.mock.calls.map(([ms]) => ms))).toBeLessThanOrEqual(MINUTE + 2000);
  });

  const LEFT = /2 issues are left for the next sweep, .* There is room again in \d+ minutes\./;
  const limited = async () => {
    const scene = await project();
    await scene.run(['sweep']);
    scene.later();
    openBare(scene, 2);
    scene.later();
    scene.github.failNext(NEW_COMMENT, { status: 429, headers: { 'retry-after': '1800' } });
    return scene;
  };

  it('says what sweep has left', async () => {
    const { code, err, json } = await (await limited()).run(['sweep', '--json']);
    expect([code, json().postponed, err]).toEqual([0, ['#1', '#2'], expect.stringMatching(LEFT)]);
  });

  it('says what the Action has left', async () => {
    const { status, log } = await runAction((await limited()).github, 'schedule');
    expect([status, log]).toEqual([0, expect.stringMatching(LEFT)]);
  });
});
