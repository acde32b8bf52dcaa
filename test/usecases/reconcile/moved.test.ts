import { describe, expect, it } from 'vitest';
import { cli, tempDir } from '../../support/cli.ts';
import { pulls } from '../../support/pulls.ts';
import { project, team } from '../../support/team.ts';

describe.each([
  ['GraphQL', {}],
  ['REST', { graphql: false }],
])('over %s', (_, github) => {
  it('follows a transferred blocker, keeps its link, and releases what waits when it closes', async () => {
    const scene = await team({ github });
    const { repo, alice, task, settle, sweep, status, standing, posts } = scene;
    const library = scene.github.createRepo('acme/library').as('alice');
    const blocker = task();
    const waiter = task(`Depends on #${blocker}`);
    const pull = pulls(scene).propose({ 'a.ts': '1' }, { branch: 'work', body: `Depends on #${blocker}` });
    await settle();
    const there = alice.transfer(blocker, 'acme/library');
    await settle();
    await sweep();
    expect([status(waiter), standing(waiter)]).toEqual(['status:blocked', '**Waiting on** acme/library#1.']);
    expect(pulls(scene).report(pull)).toContain('waits on acme/library#1');

    library.close(there);
    await settle();
    expect([status(waiter), posts(waiter)]).toEqual([
      'status:ready',
      ['**Unblocked:** acme/library#1 is done. This issue is ready to start.'],
    ]);
    expect(pulls(scene).results(pull).dependencies).toBe('passed');
    expect(repo.issue(waiter).blockedBy).toHaveLength(1);
  });

  it('follows a transferred parent, and keeps the link to it', async () => {
    const { github: hub, repo, alice, task, settle, standing, run } = await team({ github });
    hub.createRepo('acme/library');
    const child = task(`Part of #${task()}`);
    await settle();
    alice.transfer(1, 'acme/library');
    await settle();
    expect((await run(['graph', '--json'])).json().edges).toMatchObject([
      { from: '#2', to: 'acme/library#1' },
    ]);
    expect([repo.issue(child).parent !== undefined, standing(child)]).toEqual([true, '']);
  });

  it('does not name the private repository that a blocker went to', async () => {
    const { github: hub, repo, alice, task, settle, status, standing } = await team({ github });
    hub.createRepo('acme/vault', { private: true });
    const waiter = task(`Depends on #${task()}`);
    await settle();
    alice.transfer(1, 'acme/vault');
    await settle();
    expect(standing(waiter)).not.toContain('vault');
    expect([status(waiter), repo.issue(waiter).blockedBy.length]).toEqual(['status:blocked', 1]);
  });
});

it('follows one move after another from the cache, and repeats for free', async () => {
  const { github, alice, task } = await project();
  const library = github.createRepo('acme/library').as('alice');
  const attic = github.createRepo('acme/attic').as('alice');
  const env = {
    GITHUB_API_URL: github.url,
    GITHUB_TOKEN: github.tokenFor('alice'),
    SIGNALBOX_CACHE: tempDir(),
  };
  const waits = async () => {
    github.clearRequests();
    const { blocked } = (await cli(['prioritize', '--json', '--repo', 'acme/shop'], { env })).json();
    return blocked.flatMap(({ blocked_by }) => blocked_by);
  };
  task(`Depends on #${task()}`);
  expect(await waits()).toEqual(['#1']);
  alice.transfer(1, 'acme/library');
  expect([await waits(), await waits()]).toEqual([['acme/library#1'], ['acme/library#1']]);
  expect(github.requests.map(({ status }) => status)).toEqual([304, 304, 304]);

  library.transfer(1, 'acme/attic');
  github.clock.advance(120_000);
  expect(await waits()).toEqual(['acme/attic#1']);
  attic.close(1);
  github.clock.advance(120_000);
  expect(await waits()).toEqual([]);
});

it('asks about few of the numbers that never were issues, and still finds the one that moved', async () => {
  const { github, alice, task, run } = await project();
  github.createRepo('acme/library');
  task(`Depends on #900-#949\n\nDepends on #${task()}`);
  alice.transfer(1, 'acme/library');
  expect((await run(['prioritize', '--json'])).json().blocked[0].blocked_by).toContain('acme/library#1');
  expect(github.requests.filter(({ path }) => /issues\/9\d\d/.test(path))).toHaveLength(20);
});

it('tells a pull request where the issue that it closes went', async () => {
  const scene = await team();
  scene.github.createRepo('acme/library');
  scene.alice.transfer(scene.task(), 'acme/library');
  const pull = pulls(scene).propose({ 'a.ts': '1' });
  await scene.settle();
  expect(pulls(scene).report(pull)).toContain('#1 was transferred to acme/library#1.');
});
