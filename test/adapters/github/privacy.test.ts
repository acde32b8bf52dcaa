import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import type { RepoOptions } from '../../fake-github/index.ts';
import { runAction } from '../../support/action.ts';
import { endState } from '../../support/chaos-story.ts';
import { tempDir } from '../../support/cli.ts';
import { HONEST_CODE, pulls } from '../../support/pulls.ts';
import { type Project, project, team } from '../../support/team.ts';

type Visibility = RepoOptions['visibility'];

/** Refers to acme/vault in every way there is. `isDone` is the secret, with the titles. */
function entangle(scene: Project, visibility: Visibility, isDone: boolean) {
  const { github, alice, task, later } = scene;
  const keeper = github.createRepo('acme/vault', { visibility, roles: { alice: 'admin' } }).as('alice');
  for (let n = 1; n <= 4; n++) keeper.open({ title: `Secret plan ${n}`, labels: ['secret-label'] });
  const waiter = task('Depends on acme/vault#1\n\nRelated to acme/vault#2');
  const parent = task('Part of acme/vault#2');
  alice.addSubIssue(parent, 'acme/vault#3');
  alice.addSubIssue('acme/vault#4', task());
  const duplicate = task();
  task(`Depends on #${duplicate}`);
  alice.close(duplicate, 'duplicate', 'acme/vault#1');
  const moved = alice.open({ title: 'Task' });
  task(`Depends on #${moved}`);
  const there = alice.transfer(moved, 'acme/vault');
  keeper.edit(there, { title: 'Secret plan 5' });
  pulls(scene).propose(HONEST_CODE, {
    branch: 'work',
    body: 'Closes acme/vault#2\n\nDepends on acme/vault#1',
  });
  if (isDone) for (const n of [1, 2, 3, 4, there]) keeper.close(n);
  for (const n of [waiter, parent]) alice.comment(n, '/why\n/graph\n/prioritize\n/plan');
  later();
}

/** Everything that the Action shows, with a token that can read both repositories. */
async function shown(home: Visibility, other: Visibility, graphql: boolean, isDone: boolean) {
  const scene = await project({ repo: { visibility: home }, github: { graphql, limits: false } });
  const { github, repo } = scene;
  await scene.run(['sweep']);
  scene.later();
  entangle(scene, other, isDone);
  const page = join(tempDir(), 'report.html');
  const env = { 'INPUT_GITHUB-TOKEN': github.tokenFor('github-actions[bot]'), 'INPUT_HTML-REPORT': page };
  const { status, log, outputs, summary } = await runAction(github, 'schedule', {}, env);
  expect(status).toBe(0);
  const state = endState(repo);
  const text = JSON.stringify([state, log, outputs, summary, readFileSync(page, 'utf8')]);
  return { text, facts: { state, outputs } };
}

describe.each([true, false])('with GraphQL %s', (graphql) => {
  it.each<[Visibility, Visibility]>([
    ['public', 'internal'],
    ['internal', 'private'],
  ])('a %s repository shows the same whatever happens in a %s one', async (home, other) => {
    const [open, done] = [await shown(home, other, graphql, false), await shown(home, other, graphql, true)];
    expect(open.text + done.text).not.toMatch(/secret.(plan|label)/i);
    expect(done.facts).toEqual(open.facts);
  });

  it('one internal repository follows another', async () => {
    const { facts } = await shown('internal', 'internal', graphql, true);
    expect(facts.state.issues[0]?.labels).toContain('status:ready');
  });
});

it.each<Visibility>(['internal', 'public'])(
  'the App stops following a private blocker once the repository is %s, even if that webhook is lost',
  async (visibility) => {
    const { github, alice, task, settle, later, deliver, status, posts } = await team({
      repo: { private: true },
    });
    const keeper = github.createRepo('acme/vault', { private: true }).as('alice');
    keeper.open({ title: 'Secret plan' });
    const waiter = task('Depends on acme/vault#1');
    await settle();
    keeper.close(1);
    alice.comment(waiter, '/why');
    const late = github.webhooks.take();
    alice.setVisibility(visibility);
    later();
    await deliver(late);
    expect([status(waiter), posts(waiter, 'answer')]).toEqual([
      'status:blocked',
      [expect.not.stringContaining('Secret')],
    ]);
  },
);
