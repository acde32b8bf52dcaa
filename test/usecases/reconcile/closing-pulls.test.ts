import { describe, expect, it } from 'vitest';
import { runAction } from '../../support/action.ts';
import { cli, fromRows, ranked, tempDir } from '../../support/cli.ts';
import { fillBacklog } from '../../support/large.ts';
import { pulls } from '../../support/pulls.ts';
import { type Project, project, team } from '../../support/team.ts';

const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;

function closer(scene: Project) {
  let made = 0;
  return (number: number, fields = {}) =>
    pulls(scene).propose(
      { 'a.ts': `${++made}` },
      { branch: `work-${made}`, body: `Closes #${number}`, ...fields },
    );
}

/** Each ready issue, with the pull requests that are named beside it. */
async function ready({ run }: Pick<Project, 'run'>, login?: string | null) {
  const { ready: entries } = (await run(['prioritize', '--json'], login)).json();
  return Object.fromEntries(entries.map(({ number, open_pulls = [] }) => [number, open_pulls]));
}

describe.each([
  ['GraphQL', {}, 'alice'],
  ['REST', { graphql: false }, 'alice'],
  ['REST with no token', {}, null],
])('over %s', (_, github, login) => {
  it("leaves out what the team's pull requests close, and a stranger's once a maintainer has looked", async () => {
    const scene = await project({ github });
    const { repo, alice, tom, eve, task } = scene;
    for (let made = 0; made < 9; made++) task();
    const close = closer(scene);
    const stranger = { by: eve, fork: true };
    close(1, { by: tom, fork: true });
    close(2, { draft: true });
    alice.review(close(3, stranger), 'CHANGES_REQUESTED');
    tom.comment(close(4, stranger), 'Thanks!');
    tom.label(close(5, stranger), 'docs');
    close(6, { by: repo.as('helper[bot]') });
    const unseen = close(7, stranger);
    eve.comment(unseen, 'Ping');
    repo.as('mallory').review(unseen);
    repo.as('welcome[bot]').label(unseen, 'docs');
    alice.close(close(8));
    close(9, { body: 'Part of #9. Write `Closes #9` when it is whole.' });
    expect(await ready(scene, login)).toEqual({ 7: [`#${unseen}`], 8: [], 9: [] });
  });
});

it('names the pull request to whoever claims its issue, in every door, also one from before the installation', async () => {
  const scene = await team({ before: (old) => void closer(old)([old.task(), old.task()][0] ?? 0) });
  const { run, ask } = scene;
  const named = 'Pull request #3 closes it.';
  expect(await run(['claim', '1', '--agent', 'ada'])).toMatchObject({
    code: 1,
    err: expect.stringContaining(named),
  });
  expect((await ask(2, '/why #1')).answer).toContain(named);
  expect((await run(['claim', '--agent', 'ada', '--json'])).json().number).toBe(2);
  expect((await run(['claim', '1', '--agent', 'bob', '--force'])).code).toBe(0);
  expect((await run(['claim', '1', '--agent', 'bob'])).code).toBe(0);
});

it('offers the issue again when its pull request has been idle for the configured time', async () => {
  const scene = await project({ config: 'ready: { idle_pull_days: 10 }' });
  const pull = closer(scene)(scene.task());
  scene.github.clock.advance(9 * DAY);
  expect(await ready(scene)).toEqual({});
  scene.github.clock.advance(2 * DAY);
  expect(await ready(scene)).toEqual({ 1: [`#${pull}`] });
});

