import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { matches } from '../../fake-github/http/faults.ts';
import { type Fault, type RequestMatch, startGitHub } from '../../fake-github/index.ts';
import { runAction } from '../../support/action.ts';
import { cli } from '../../support/cli.ts';
import {
  altered,
  asksFor,
  cutShort,
  htmlPage,
  lagging,
  manualTimeouts,
  retryAtOnce,
  SECONDARY_LIMIT,
} from '../../support/faults.ts';
import { HONEST_CODE, pulls } from '../../support/pulls.ts';
import { project, type Team, team } from '../../support/team.ts';

retryAtOnce();

const ISSUE = '/repos/{owner}/{repo}/issues/{issue_number}';
const NEW_COMMENT = `POST ${ISSUE}/comments`;
const NEW_LABELS = `POST ${ISSUE}/labels`;
const TIMELINES = asksFor('LabeledEvent');
const NOW = { 'retry-after': '0' };

describe.each<[string, RequestMatch]>([
  ['a REST read', 'GET /repos/{owner}/{repo}/issues'],
  ['a GraphQL read', TIMELINES],
  ['a comment', NEW_COMMENT],
  ['a GraphQL write', asksFor('updateRefs')],
])('%s', (_, match) => {
  const spent = { 'x-ratelimit-remaining': '0', ...NOW };
  const graphQlLimit = { errors: [{ type: 'RATE_LIMITED', message: 'API rate limit exceeded' }] };

  it('is made up for after each kind of fault', async () => {
    const { github, task, settle, ask, status } = await team({ github: { limits: false } });
    const onStall = manualTimeouts();
    const n = task();
    await settle();
    await ask(task(), '/claim');
    const faults: Fault[] = [
      typeof match === 'string'
        ? {
            status: 403,
            headers: { ...spent, 'x-ratelimit-limit': '' },
            body: { message: 'API rate limit exceeded' },
          }
        : { status: 200, headers: NOW, body: graphQlLimit },
      { status: 403, headers: NOW, body: SECONDARY_LIMIT },
      { status: 429, headers: NOW },
      { status: 0, onStall },
      { status: 0, onStall, afterApplying: true },
      cutShort,
      { ...cutShort, onStall },
      htmlPage(403),
      htmlPage(502),
    ];
    for (const [index, fault] of faults.entries()) {
      let wasMet = false;
      github.failNext((request) => {
        wasMet ||= matches(match, request);
        return matches(match, request);
      }, fault);
      const [command, answer, label] =
        index % 2 === 0
          ? ['/claim', /^Claimed/, 'status:in-progress']
          : ['/release', /^Released/, 'status:ready'];
      expect([index, (await ask(n, command)).answer, status(n), wasMet]).toEqual([
        index,
        expect.stringMatching(answer),
        label,
        true,
      ]);
    }
  });
});

it('takes "submitted too quickly" for a rate limit, and not for a refused link', async () => {
  const { github, task, later, run } = await project();
  task(`Depends on #${task()}`);
  later();
  const body = { message: 'Validation Failed', errors: [{ message: 'was submitted too quickly' }] };
  github.failNext(/blocked_by$/, { status: 422, body, headers: { 'retry-after': '1800' } });
  expect((await run(['sweep', '--json'])).json().postponed).toEqual(['#2']);
});

describe('a lagging read', () => {
  it('does not lose the command that it does not show yet', async () => {
    const { github, task, settle, ask } = await team();
    const n = task();
    await settle();
    github.failNext(TIMELINES, lagging(0));
    expect((await ask(n, '/priority high')).answer).toBe('Priority: `high`.');
  });

  it('does not double an answer whose reply was lost', async () => {
    const { github, task, settle, ask } = await team();
    const n = task();
    await settle();
    github.failNext(NEW_COMMENT, { status: 502, afterApplying: true });
    github.failNext(`GET ${ISSUE}/comments`, lagging(0));
    expect((await ask(n, '/priority high')).answer).toBe('Priority: `high`.');
  });

  it('leaves a copy only until the next look, however long it lags', async () => {
    const { github, alice, task, settle, sweep, posts } = await team();
    const n = task();
    await settle();
    github.failNext(NEW_COMMENT, { status: 502, afterApplying: true });
    github.failNext(`GET ${ISSUE}/comments`, { ...lagging(0), times: 2 });
    alice.comment(n, '/priority high');
    await settle();
    expect(posts(n, 'answer')).toHaveLength(2);
    await sweep();
    expect(posts(n, 'answer')).toHaveLength(1);
  });
});

it('checks the other pull requests and labels the issues while one cannot be read', async () => {
  const scene = await team();
  const { github, alice, settle, labels } = scene;
  const { propose, check } = pulls(scene);
  const [first, second] = ['one', 'two'].map((branch) =>
    propose({ ...HONEST_CODE, [branch]: '' }, { branch, body: '' }),
  );
  const bare = alice.open({ title: 'Bare' });
  github.failNext(`GET /repos/acme/shop/pulls/${first}/commits`, { status: 500, times: 1000 });
  github.webhooks.take();
  await scene.sweep();
  await settle();
  expect([check(first)?.title, check(second)?.title, labels(bare)]).toEqual([
    expect.stringMatching(/could not/i),
    expect.not.stringMatching(/could not/i),
    ['needs-triage'],
  ]);
});

