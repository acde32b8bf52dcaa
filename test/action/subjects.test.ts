import { describe, expect, it } from 'vitest';
import type { SeenRequest } from '../fake-github/index.ts';
import { runAction } from '../support/action.ts';
import { asksFor, retryAtOnce } from '../support/faults.ts';
import { HONEST_BODY, HONEST_CODE, pulls, SPEC, spec } from '../support/pulls.ts';
import { type Project, project, team } from '../support/team.ts';

retryAtOnce();

const refuse = ({ github }: Project, pattern: RegExp, status: number) =>
  github.failBy(({ path, isWrite }: SeenRequest) =>
    !isWrite && pattern.test(path) ? { status, body: { message: 'No' } } : undefined,
  );

const dashboardOf = ({ repo }: Project) =>
  repo
    .issues()
    .map((number) => repo.issue(number))
    .find(({ title }) => title === 'Signalbox dashboard')?.body;

/** Installed, with work for a sweep: `waiter` has yet to be marked blocked. */
async function withWork(options: Parameters<typeof project>[0] = {}) {
  const scene = await project(options);
  await scene.run(['sweep']);
  scene.later();
  const blocker = scene.task();
  const waiter = scene.task(`Depends on #${blocker}`);
  scene.later();
  return { ...scene, blocker, waiter };
}

function twoPulls(scene: Project) {
  const { propose } = pulls(scene);
  return ['one', 'two'].map((name) => propose({ [`${name}.md`]: name }, { branch: name, body: 'Notes.' }));
}

