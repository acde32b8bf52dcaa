import { describe, expect, it } from 'vitest';
import type { FakeGitHub } from '../../fake-github/index.ts';
import { asksFor, retryAtOnce } from '../../support/faults.ts';
import { project, team } from '../../support/team.ts';

retryAtOnce();

const ANSWERS = ['resource limits', 'timeout', 502, 504] as const;

/** How many issues each query for this field asked about. */
const sizes = (github: FakeGitHub, field = 'blockedBy(') =>
  github.requests
    .filter(asksFor(field))
    .map(({ body }) => Object(body).query.split('issueOrPullRequest(').length - 1);
const listsRead = (github: FakeGitHub) => github.requests.filter(({ path }) => path.endsWith('/blocked_by'));

/** #1 blocks the other issues by links alone. */
async function linked(count = 16) {
  const scene = await project();
  const blocker = scene.task();
  for (let index = 0; index < count; index++) scene.alice.addBlocker(scene.task(), blocker);
  const blocked = async () => (await scene.run(['prioritize', '--json'])).json().blocked.length;
  return { ...scene, blocked };
}

describe('a query that is too heavy', () => {
  it('is halved at once where GitHub says so, and the rest go at the size that worked', async () => {
    const { github, blocked } = await linked();
    github.habits.tooHeavy = { most: 5, answer: 'resource limits' };
    expect(await blocked()).toBe(16);
    expect(sizes(github)).toEqual([16, 8, 4, 4, 4, 4]);
  });

  it.each(['timeout', 502, 504] as const)('is repeated once and then halved after a %s', async (answer) => {
    const { github, blocked } = await linked();
    github.habits.tooHeavy = { most: 5, answer };
    expect(await blocked()).toBe(16);
    expect(sizes(github)).toEqual([16, 16, 8, 4, 4, 4, 4]);
  });

  it('is not halved for a passing 502', async () => {
    const { github, blocked } = await linked();
    github.failNext(asksFor('blockedBy('), { status: 502 });
    expect(await blocked()).toBe(16);
    expect(sizes(github)).toEqual([16, 16]);
  });

  it('grows again after a spell of 502s', async () => {
    const { github, blocked } = await linked(40);
    github.failNext(asksFor('blockedBy('), { status: 502, times: 7 });
    expect(await blocked()).toBe(40);
    expect(sizes(github).slice(7)).toEqual([...Array(8).fill(1), 2, 4, 8, 16, 2]);
  });

  it('tries a larger size only once where that fails', async () => {
    const { github, blocked } = await linked(40);
    github.habits.tooHeavy = { most: 2, answer: 502 };
    expect(await blocked()).toBe(40);
    expect(sizes(github).filter((size) => size > 2)).toEqual([40, 40, 20, 10, 5, 3, 4]);
  });

  it('goes down to REST, and soon stops trying', async () => {
    const { github, blocked } = await linked();
    github.habits.tooHeavy = { most: 0, answer: 'resource limits' };
    expect(await blocked()).toBe(16);
    expect(sizes(github)).toEqual([16, 8, 4, 2, 1, 1, 1]);
  });

  it('reads one heavy issue over REST, and the others in full batches', async () => {
    const { github, blocked } = await linked();
    github.failBy((request) => (asksFor('number: 17)')(request) ? { status: 504 } : undefined));
    expect(await blocked()).toBe(16);
    expect(listsRead(github).map(({ path }) => path)).toEqual([
      '/repos/acme/shop/issues/17/dependencies/blocked_by',
    ]);
    expect(sizes(github).slice(-2)).toEqual([1, 14]);
  });

  it("keeps the size for the App's next pass", async () => {
    const { github, alice, task, settle, sweep } = await team();
    const blocker = task();
    for (let index = 0; index < 8; index++) alice.addBlocker(task(), blocker);
    await settle();
    github.habits.tooHeavy = { most: 3, answer: 'resource limits' };
    await sweep();
    github.clearRequests();
    await sweep();
    expect(Math.max(...sizes(github))).toBeLessThanOrEqual(3);
  });

  it.each(ANSWERS.flatMap((answer) => [0, 1].map((most) => [answer, most] as const)))(
    'changes no sweep and no report (%s past %i)',
    async (answer, most) => {
      const { github, repo, alice, task, run, later, status } = await project();
      await run(['sweep']);
      later();
      const [first, second] = [task(), task()];
      const waiters = [task(`Depends on #${first}`), task(`Depends on #${second}`)];
      alice.push({
        'docs/specs/feature-1-a.md': '# A',
        'docs/specs/feature-2-b.md': '# B\n\n## Relationships\n\nDepends on #1',
      });
      for (const title of ['One', 'Two']) {
        const pull = alice.openPull({ title, files: { [title]: title } });
        repo.reportCi(repo.pull(pull).headSha, 'test', title === 'One' ? 'failure' : 'success');
        alice.merge(pull);
      }
      later();
      const read = async () => {
        const { code, out } = await run(['report', '--json']);
        return { code, out: out.replace(/\d{4}-\d\d-\d\dT[\d:.]+Z/g, '').replace(/\d+\.\d+(e-\d+)?/g, '') };
      };
      const usual = await read();
      github.habits.tooHeavy = { most, answer };
      expect(await read()).toEqual({ ...usual, code: 0 });
      expect(await run(['sweep'])).toMatchObject({ code: 0 });
      expect([second, ...waiters].map(status)).toEqual(Array(3).fill('status:blocked'));
    },
  );
});

it('asks over REST only what needs a missing field', async () => {
  const { github, alice, task, run, later, status } = await project();
  await run(['sweep']);
  later();
  const waiter = task('Depends on #2');
  alice.addBlocker(task(), task());
  later();
  github.habits.missingFields = ['subIssues'];
  github.clearRequests();
  expect(await run(['sweep'])).toMatchObject({ code: 0 });
  expect(status(waiter)).toBe('status:blocked');
  expect(listsRead(github)).not.toEqual([]);
  expect(github.requests.filter(({ path }) => path.endsWith('/timeline'))).toEqual([]);
});

it('does not take a pin for absent when GraphQL fails, since REST knows of none', async () => {
  const { github, repo, run } = await project({ config: 'report:\n  dashboard: true' });
  await run(['report', '--publish']);
  expect(repo.pinned()).toHaveLength(1);
  github.failBy((request) => (asksFor('isPinned')(request) ? { status: 502 } : undefined));
  expect((await run(['uninstall', '--yes'])).code).toBe(3);
});
