import type { FakeGitHub, FakeRepo } from '../fake-github/index.ts';
import { runAction } from './action.ts';
import { fillBacklog } from './large.ts';
import { evidence } from './pulls.ts';
import { WELL_LABELLED } from './team.ts';

const HOUR_MS = 3_600_000;
const AUTHORS = ['alice', 'tom', 'ann', 'bob', 'eve'];

export const BUSY_REPO = {
  installed: false,
  roles: { alice: 'admin', tom: 'triage', ann: 'write', bob: 'write' },
  files: { '.github/signalbox.yml': 'version: 1' },
} as const;

/**
 * A team at work since it installed the Action, and all of it settled: 250 open issues with comments, edits and
 * dependencies, 15 closed by merges, and 60 open pull requests with two commits, CI results and a verdict.
 * The configuration has been edited since, and there are a spec, a release and a claim. `unrelated` is one
 * of the issues, which nothing names.
 */
export async function busyRepository(github: FakeGitHub, repo: FakeRepo, folder?: string) {
  const alice = repo.as('alice');
  const run = async (name: string, payload: object = {}) => {
    github.clock.advance(60_000);
    github.clearRequests();
    const { status, log, outputs } = await runAction(github, name, payload, {}, folder);
    if (status !== 0) throw new Error(log);
    return { requests: [...github.requests], changes: Number(outputs.changes) };
  };
  await run('workflow_dispatch');
  github.clock.advance(HOUR_MS);
  alice.push({ '.github/signalbox.yml': 'version: 1\nreport:\n  agents: 4\n' });

  fillBacklog(repo, 174, { linked: true, authors: AUTHORS });
  for (let number = 3; number <= 174; number += 3) repo.as('ann').comment(number, 'I can reproduce this.');
  for (let number = 10; number <= 174; number += 7)
    alice.edit(number, { body: `${repo.issue(number).body}\n\nOne more thought.` });
  const task = (body = '') => alice.open({ title: 'Some work', body, labels: WELL_LABELLED });
  const unrelated = task();
  const pulls: number[] = [];
  const waits: { pull: number; blocker: number }[] = [];
  for (let index = 0; index < 75; index++) {
    const isMerged = index < 15;
    // One in ten waits, one in ten is a draft that shares a file with the one before, and one in seven fails CI.
    const blocker = !isMerged && index % 10 === 0 ? index : undefined;
    const issue = task(blocker ? `Depends on #${blocker}` : '');
    const draft = !isMerged && index % 10 === 7;
    const branch = `feature/${issue}-some-work`;
    const author = repo.as(index % 2 ? 'ann' : 'bob');
    for (const step of [1, 2]) {
      const file = `src/part-${draft ? index - 1 : index}.ts`;
      const sha = author.push(
        { [file]: `export const step = ${step};\n` },
        { branch, message: 'feat: go on' },
      );
      repo.reportCi(sha, 'test', index % 7 === 6 ? 'failure' : 'success');
      repo.reportStatus(sha, 'preview', 'success');
    }
    const pull = author.openPull({
      title: 'feat: some work',
      body: `Closes #${issue}\n\n${evidence()}`,
      head: branch,
      draft,
    });
    alice.comment(pull, 'Looking at it.');
    if (isMerged) alice.merge(pull);
    else pulls.push(pull);
    if (blocker) waits.push({ pull, blocker });
  }
  for (let made = 0; made < 14; made++) task();
  alice.push({ 'docs/specs/feature-2-task-2.md': '# Task 2\n' });
  alice.release('v1');
  alice.comment(task(), '/claim for 7d');
  // The write budget can spread this over several runs.
  while ((await run('schedule')).changes > 0) github.clock.advance(HOUR_MS);
  // The fake makes webhooks only where the App is installed.
  repo.install();

  /** Runs the Action on the webhook of what `act` does. */
  const onEvent = (act: () => unknown) => {
    github.webhooks.take();
    act();
    const [{ name, payload }] = github.webhooks.take();
    return run(name, payload);
  };
  return { run, onEvent, unrelated, pulls, waits };
}
