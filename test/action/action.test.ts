import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { description, SPEC, SPEC_TEXT, STUBS, WORK } from '../demo/pull-request.ts';
import { runAction } from '../support/action.ts';
import { pulls } from '../support/pulls.ts';
import { project } from '../support/team.ts';

const { on: TRIGGERS } = parse(readFileSync('templates/workflow.yml', 'utf8'));

/** The fake makes webhooks for an installed App. Those that the starter workflow subscribes to become runs. */
async function withWorkflow(config?: string) {
  const scene = await project({ repo: { installed: true }, config });
  const { github, later } = scene;
  const runs = async () => {
    const results = [];
    for (const { name, payload } of github.webhooks.take()) {
      // What the workflow's own token does starts no run.
      if (payload.sender.login === 'github-actions[bot]') continue;
      const isSubscribed =
        name in TRIGGERS && name !== 'push' && (TRIGGERS[name]?.types?.includes(payload.action) ?? true);
      if (isSubscribed && payload.action !== 'labeled') results.push(await runAction(github, name, payload));
    }
    later();
    return results;
  };
  return { ...scene, runs };
}

it('plays the whole story with no server', async () => {
  const { github, repo, alice, task, runs, status, posts, later } = await withWorkflow();
  const pull = alice.openPull({ title: 'Groundwork' });
  const blocker = task();
  const waiter = task(`Depends on #${blocker} and #${pull}`);
  const opened = (await runs()).at(-1);
  expect([status(waiter), repo.issue(waiter).blockedBy]).toEqual(['status:blocked', ['#2']]);
  expect(opened).toMatchObject({
    status: 0,
    outputs: { next: '2', ready: '[2]', blocked: '[3]', cycles: '[]' },
  });
  expect(Object.keys(opened.outputs)).toEqual(
    Object.keys(parse(readFileSync('action/action.yml', 'utf8')).outputs),
  );

  alice.comment(blocker, '/priority high');
  const [answered] = await runs();
  expect(posts(blocker)).toEqual(['Priority: `high`.']);
  expect(answered.summary).toMatchInlineSnapshot(`
    "### Signalbox

    Looked at 2 issues: 4 changes made.

    - #2: add \`priority:high\`
    - #2: remove \`priority:medium\`
    - #2: post the answer to a command
    - #2: react to the command

    #### Ready (1)

    1. [#2 Task 2](https://github.com/acme/shop/issues/2)\\
       high priority, small effort, unblocks 1

    #### High leverage (1)

    - [#2 Task 2](https://github.com/acme/shop/issues/2)\\
      unblocks 1 issue

    #### Blocked (1)

    - [#3 Task 3](https://github.com/acme/shop/issues/3)\\
      waits on [#1](https://github.com/acme/shop/pull/1) and [#2](https://github.com/acme/shop/issues/2)
    "
  `);

  alice.close(blocker);
  alice.merge(pull);
  await runs();
  expect([status(waiter), posts(waiter)]).toEqual([
    'status:ready',
    [expect.stringContaining('**Unblocked:** #1 and #2')],
  ]);

  alice.edit(waiter, { body: '' });
  await runs();
  expect(repo.issue(waiter).blockedBy).toEqual([]);
  later();
  expect((await runAction(github, 'schedule')).log).toMatch(/^open and pin the dashboard\n.*: 1 change made/);
});

it("fails the demo's bluff and passes its honest pull request", async () => {
  const scene = await withWorkflow();
  const { github, repo, alice, task, runs, status } = scene;
  const { check, results, report } = pulls(scene);
  alice.close(task());
  task();
  await runs();
  alice.comment(2, '/branch');
  await runs();
  alice.push({ [SPEC]: SPEC_TEXT, ...STUBS }, { branch: 'feature/2-task-2', message: 'feat: stubs' });
  const n = alice.openPull({
    title: 'feat: search',
    head: 'feature/2-task-2',
    body: description('10 passed, 2 failed'),
  });
  const [bluff] = await runs();
  expect([bluff.status, bluff.outputs.conclusion, status(2)]).toEqual([0, 'failure', 'status:ready-review']);
  expect(results(n)).toMatchObject({
    link: 'passed',
    evidence: 'failed',
    'must-haves': 'failed',
    hygiene: 'failed',
  });
  expect(bluff.summary).toContain('| evidence | ❌ failed |');

  alice.push(WORK, { branch: 'feature/2-task-2', message: 'feat: search' });
  alice.edit(n, { body: description('12 passed') });
  await runs();
  expect([check(n)?.title, report(n)]).toEqual(['Passed', expect.stringContaining('addressed')]);

  const { headSha } = repo.pull(n);
  repo.reportCi(headSha, 'test', 'failure');
  github.webhooks.take();
  await runAction(github, 'workflow_run', {
    action: 'completed',
    workflow_run: { head_sha: headSha, pull_requests: [] },
  });
  expect(check(n)?.title).toBe('Fix the CI that failed on this commit. 1 thing to fix: evidence');

  alice.close(n);
  await runs();
  expect(status(2)).toBe('status:ready');
});