describe('a pull request whose file list answers 422', () => {
  it('fails its own check alone, and the sweep ends well', async () => {
    const scene = await withWork();
    const [huge, other] = twoPulls(scene);
    scene.alice.makeDiffTooSlow(huge);
    const { check } = pulls(scene);

    const { status, log } = await runAction(scene.github, 'schedule');
    expect(check(huge)).toMatchObject({
      conclusion: 'failure',
      title: 'Could not evaluate: comment /recheck to try again',
    });
    expect(check(other)?.title).not.toBe('Could not evaluate: comment /recheck to try again');
    expect(check(other)?.summary).toMatch(/Not compared with #\W?3,/);
    expect(log).toContain(`::warning::Could not read #${huge}.`);
    expect([status, scene.status(scene.waiter)]).toEqual([0, 'status:blocked']);
    expect(dashboardOf(scene)).toBeDefined();
  });

  it('does not spoil the verdict that the App gives another', async () => {
    const scene = await team();
    const [huge, other] = twoPulls(scene);
    scene.alice.makeDiffTooSlow(huge);
    await scene.settle();
    const { check } = pulls(scene);
    expect(
      [huge, other].map((n) => check(n)?.title === 'Could not evaluate: comment /recheck to try again'),
    ).toEqual([true, false]);
  });
});

describe('a missing feature', () => {
  it('pull requests turned off: sweep and report go on', async () => {
    const scene = await withWork();
    scene.alice.turnPullsOff();
    expect(await scene.run(['sweep'])).toMatchObject({ code: 0 });
    expect(scene.status(scene.waiter)).toBe('status:blocked');
    const { code, out } = await scene.run(['report']);
    expect([code, out]).toEqual([0, expect.stringContaining('Pull requests are turned off')]);
    expect(await runAction(scene.github, 'schedule')).toMatchObject({ status: 0 });
  });

  it('no permission for pull requests: sweep and report go on, and say so', async () => {
    const scene = await withWork();
    refuse(scene, /\/pulls/, 403);
    const said = expect.stringContaining('Could not read the pull requests.');
    expect(await scene.run(['sweep'])).toMatchObject({ code: 0, err: said });
    expect(scene.status(scene.waiter)).toBe('status:blocked');
    expect(await scene.run(['report'])).toMatchObject({ code: 0, out: said });
  });

  it('issues turned off: pull requests are still checked', async () => {
    const scene = await project();
    await scene.run(['sweep']);
    scene.later();
    const [pull] = twoPulls(scene);
    scene.alice.setHasIssues(false);
    const { status, log } = await runAction(scene.github, 'schedule');
    expect(status, log).toBe(0);
    expect(pulls(scene).check(pull)).toBeDefined();
    expect(await scene.run(['report'])).toMatchObject({ code: 0 });
  });

  it('an empty repository: sweep and report go on', async () => {
    const scene = await withWork({ github: { graphql: false } });
    scene.github.failBy(({ path }) => {
      if (/\/(git|commits)\b/.test(path))
        return { status: 409, body: { message: 'Git Repository is empty.' } };
      return /\/contents\//.test(path) ? { status: 404, body: { message: 'It is empty.' } } : undefined;
    });
    expect(await scene.run(['sweep'])).toMatchObject({ code: 0 });
    expect(await scene.run(['report', '--publish'])).toMatchObject({ code: 0 });
    expect(scene.status(scene.waiter)).toBe('status:blocked');
  });
});

describe.each([422, 500])('a read that always answers %i', (status) => {
  const overRest = { github: { graphql: false } };

  it("of one issue's timeline leaves that issue alone, and names it", async () => {
    const scene = await withWork(overRest);
    const second = scene.task(`Depends on #${scene.blocker}`);
    scene.later();
    refuse(scene, new RegExp(`/issues/${scene.waiter}/timeline`), status);
    const { code, err, out } = await scene.run(['sweep', '--json']);
    expect([code, err]).toEqual([3, expect.stringContaining(`Could not read #${scene.waiter}.`)]);
    expect(JSON.parse(out).unread).toMatchObject([{ subject: `#${scene.waiter}` }]);
    expect([scene.waiter, second].map(scene.status)).toEqual(['status:ready', 'status:blocked']);
    expect(await scene.run(['report'])).toMatchObject({ code: 0 });
  });

  it('of a blocker elsewhere neither frees nor ranks what waits on it', async () => {
    const scene = await withWork(overRest);
    scene.github.createRepo('acme/lib').as('alice').open({ title: 'Elsewhere' });
    const far = scene.task('Depends on acme/lib#1');
    scene.later();
    refuse(scene, /acme\/lib\/issues/, status);
    const said = expect.stringContaining('Could not read acme/lib#1.');
    expect(await scene.run(['sweep'])).toMatchObject({ code: 3, err: said });
    expect([scene.status(scene.waiter), scene.posts(far)]).toEqual(['status:blocked', []]);
    const report = JSON.parse((await scene.run(['report', '--json'])).out);
    expect(report.gaps).toContainEqual(said);
    expect(report.next_up.map(({ number }) => number)).not.toContain(far);
  });

  it.each([
    [/\/releases$/, 'releases'],
    [/\/commits$/, 'commits'],
    [/\/check-runs$/, 'check-runs'],
    [/\/contents\/docs\/notes$/, 'the notes'],
    [/\/matching-refs\/heads$/, 'the branches'],
  ])('at %s costs the report one part', async (pattern, part) => {
    const scene = await withWork(overRest);
    scene.alice.release('v1');
    refuse(scene, pattern, status);
    const { code, out } = await scene.run(['report', '--json']);
    expect([code, out]).toEqual([0, expect.stringMatching(new RegExp(`${part}.* failed with ${status}`))]);
  });
});

it("one commit's unreadable checks fail that pull request, and the rest of the run is done", async () => {
  const scene = await withWork({ github: { graphql: false } });
  const [broken, other] = twoPulls(scene);
  refuse(scene, new RegExp(`${scene.repo.pull(broken).headSha}/check-runs`), 422);
  const { status, log } = await runAction(scene.github, 'schedule');
  expect([status, log]).toEqual([1, expect.stringContaining(`::error::Could not read #${broken}.`)]);
  expect(pulls(scene).check(other)).toBeDefined();
  expect(dashboardOf(scene)).toBeDefined();
});

it.each([
  ['its tree', /\/git\/trees\//],
  ['its checks', /\/check-runs$/],
  ['its comments', /\/issues\/\d+\/comments$/],
])('gives a pull request no pass while %s cannot be read', async (_, pattern) => {
  const scene = await team({ before: ({ alice }) => alice.push({ [SPEC]: spec() }) });
  const { propose, check } = pulls(scene);
  scene.task();
  const pull = propose(HONEST_CODE);
  await scene.settle();
  expect(check(pull)?.conclusion).toBe('success');

  refuse(scene, pattern, 422);
  scene.alice.edit(pull, { body: HONEST_BODY.replace('12 passed', '13 passed') });
  await scene.settle();
  expect(check(pull)).toMatchObject({
    conclusion: 'failure',
    title: 'Could not evaluate: comment /recheck to try again',
  });
});

it('keeps the issues while one pull request cannot be read by itself', async () => {
  const scene = await team();
  const [broken] = twoPulls(scene);
  refuse(scene, new RegExp(`/pulls/${broken}$`), 422);
  await scene.settle();
  const waiter = scene.task(`Depends on #${scene.task()}`);
  await scene.settle();
  expect(scene.status(waiter)).toBe('status:blocked');
});

it("goes on when a stranger's pull request has no readable timeline", async () => {
  const scene = await withWork({ github: { graphql: false } });
  const pull = scene.eve.openPull({ title: 'fix: it', body: `Closes #${scene.blocker}`, fork: true });
  refuse(scene, new RegExp(`/issues/${pull}/timeline`), 422);
  expect((await scene.run(['sweep'])).err).toContain(`Could not read #${pull}.`);
  expect(scene.status(scene.waiter)).toBe('status:blocked');
});

it.each(['CREATED_AT, direction: ASC', 'versions:', 'checkSuites', 'GitObject { ... on Tree'])(
  'sweeps as well when GitHub finds the query with "%s" too heavy',
  async (words) => {
    const scene = await withWork();
    const { propose, check } = pulls(scene);
    const opened = [scene.blocker, scene.waiter].map((n) =>
      propose({ [`${n}.md`]: '' }, { branch: `feature/${n}-task-${n}`, body: `Closes #${n}` }),
    );
    const errors = [
      { type: 'RESOURCE_LIMITS_EXCEEDED', message: 'Resource limits for this query exceeded.' },
    ];
    scene.github.failBy((request) =>
      asksFor(words)(request) ? { status: 200, body: { data: null, errors } } : undefined,
    );
    const { status, log } = await runAction(scene.github, 'schedule');
    expect(status, log).toBe(0);
    expect(scene.github.requests.some(asksFor(words))).toBe(true);
    expect(check(opened[1])?.summary).toContain('waits on');
    expect(dashboardOf(scene)).toBeDefined();
  },
);
