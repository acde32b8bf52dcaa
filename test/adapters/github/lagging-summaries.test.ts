import { describe, expect, it } from 'vitest';
import { cli, tempDir } from '../../support/cli.ts';
import { type Project, project, team, WELL_LABELLED } from '../../support/team.ts';

const URGENT = WELL_LABELLED.map((label) => label.replace('priority:medium', 'priority:critical'));
const APIS = [
  ['GraphQL', true],
  ['REST', false],
] as const;

/** Commands that share one cache. */
function commandLine({ github }: Project) {
  const env = {
    GITHUB_API_URL: github.url,
    GITHUB_TOKEN: github.tokenFor('alice'),
    SIGNALBOX_CACHE: tempDir(),
  };
  const run = (...args: string[]) => cli([...args, '--repo', 'acme/shop'], { env });
  const ready = async () => (await run('prioritize', '--json')).json().ready.map(({ number }) => number);
  return { run, ready };
}

describe.each(APIS)('while the summaries lag, over %s', (_, graphql) => {
  it.each(['closed', 'unlinked'])('frees an issue whose blocker was %s', async (change) => {
    const scene = await project({ github: { graphql } });
    const { github, alice, task } = scene;
    const [waiter, blocker] = [task(), task()];
    alice.addBlocker(waiter, blocker);
    github.lagSummaries();
    if (change === 'closed') alice.close(blocker);
    else alice.removeBlocker(waiter, blocker);
    expect(await commandLine(scene).ready()).toContain(waiter);
  });

  it('still waits for a blocker that the token cannot see, when another is unlinked', async () => {
    const scene = await project({ github: { graphql } });
    const { github, alice, task, run } = scene;
    github
      .createRepo('acme/vault', { private: true, roles: { alice: 'admin' } })
      .as('alice')
      .open({ title: 'Key' });
    const [waiter, blocker] = [task(), task()];
    alice.addBlocker(waiter, 'acme/vault#1');
    alice.addBlocker(waiter, blocker);
    alice.removeBlocker(waiter, blocker);
    expect((await run(['prioritize', '--json'], 'tom')).json().blocked).toMatchObject([{ number: waiter }]);
  });

  it('has the App block and free an issue on the events, and hold to it', async () => {
    const { github, alice, task, settle, sweep, status } = await team({ github: { graphql } });
    const [waiter, blocker, other] = [task(), task(), task()];
    await settle();
    const catchUp = github.lagSummaries();
    alice.addBlocker(waiter, blocker);
    await settle();
    expect(status(waiter)).toBe('status:blocked');
    alice.comment(other, '/why');
    await settle();
    await sweep();
    expect(status(waiter)).toBe('status:blocked');

    catchUp();
    github.lagSummaries();
    alice.removeBlocker(waiter, blocker);
    await settle();
    expect(status(waiter)).toBe('status:ready');
  });
});

describe('a claim, while the summaries lag', () => {
  async function justBlocked(block: (scene: Project) => void) {
    const scene = await project();
    const { github, task, later } = scene;
    for (const labels of [URGENT, WELL_LABELLED, ['priority:low'], ['priority:low']]) task('', labels);
    scene.alice.addSubIssue(4, 1);
    later();
    const { run, ready } = commandLine(scene);
    expect((await ready())[0]).toBe(1);
    // Claims have a cache of their own, which a refused one fills.
    await run('claim', '99', '--agent', 'early');
    github.lagSummaries();
    block(scene);
    return { ...scene, run };
  }
  const BLOCKS: [string, (scene: Project) => void][] = [
    ['a blocker', ({ alice }) => alice.addBlocker(1, 3)],
    ["its parent's blocker", ({ alice }) => alice.addBlocker(4, 3)],
  ];

  it.each(BLOCKS)('is refused by number for %s', async (_, block) => {
    const { run } = await justBlocked(block);
    expect(await run('claim', '1', '--agent', 'a')).toMatchObject({
      code: 1,
      err: expect.stringContaining('#3'),
    });
  });

  it.each(BLOCKS)('moves on to the next for %s', async (_, block) => {
    const { run } = await justBlocked(block);
    const { code, out } = await run('claim', '--agent', 'a');
    expect({ code, out }).toEqual({ code: 0, out: expect.not.stringContaining('#1') });
  });

  it('reads those lists and keeps to its cache for the rest', async () => {
    const { github, run } = await justBlocked(({ alice }) => alice.addBlocker(1, 3));
    github.clearRequests();
    await run('claim', '1', '--agent', 'a');
    expect(github.requests.filter(({ path }) => path.endsWith('/issues'))).toMatchObject([{ status: 304 }]);
  });

  it("is refused in a comment for its parent's blocker, whose webhook is late", async () => {
    const { github, alice, task, settle, ask } = await team();
    const [child, parent, blocker] = [task(), task(), task()];
    alice.addSubIssue(parent, child);
    await settle();
    github.lagSummaries();
    alice.addBlocker(parent, blocker);
    github.webhooks.take();
    expect((await ask(child, '/claim')).answer).toContain('is blocked');
  });
});

it('keeps a sweep from freeing what another door has just marked blocked', async () => {
  const { github, alice, task, settle, run } = await team();
  const [waiter, blocker] = [task(), task()];
  await settle();
  github.lagSummaries();
  alice.addBlocker(waiter, blocker);
  await settle();
  expect((await run(['sweep', '--json'])).json().effects).toEqual([]);
});

it("corrects the CLI's cache when a hidden blocker's summary catches up, and then costs nothing", async () => {
  const scene = await project();
  const { github, task } = scene;
  const vault = github.createRepo('acme/vault', { private: true, roles: { bob: 'admin' } }).as('bob');
  const waiter = task();
  scene.repo.as('bob').addBlocker(waiter, `acme/vault#${vault.open({ title: 'Key' })}`);
  const catchUp = github.lagSummaries();
  vault.close(1);
  const { ready } = commandLine(scene);
  expect(await ready()).toEqual([]);
  catchUp();
  expect(await ready()).toEqual([waiter]);
  github.clearRequests();
  await ready();
  expect(github.requests.map(({ status }) => status)).toEqual([304, 304, 304]);
});