describe('between the read and the write', () => {
  /** Sweeps two bare issues, and lets `change` happen just before the first write to the first. */
  async function overtake(change: (scene: Awaited<ReturnType<typeof project>>) => void, route = NEW_LABELS) {
    const scene = await project();
    const { github, alice, later } = scene;
    const other = github.createRepo('acme/other', { roles: { alice: 'admin' } });
    const sweep = () =>
      cli(['sweep', '--json', '-R', 'acme/shop'], {
        env: { GITHUB_API_URL: github.url, GITHUB_TOKEN: github.tokenFor('github-actions[bot]') },
      });
    await sweep();
    later();
    for (const title of ['One', 'Two']) alice.open({ title });
    later();
    github.clearRequests();
    const hold = github.holdNext(route);
    const running = sweep();
    await vi.waitFor(() => expect(hold.hasArrived()).toBe(true), 60_000);
    change(scene);
    hold.letThrough();
    return { ...scene, other, result: await running };
  }

  it.each([NEW_LABELS, NEW_COMMENT])('a deleted issue is passed over at %s', async (route) => {
    const { result, posts } = await overtake(({ alice }) => alice.deleteIssue(1), route);
    expect([result.code, result.json().failures, posts(2).length]).toEqual([0, [], 1]);
  });

  it.each([NEW_LABELS, NEW_COMMENT])('a transferred issue is not followed at %s', async (route) => {
    const { result, github, other, posts } = await overtake(
      ({ alice }) => alice.transfer(1, 'acme/other'),
      route,
    );
    expect([result.code, result.json().failures, posts(2).length]).toEqual([0, [], 1]);
    expect(github.requests.filter(({ path }) => path.includes('/other'))).toEqual([]);
    expect(other.issue(1)).toMatchObject({ labels: [], comments: [] });
  });

  it('a locked issue gets its label and no comment', async () => {
    const { result, labels, posts } = await overtake(({ alice }) => alice.lock(1));
    expect([result.code, labels(1), posts(1), posts(2).length]).toEqual([0, ['needs-triage'], [], 1]);
  });

  it('a renamed repository is followed', async () => {
    const { result, labels, posts } = await overtake(({ alice }) => alice.renameRepo('store'));
    expect([result.code, labels(1), posts(1).length, posts(2).length]).toEqual([0, ['needs-triage'], 1, 1]);
  });

  it('issues that were turned off are passed over', async () => {
    const { result } = await overtake(({ alice }) => alice.setHasIssues(false));
    expect([result.code, result.json().effects]).toEqual([0, []]);
  });

  it.each([
    ['archiveRepo', 'The repository is archived'],
    ['deleteRepo', 'acme/shop can no longer be read'],
  ])('%s ends the run at the first refusal', async (change, message) => {
    const { result, github } = await overtake(({ alice }) => alice[change]());
    expect([result.code, result.err, github.writes().length]).toEqual([
      3,
      expect.stringContaining(message),
      1,
    ]);
  });

  it('a refusal for lack of rights is still a failure', async () => {
    const { result } = await overtake(({ github }) => github.failNext(NEW_LABELS, { status: 404 }));
    expect([result.code, result.json().failures.length]).toEqual([3, 1]);
  });
});

describe('a repository', () => {
  it.each([
    ['archiveRepo', 1],
    ['deleteRepo', 0],
  ])('is not tried again by the App after %s', async (change, writes) => {
    const { github, alice, later, deliver } = await team();
    alice.open({ title: 'Bare' });
    const deliveries = github.webhooks.take();
    alice[change]();
    later();
    github.clearRequests();
    await deliver(deliveries);
    expect(github.writes()).toHaveLength(writes);
  });

  it('that is archived does not fail the Action', async () => {
    const { github, alice } = await project();
    alice.archiveRepo();
    const { status, log } = await runAction(github, 'schedule');
    expect([status, log, github.writes().length]).toEqual([0, expect.stringContaining('is archived'), 1]);
  });

  it('without issues still gets its checks', async () => {
    const scene = await project();
    await runAction(scene.github, 'push', { ref: 'refs/heads/main' });
    scene.alice.setHasIssues(false);
    scene.later();
    const pull = pulls(scene).propose(HONEST_CODE, { branch: 'work', body: '' });
    await runAction(scene.github, 'pull_request_target', {
      action: 'opened',
      pull_request: { number: pull },
    });
    const { status } = await runAction(scene.github, 'schedule');
    expect([status, pulls(scene).check(pull)?.status, scene.repo.issues()]).toEqual([0, 'completed', [pull]]);
  });

  it("does not take its own links for another's under its old name", async () => {
    const { github, repo, alice, task, settle, deliver } = await team();
    const waiter = task(`Depends on #${task()}`);
    await settle();
    alice.edit(waiter, { title: 'Renamed' });
    const late = github.webhooks.take();
    alice.renameRepo('store');
    github.clearRequests();
    await deliver(late);
    expect([github.writes(), repo.issue(waiter).blockedBy]).toEqual([[], ['#1']]);
  });
});

