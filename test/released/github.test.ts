import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { clientFor } from '../fake-github/scene.ts';
import { runAction } from '../support/action.ts';
import { tellGitHubStory } from './github-story.ts';

const WORKFLOW = 'github-actions[bot]';
const WRITES = readFileSync('test/released/0.1/github-writes.jsonl', 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));

/** A repository as release 0.1's Action left it: its recorded writes are sent again, each in its turn. */
async function leftByRelease() {
  let turn = 0;
  const scene = await tellGitHubStory(async ({ github }) => {
    const call = clientFor(github, github.tokenFor(WORKFLOW));
    for (const { method, path, body, status } of WRITES.filter((write) => write.turn === turn))
      expect([path, (await call(`${method} ${path}`, body)).status]).toEqual([path, status]);
    turn++;
  });
  const sweep = async () => {
    scene.later();
    expect(await scene.run(['sweep'], WORKFLOW)).toMatchObject({ code: 0 });
    scene.later();
  };
  const titled = (text: string) =>
    scene.repo.issues().filter((n) => scene.repo.issue(n).title.includes(text));
  return { ...scene, sweep, titled };
}

it('has a sample of every kind of marker', () => {
  const kinds = WRITES.flatMap(
    ({ body }) => /^<!-- signalbox:v1 \{"kind":"(\w+)"/.exec(body?.body)?.[1] ?? [],
  );
  expect([...new Set(kinds)].sort().join(' ')).toBe(
    'answer check configuration dashboard delivered escalated released restored standing superseded undone',
  );
});

it('takes over from the release, and says or does nothing a second time', async () => {
  const { github, repo, titled, check, status, delivered, stuck, failing, waived } = await leftByRelease();
  const [dashboard, report] = [titled('dashboard'), titled('paused')].flat();
  const state = () =>
    repo.issues().flatMap((n) => {
      const { state, labels, blockedBy } = repo.issue(n);
      const comments = repo.issue(n).comments.map(({ id }) => id);
      return n === report ? [] : { n, state, labels: n === delivered || labels, blockedBy, comments };
    });
  const before = state();
  const definitions = repo.labels();

  expect(await runAction(github, 'schedule')).toMatchObject({ status: 0 });
  expect(state()).toEqual(before);
  // It was reopened while the release was paused, so only its status is left to mend.
  expect(status(delivered)).toBe('status:ready');
  expect(repo.labels().map(({ name }) => name)).toEqual(definitions.map(({ name }) => name));
  expect(repo.labels().find(({ name }) => name === 'signalbox:installed')?.description).toMatch(
    /^v1 2026-06-04T09:00:1/,
  );
  expect([repo.issue(report).state, repo.pinned()]).toEqual(['closed', [dashboard]]);
  expect([stuck, failing, waived].map((n) => check(n)?.conclusion)).toEqual([
    'success',
    'failure',
    'success',
  ]);
});

it("goes on from what the release's markers and ledger record", async () => {
  const scene = await leftByRelease();
  const { repo, alice, sweep, run, posts, standing, labels } = scene;
  const { blocker, waiter, replaced, replacement, bare, refused, failing, claimed } = scene;
  alice.close(blocker);
  alice.edit(replacement, { body: '' });
  alice.editComment(refused, '/effort large');
  alice.push({ 'failing.ts': 'export {};\n' }, { branch: 'failing', message: 'fix: tidy up' });
  await sweep();

  expect([standing(waiter), posts(waiter, 'released').length]).toEqual(['', 1]);
  expect(repo.issue(replaced).state).toBe('open');
  expect([labels(bare), posts(bare, 'answer').length]).toEqual([['effort:large', 'needs-triage'], 1]);
  expect(posts(failing, 'check')).toEqual([expect.stringContaining('addressed: A debugger statement')]);
  expect((await run(['status', '--json'])).json().claims).toMatchObject([
    { number: claimed, agent: 'ada', files: ['src/auth/**'], expired: false },
  ]);
});

it('uninstalls what the release made, and keeps the labels that people chose', async () => {
  const { repo, run, posts, labels, waiter, blocker, bare, titled } = await leftByRelease();
  expect(await run(['uninstall', '--yes', '--force'])).toMatchObject({ code: 0 });
  expect(repo.issues().flatMap((n) => posts(n))).toEqual([]);
  expect([labels(bare), repo.issue(waiter).blockedBy]).toEqual([[], []]);
  expect(labels(blocker)).toContain('priority:high');
  expect(repo.labels().filter(({ name }) => /^signalbox|triage|database|critical/.test(name))).toEqual([]);
  expect(repo.refs().filter((ref) => ref.startsWith('refs/signalbox'))).toEqual([]);
  expect([titled('dashboard'), titled('paused')].flat().map((n) => repo.issue(n).state)).toEqual([
    'closed',
    'closed',
  ]);
});
