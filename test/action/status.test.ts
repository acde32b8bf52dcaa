import { expect, it } from 'vitest';
import type { Permissions } from '../fake-github/index.ts';
import { runAction, WORKFLOW_PERMISSIONS } from '../support/action.ts';
import { evidence, pulls } from '../support/pulls.ts';
import { project } from '../support/team.ts';

const CODE = { 'a.ts': 'export {};\n' };

async function installed() {
  const scene = await project({ repo: { installed: true } });
  const { github, repo, later } = scene;
  await runAction(github, 'schedule');
  later();
  const token = (permissions: Permissions) => ({
    'INPUT_GITHUB-TOKEN': github.tokenFor('github-actions[bot]', {
      permissions: { ...WORKFLOW_PERMISSIONS, ...permissions },
    }),
  });
  const opened = (number: number, env = {}) =>
    runAction(github, 'pull_request', { action: 'opened', pull_request: { number } }, env);
  const states = (number: number) => repo.statuses(repo.pull(number).headSha).map(({ state }) => state);
  return { ...scene, ...pulls(scene), token, opened, states };
}

it('posts the verdict as a status, once, on the head and in the merge queue', async () => {
  const { github, repo, alice, propose, opened, states } = await installed();
  const n = propose(CODE, { body: '' });
  await opened(n, { GITHUB_SERVER_URL: 'https://github.com', GITHUB_RUN_ID: '7' });
  expect(repo.statuses(repo.pull(n).headSha)).toMatchObject([
    {
      context: 'Signalbox verdict',
      state: 'failure',
      description:
        'Add the tests that you ran, and their results, to the description. 1 thing to fix: evidence',
      target_url: 'https://github.com/acme/shop/actions/runs/7',
    },
  ]);

  // Were its own failed status taken for CI, the evidence could never pass.
  alice.edit(n, { body: evidence() });
  await opened(n);
  await opened(n);
  expect(states(n)).toEqual(['failure', 'success']);

  const own = github.webhooks.take().findLast(({ name }) => name === 'status');
  expect((await runAction(github, 'status', own.payload)).log).toContain('Nothing to do');

  const group = alice.enqueue(n);
  await runAction(github, 'merge_group', github.webhooks.take().at(-1).payload);
  expect(repo.statuses(group)).toMatchObject([{ state: 'success' }]);
});

it('does without "statuses: write", and catches up once it has it', async () => {
  const { github, repo, propose, opened, states, token, checksOn } = await installed();
  const n = propose(CODE, { body: evidence() });
  const { status, log } = await opened(n, token({ statuses: 'read' }));
  expect([status, log, states(n)]).toEqual([0, expect.stringMatching(/::warning::.*statuses: write/), []]);
  await runAction(github, 'schedule', {}, token({ statuses: 'read' }));
  await runAction(github, 'schedule', {}, { 'INPUT_DRY-RUN': 'true' });
  expect(states(n)).toEqual([]);
  await runAction(github, 'schedule');
  expect([states(n), checksOn(repo.pull(n).headSha).length]).toEqual([['success'], 1]);
});

it('puts back a verdict that something else wrote over', async () => {
  const { github, repo, propose, opened, states } = await installed();
  const n = propose(CODE, { body: '' });
  await opened(n);
  repo.reportStatus(repo.pull(n).headSha, 'Signalbox verdict', 'success');
  await runAction(github, 'schedule');
  expect(states(n)).toEqual(['failure', 'success', 'failure']);
});

it("does not fail a fork's sound pull request for what its read-only token cannot write", async () => {
  const { github, alice, task, propose, token } = await installed();
  const issue = task();
  const number = propose(CODE, { by: alice, fork: true, body: `Closes #${issue}\n\n${evidence()}` });
  const { payload } = github.webhooks.take().findLast(({ name }) => name === 'pull_request');
  const readOnly = token(Object.fromEntries(Object.keys(WORKFLOW_PERMISSIONS).map((name) => [name, 'read'])));
  expect(payload.number).toBe(number);
  expect(await runAction(github, 'pull_request', payload, readOnly)).toMatchObject({
    status: 0,
    log: expect.stringContaining("Not done with a fork's token"),
    outputs: { conclusion: 'success' },
  });
});

it('takes CI that waits for a person for unfinished, not for passed', async () => {
  const { repo, propose, opened, check } = await installed();
  const n = propose(CODE, { body: evidence() });
  repo.reportCi(repo.pull(n).headSha, 'test', 'action_required');
  await opened(n);
  expect(check(n)?.summary).toContain('CI is still running.');
});
