import { describe, expect, it } from 'vitest';
import { project, team, WELL_LABELLED } from '../../support/team.ts';

const WORKFLOW = 'github-actions[bot]';
const withStatus = (status: string) => [...WELL_LABELLED.slice(0, 3), `status:${status}`];

/** The Action and the CLI run one use case, so a sweep under each account stands for both. */
async function sweeping(login: string, config?: string) {
  const scene = await project({ config });
  const sweep = async () => {
    scene.later();
    expect((await scene.run(['sweep'], login)).code).toBe(0);
    scene.later();
  };
  return { ...scene, sweep };
}

describe.each(['alice', WORKFLOW])('writing as %s', (login) => {
  it.each([true, false])('releases an old issue and gives its status back (mirror: %s)', async (mirror) => {
    const { repo, task, sweep, status } = await sweeping(login, `relationships:\n  mirror: ${mirror}`);
    const [blocker, edited, released] = [
      task(),
      task('Depends on #1'),
      task('Depends on #1', withStatus('in-progress')),
    ];
    await sweep();
    expect([status(edited), status(released)]).toEqual(['status:blocked', 'status:blocked']);
    repo.as('tom').edit(edited, { body: '' });
    repo.as('tom').close(blocker);
    await sweep();
    await sweep();
    expect([status(edited), status(released)]).toEqual(['status:ready', 'status:in-progress']);
  });

  it('leaves a hold that the same account placed', async () => {
    const { repo, task, sweep, status } = await sweeping(login);
    await sweep();
    const n = task();
    await sweep();
    repo.as(login).label(n, 'status:blocked');
    await sweep();
    expect(status(n)).toBe('status:blocked');
  });

  it('leaves links that the App can take back', async () => {
    const { repo, alice, task, settle, run, later, github, status } = await team();
    const waiter = task(`Depends on #${task()}`);
    later();
    await run(['sweep'], login);
    expect([repo.issue(waiter).blockedBy, status(waiter)]).toEqual([['#1'], 'status:blocked']);
    github.webhooks.take();
    alice.edit(waiter, { body: '' });
    await settle();
    expect([repo.issue(waiter).blockedBy, status(waiter)]).toEqual([[], 'status:ready']);
  });

  it('ends up with one comment and one answer when runs overlap', async () => {
    const { alice, task, sweep, run, later, posts } = await sweeping(login);
    await sweep();
    const epic = task();
    task('Part of #1');
    alice.comment(epic, '/why');
    later();
    await Promise.all([run(['sweep'], login), run(['sweep'], login), run(['sweep'], login)]);
    expect([posts(epic, 'standing').length, posts(epic, 'answer').length]).toEqual([1, 1]);
  });
});

it('follows an edited form in a workflow too', async () => {
  const { eve, sweep, labels } = await sweeping(WORKFLOW, 'trust:\n  forms: everyone');
  const form = (component: string, status: string) =>
    `### Component\n\n${component}\n\n### Status\n\n${status}`;
  await sweep();
  const n = eve.open({ title: 'Form', body: form('api', 'needs-investigation') });
  await sweep();
  eve.edit(n, { body: form('frontend', 'ready') });
  await sweep();
  await sweep();
  expect(labels(n)).toEqual(['component:frontend', 'needs-triage', 'status:ready']);
});