it("spends no request on the team's pull requests, repeats for free, and sees each change within a second", async () => {
  const scene = await project();
  const { github, alice, tom, eve, task } = scene;
  const env = { GITHUB_API_URL: github.url, GITHUB_TOKEN: github.tokenFor('alice') };
  const cache = tempDir();
  const via = (SIGNALBOX_CACHE: string) => ({
    run: (args: string[]) => {
      github.clearRequests();
      return cli([...args, '--repo', 'acme/shop'], { env: { ...env, SIGNALBOX_CACHE } });
    },
  });
  for (let made = 0; made < 3; made++) task();
  await ready(via('off'));
  const without = github.requests.length;
  const close = closer(scene);
  const own = close(1, { by: tom });
  await ready(via('off'));
  expect(github.requests.length).toBe(without);

  const theirs = close(2, { by: eve, fork: true });
  close(3, { draft: true });
  await ready(via(cache));
  expect(await ready(via(cache))).toEqual({ 2: [`#${theirs}`] });
  expect(github.requests.map(({ status }) => status)).toEqual([304, 304, 304]);
  alice.comment(theirs, 'Looks right.');
  expect(await ready(via(cache))).toEqual({});
  alice.edit(own, { body: 'Only a part of it.' });
  expect(await ready(via(cache))).toEqual({ 1: [] });
});

it('refuses /claim where the Action reads only around the event', async () => {
  const scene = await project({ repo: { installed: true }, config: '' });
  const { github, repo, alice, eve, task, later, posts } = scene;
  await scene.run(['sweep']);
  fillBacklog(repo, 320);
  const number = task();
  const pull = closer(scene)(number, { by: eve, fork: true });
  alice.review(pull);
  later();
  alice.comment(number, '/claim');
  const { name, payload } = github.webhooks.take().findLast((each) => each.name === 'issue_comment');
  github.clearRequests();
  await runAction(github, name, payload);
  expect(posts(number, 'answer')).toEqual([expect.stringMatching(`Pull request #.?${pull} closes it`)]);
  expect(github.requests.filter(({ path }) => path.includes('state=open'))).toEqual([]);
});

describe('the draft of a claim that has ended', () => {
  const draft = { draft: true, branch: 'feature/1-my-way' };

  it.each([
    ['is still in the ledger', false],
    ['a sweep has taken out of the ledger', true],
  ])('is there for a successor when the claim %s', async (_, sweeps) => {
    const scene = await project();
    const { github, task, run, later } = scene;
    await run(['sweep']);
    later();
    await run(['claim', String(task()), '--agent', 'ada']);
    closer(scene)(1, draft);
    github.clock.advance(60 * MINUTE);
    if (sweeps) await run(['sweep']);
    expect(await ready(scene)).toEqual({ 1: [] });
    expect((await run(['claim', '--agent', 'bob', '--json'])).json().number).toBe(1);
  });

  it('is not one that somebody opened afterwards', async () => {
    const scene = await project();
    await scene.run(['claim', String(scene.task()), '--agent', 'ada']);
    scene.github.clock.advance(60 * MINUTE);
    closer(scene)(1, draft);
    expect((await scene.run(['claim', '1', '--agent', 'bob'])).code).toBe(1);
  });
});

describe('in an export', () => {
  const pull = (number: number, body: string, fields = {}) => ({
    number,
    body,
    url: `https://github.com/acme/shop/pull/${number}`,
    ...fields,
  });

  it('counts open pull requests, and measures idleness from the newest time in the file', async () => {
    const { order, ready: entries } = await ranked([
      ...[1, 2, 3, 4].map((number) => ({ number })),
      { number: 5, closedByPullRequestsReferences: [{ number: 99 }] },
      pull(6, 'Fixes #1', { updatedAt: '2026-03-01T00:00:00Z' }),
      pull(7, 'Fixes #2', { updatedAt: '2026-01-02T00:00:00Z' }),
      pull(8, 'Fixes #3'),
      pull(9, 'Fixes #4', { state: 'CLOSED' }),
    ]);
    expect([order, entries[0].open_pulls]).toEqual([[2, 4], ['#7']]);
  });

  it("reads a number in another repository's pull request as that repository's", async () => {
    const at = (repo: string, number: number) => ({
      number,
      url: `https://github.com/${repo}/issues/${number}`,
    });
    const rows = [
      ...[1, 2, 3].map((number) => at('acme/shop', number)),
      at('acme/library', 1),
      pull(2, 'Fixes #1, fixes acme/shop#2', { url: 'https://github.com/acme/library/pull/2' }),
    ];
    const { ready: entries } = (await fromRows(rows, ['prioritize', '--json'])).json();
    expect(entries.map(({ number }) => number)).toEqual([1, 3]);
  });
});
