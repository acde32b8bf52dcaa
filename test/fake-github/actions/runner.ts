import { parse } from 'yaml';
import type { Delivery, FakeGitHub, FakeRepo, Permissions } from '../index.ts';
import { ACTIONS_LOGIN } from '../state/app.ts';
import { holds, interpolate, passesFilter, workflowErrors } from './workflow-file.ts';

type Event = Pick<Delivery, 'name' | 'payload'>;

export interface Step {
  uses?: string;
  run?: string;
  with?: Record<string, string>;
}

export interface Job {
  workflow: string;
  event: Event;
  /** The commit that the workflow's file was read from, and that a checkout takes unless it names another. */
  commit: string;
  permissions: Permissions;
  /** With their expressions filled in. */
  steps: Step[];
  conclusion: 'success' | 'failure' | 'skipped' | 'cancelled';
}

interface Run {
  jobs: (Job & { name: string; group?: string; hasQueue: boolean })[];
  workflow: string;
  event: Event;
}

const DEFAULT_PULL_TYPES = ['opened', 'synchronize', 'reopened'];

const isFromFork = ({ pull_request: pull }: Event['payload']) =>
  !!pull && pull.head.repo.id !== pull.base.repo.id;

/**
 * GitHub Actions for a repository that was created as installed, so that it has events. It starts what the
 * workflow files ask for, and `perform` says whether a job's steps succeed.
 */
export function actionsIn(github: FakeGitHub, repo: FakeRepo, perform: (job: Job) => Promise<boolean>) {
  let repository: Event['payload'];

  function commitOf({ name, payload }: Event): string {
    if (name === 'pull_request')
      return payload.pull_request.merged ? repo.head() : payload.pull_request.head.sha;
    return name === 'push' ? payload.after : (payload.merge_group?.head_sha ?? repo.head());
  }

  async function runsOf(event: Event): Promise<Run[]> {
    const commit = commitOf(event);
    const runs: Run[] = [];
    for (const [path, bytes] of repo.files(commit)) {
      if (!/^\.github\/workflows\/[^/]+\.ya?ml$/.test(path)) continue;
      const errors = await workflowErrors(path, `${bytes}`);
      if (errors.length > 0) throw new Error(errors.join('\n'));
      const file = parse(`${bytes}`);
      if (!isSubscribed(file.on, event)) continue;
      if (event.name === 'pull_request_target' && !repository.private)
        throw new Error('pull_request_target is not allowed in this repository.');
      runs.push({ workflow: file.name ?? path, event, jobs: jobsOf(file, file.name ?? path, event, commit) });
    }
    return runs;
  }

  function jobsOf(file, workflow: string, event: Event, commit: string): Run['jobs'] {
    const { name, payload } = event;
    const ref =
      name === 'push'
        ? payload.ref
        : name === 'pull_request'
          ? `refs/pull/${payload.number}/merge`
          : 'refs/heads/main';
    const context = {
      event_name: name,
      event: payload,
      actor: payload.sender.login,
      repository: repo.fullName,
      ref,
      ref_name: ref.replace(/^refs\/\w+\//, ''),
    };
    const isReadOnly = name === 'pull_request' && isFromFork(payload);
    return Object.entries(file.jobs).map(([id, job]) => {
      const asked = Object.entries(job.permissions ?? file.permissions ?? { contents: 'read' });
      return {
        name: job.name ?? id,
        workflow,
        event,
        commit,
        permissions: Object.fromEntries(
          asked.map(([scope, level]) => [scope.replace('-', '_'), isReadOnly ? 'read' : level]),
        ),
        steps: JSON.parse(JSON.stringify(job.steps), (_, value) =>
          typeof value === 'string' ? interpolate(value, context) : value,
        ),
        group: job.concurrency && interpolate(job.concurrency.group, context),
        hasQueue: job.concurrency?.queue === 'max',
        conclusion: holds(job.if, context) ? 'success' : 'skipped',
      };
    });
  }

  async function finish({ workflow, event, jobs }: Run): Promise<Event> {
    const { name, payload } = event;
    const pull = payload.pull_request;
    const head = pull?.head.sha ?? commitOf(event);
    for (const job of jobs) {
      if (job.conclusion === 'success' && !(await perform(job))) job.conclusion = 'failure';
      repo.reportCi(head, job.name, job.conclusion);
    }
    const workflow_run = {
      name: workflow,
      event: name,
      head_sha: head,
      head_branch: pull?.head.ref ?? (name === 'push' ? payload.ref.replace('refs/heads/', '') : 'main'),
      conclusion: ['failure', 'cancelled', 'success', 'skipped'].find((each) =>
        jobs.some(({ conclusion }) => conclusion === each),
      ),
      pull_requests: pull && !isFromFork(payload) ? [{ number: pull.number }] : [],
    };
    return {
      name: 'workflow_run',
      payload: { action: 'completed', workflow_run, repository, sender: payload.sender },
    };
  }

  /** Runs all that the events so far start, as if they came at once, and whatever follows. Returns the jobs. */
  async function settle(own: Event[] = []): Promise<Job[]> {
    repo.syncFromGit();
    const deliveries = github.webhooks.take();
    repository = deliveries.at(-1)?.payload.repository ?? repository;
    const all: Job[] = [];
    let events = [...deliveries.flatMap(asActionsSeesIt), ...own];
    while (events.length > 0) {
      const runs = (await Promise.all(events.map(runsOf))).flat();
      cancelWaiting(runs.flatMap(({ jobs }) => jobs));
      events = [];
      for (const run of runs) events.push(await finish(run));
      all.push(...runs.flatMap(({ jobs }) => jobs));
    }
    // Neither what a workflow's token did nor the end of an Actions job starts a run.
    github.webhooks.take();
    return all;
  }

  return {
    settle,
    onSchedule: () => settle([{ name: 'schedule', payload: { repository, sender: { login: repo.owner } } }]),
  };
}

function asActionsSeesIt({ name, payload }: Event): Event[] {
  if (payload.sender.login === ACTIONS_LOGIN || (name === 'push' && payload.deleted)) return [];
  if (name === 'pull_request') return [name, 'pull_request_target'].map((each) => ({ name: each, payload }));
  if (name !== 'push') return [{ name, payload }];
  const commits = payload.commits.map(({ added, modified, removed, ...commit }) => commit);
  return [{ name, payload: { ...payload, commits } }];
}

function isSubscribed(on, { name, payload }: Event): boolean {
  const events =
    typeof on === 'string' || Array.isArray(on)
      ? Object.fromEntries([on].flat().map((each) => [each, null]))
      : on;
  if (!(name in events)) return false;
  const {
    types = name.startsWith('pull_request') ? DEFAULT_PULL_TYPES : undefined,
    branches,
    workflows,
  } = events[name] ?? {};
  const branch = payload.pull_request?.base.ref ?? payload.ref?.replace('refs/heads/', '');
  return (
    (types?.includes(payload.action) ?? true) &&
    passesFilter(branches, branch) &&
    passesFilter(workflows, payload.workflow_run?.name)
  );
}

/** Without a queue, a group has room for the job that runs and the newest that waits. */
function cancelWaiting(jobs: Run['jobs']): void {
  const started = jobs.filter(
    ({ group, hasQueue, conclusion }) => group && !hasQueue && conclusion !== 'skipped',
  );
  for (const job of started) {
    const waiting = started.filter(({ group }) => group === job.group).slice(1, -1);
    if (waiting.includes(job)) job.conclusion = 'cancelled';
  }
}