describe('a partial read unblocks nothing', () => {
  const gap = (type: string, path: (string | number)[], times = 100): Fault => ({
    times,
    ...altered((body) => {
      const holder = path.slice(0, -1).reduce((node, key) => node?.[key], body.data);
      if (holder?.[path.at(-1)] === undefined) return;
      holder[path.at(-1)] = null;
      body.errors = [{ type, path, message: 'No' }];
    }),
  });

  async function expectStillBlocked(scene: Team, waiter: number, match: RequestMatch, fault: Fault) {
    const { github, alice, settle, sweep, status } = scene;
    await settle();
    expect(status(waiter)).toBe('status:blocked');
    github.failNext(match, fault);
    for (const n of [1, 2]) alice.edit(n, { title: 'Renamed' });
    github.clearRequests();
    await settle();
    await sweep();
    expect(github.writes().map(({ route }) => route)).toEqual([]);
  }

  it.each(['NOT_FOUND', 'FORBIDDEN'])(
    'when the issue that says "Blocks" is %s for a moment',
    async (type) => {
      const scene = await team({ config: 'relationships:\n  mirror: false\n' });
      const waiter = scene.task();
      scene.task(`Blocks #${waiter}`);
      await expectStillBlocked(scene, waiter, '/graphql', gap(type, ['r0', 'i2']));
    },
  );

  it.each([[['parent']], [['labels', 'nodes', 0]], [['timelineItems', 'nodes', 5]]])(
    'when %j is withheld',
    async (path) => {
      const scene = await team();
      const [child, parent] = [scene.task(), scene.task('Depends on #3'), scene.task()];
      scene.alice.addSubIssue(parent, child);
      await expectStillBlocked(scene, child, '/graphql', gap('FORBIDDEN', ['r0', 'i1', ...path]));
    },
  );

  it("when a proxy's page says 404 for the specs", async () => {
    const files = { 'docs/specs/feature-1-task.md': '# Task\n\n## Dependencies\n\n- #2\n' };
    const scene = await team({ repo: { files } });
    const [waiter] = [scene.task(), scene.task()];
    await expectStillBlocked(scene, waiter, /contents\/docs\/specs$/, { ...htmlPage(404), times: 100 });
  });

  it('when an issue is closed during the listing and shifts the pages', async () => {
    const { github, alice, task, later, run } = await project({ github: { conformance: false } });
    for (let n = 1; n <= 100; n++) task();
    task('Blocks #2');
    later();
    for (let n = 3; n <= 100; n++) alice.edit(n, { title: 'Touched' });
    for (let n = 102; n <= 110; n++) task();
    const hold = github.holdNext(({ query }) => query.state === 'open' && query.page === '2');
    const running = run(['prioritize', '--json']);
    await vi.waitFor(() => expect(hold.hasArrived()).toBe(true), 60_000);
    later();
    alice.close(1);
    hold.letThrough();
    expect((await running).json().blocked).toMatchObject([{ number: 2, blocked_by: ['#101'] }]);
  });
});

describe('the token', () => {
  it.each(['breaks off', 'stalls'])('is asked for again when the answer that grants it %s', async (how) => {
    const fault = how === 'stalls' ? { status: 0, onStall: manualTimeouts() } : cutShort;
    const { repo } = await team({ before: ({ github }) => github.failNext(/access_tokens$/, fault) });
    expect(repo.labels().map(({ name }) => name)).toContain('signalbox:installed');
  });

  it('is not sent to the other origin of a redirect', async () => {
    const { github, run } = await project();
    const elsewhere = await startGitHub();
    onTestFinished(() => elsewhere.close());
    github.failNext('/repos/acme/shop', {
      status: 307,
      headers: { location: `${elsewhere.url}/repos/acme/shop` },
    });
    const { code, err } = await run(['prioritize']);
    expect([code, err, elsewhere.requests]).toEqual([3, expect.stringContaining('redirects to'), []]);
  });

  it('is taken out of an error that repeats it', async () => {
    const { github } = await project();
    const token = github.tokenFor('alice');
    github.failNext('/repos/acme/shop', { status: 400, body: { message: `Bad header: token ${token}` } });
    const { err } = await cli(['prioritize', '-R', 'acme/shop'], {
      env: { GITHUB_API_URL: github.url, GITHUB_TOKEN: token },
    });
    expect(err).toContain('Bad header: token ***');
  });

  it.each(['me:hunter2', 'hunter2', ':hunter2'])(
    'is not shown when the address holds it as %s@',
    async (secret) => {
      const { github } = await project();
      const { code, err } = await cli(['prioritize', '-R', 'acme/shop'], {
        env: { GITHUB_API_URL: github.url.replace('//', `//${secret}@`), GITHUB_TOKEN: 'a-token' },
      });
      expect([code, err.includes('hunter2')]).toEqual([2, false]);
      expect(err).toContain('holds a name or password');
    },
  );
});