it("fails its own job where a fork's read-only token cannot write the check", async () => {
  const scene = await withWorkflow();
  const { github, eve } = scene;
  await runAction(github, 'schedule');
  const number = pulls(scene).propose({ 'a.ts': 'export {};' }, { by: eve, fork: true, body: '' });
  const permissions = {
    checks: 'read',
    contents: 'read',
    issues: 'read',
    pull_requests: 'read',
    statuses: 'read',
  };
  const env = { 'INPUT_GITHUB-TOKEN': github.tokenFor('github-actions[bot]', { permissions }) };
  const { status, log } = await runAction(
    github,
    'pull_request',
    { action: 'opened', pull_request: { number } },
    env,
  );
  expect([status, log]).toEqual([
    1,
    expect.stringContaining(
      '::error::Add the tests that you ran, and their results, to the description. 1 thing to fix: evidence',
    ),
  ]);
});

it("runs the check again when a blocker that only the pull request's spec names closes", async () => {
  const scene = await withWorkflow();
  const { github, alice, task, runs, later } = scene;
  const { propose, results } = pulls(scene);
  const [blocker] = [task(), task()];
  await runAction(github, 'schedule');
  later();
  const n = propose(
    { [SPEC]: `${SPEC_TEXT}\n## Dependencies\n\n- #1\n`, ...WORK },
    { branch: 'work', body: description('12 passed') },
  );
  github.webhooks.take();
  await runAction(github, 'pull_request_target', { action: 'opened', pull_request: { number: n } });
  expect(results(n).dependencies).toBe('failed');
  alice.close(blocker);
  await runs();
  expect(results(n).dependencies).toBe('passed');
});

it('waits out the grace period of a new issue, also on its first run ever', async () => {
  const { alice, runs, labels } = await withWorkflow('labels:\n  grace_seconds: 1');
  const n = alice.open({ title: 'Bare' });
  await runs();
  expect(labels(n)).toEqual(['needs-triage']);
});

it('picks up native links on its schedule, and writes nothing in a dry run', async () => {
  const { github, alice, task, status } = await withWorkflow();
  alice.addBlocker(task(), task());
  const dry = await runAction(github, 'schedule', {}, { 'INPUT_DRY-RUN': 'True' });
  expect(dry.summary).toContain('#1: add `status:blocked`');
  expect(github.writes()).toEqual([]);
  await runAction(github, 'workflow_dispatch');
  expect(status(1)).toBe('status:blocked');
});

it('fails on a bad configuration, with an annotation and one report', async () => {
  const { github, repo } = await withWorkflow('\nlabel: {}');
  await runAction(github, 'schedule');
  const { status, log } = await runAction(github, 'schedule');
  expect([status, repo.issues(), github.writes().length]).toEqual([1, [1], 1]);
  expect(log).toContain(
    '::error file=.github/signalbox.yml,line=2::"label" is not a setting. Did you mean "labels"?',
  );
});

it('asks GitHub nothing for a comment without a command', async () => {
  const { github, alice, task, runs } = await withWorkflow();
  const n = task();
  github.webhooks.take();
  alice.comment(n, 'Either/or.');
  expect(await runs()).toMatchObject([{ status: 0, outputs: { changes: '0' } }]);
  expect(github.requests).toEqual([]);
});

it('lets no label pass for a workflow command', async () => {
  const { github, alice, task, later } = await withWorkflow('labels:\n  triage: "##[error]x"');
  await runAction(github, 'schedule');
  later();
  alice.edit(task('', []), { title: '\n::set-output name=next::9' });
  later();
  const { log } = await runAction(github, 'schedule');
  expect(log).toContain('error]x');
  expect(log).not.toMatch(/##\[|^::/m);
});
