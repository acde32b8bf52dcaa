import { type Claim, isHeldBy } from '../agents/claim.ts';
import type { Issue } from '../backlog/issue.ts';
import { InputError, messageOf, Refusal } from '../errors.ts';
import { claimIssue, releaseClaim, renewClaims } from './claims.ts';
import type { Desk } from './desk.ts';

export type Undo = () => Promise<unknown>;

/** An issue's worktree. */
export interface Place {
  path: string;
  env: Record<string, string>;
  /** A new branch, a new worktree on an existing branch, or a worktree that was there. */
  origin: 'new' | 'continued' | 'reused';
  isReady: boolean;
  notes: string[];
  /** Copies the ignored files and writes the variables. Returns what it skipped. */
  furnish(): Promise<string[]>;
  markReady(): void;
  agent(): string | undefined;
}

export interface Workshop {
  base: { branch: string; commit: string };
  /** The branch that the issue has, or else the name for a new one. */
  branchFor(issue: Issue): string;
  /** Adds to `undo` as it goes, so that a failure halfway can be taken back. */
  open(request: { number: number; branch: string; agent: string }, undo: Undo[]): Promise<Place>;
}

export interface Site {
  desk: Desk;
  workshop: Workshop;
  /** Aborted when the user interrupts. */
  signal: AbortSignal;
  /** Runs one of the user's commands in a worktree, and gives its exit code. */
  run(command: string, started: Started): Promise<number>;
  /** Builds the issue's context, and leaves it where the worktree's agent can read it. */
  brief(started: Started): Promise<Briefing>;
  /** Repeats a task until the returned function is called, which waits for one under way. */
  every(ms: number, task: () => Promise<void>): () => Promise<void>;
  tell(job: Job, message: string): void;
}

export interface StartRequest {
  number?: number;
  agent: string;
  files?: string[];
  ttl?: number;
  component?: string;
  force?: boolean;
}

/** A claim on its way to a worktree. Its lease is renewed until `stopRenewing`. */
export interface Job {
  claim: Claim;
  issue: Issue;
  isNew: boolean;
  isLost: boolean;
  stopRenewing(): Promise<void>;
}

export interface Briefing {
  markdown: string;
  path: string;
}

export interface Started {
  job: Job;
  branch: string;
  place: Place;
  /** For commands that run there. */
  variables: Record<string, string>;
  /** Absent if it could not be built. */
  briefing?: Briefing;
}

const RENEWALS_PER_LEASE = 3;

export async function claimJob(site: Site, request: StartRequest): Promise<Job> {
  const { desk, workshop } = site;
  site.signal.throwIfAborted();
  const claimed = await claimIssue(desk, {
    ...request,
    base: workshop.base.commit,
    branchFor: workshop.branchFor,
  });
  const job: Job = {
    ...claimed,
    isLost: false,
    stopRenewing: site.every(claimed.claim.ttl / RENEWALS_PER_LEASE, () => renew(site, job)),
  };
  return job;
}

/** One job for each agent, while issues are ready. Rejects if there is none, or holds nothing if it fails. */
export async function claimJobs(
  site: Site,
  request: Omit<StartRequest, 'agent'>,
  agents: readonly string[],
): Promise<Job[]> {
  const jobs: Job[] = [];
  try {
    for (const agent of agents) jobs.push(await claimJob(site, { ...request, agent }));
  } catch (error) {
    if (error instanceof Refusal && jobs.length > 0 && !site.signal.aborted) return jobs;
    for (const job of jobs) await rollBack(site, job, []);
    throw error;
  }
  return jobs;
}

/** Gives the job its worktree, or takes back all that was made for it. `handOver` is the last step. */
export async function prepare(
  site: Site,
  job: Job,
  handOver?: (started: Started) => Promise<void>,
): Promise<Started> {
  const { number, agent } = job.claim;
  const branch = site.workshop.branchFor(job.issue);
  const undo: Undo[] = [];
  let place: Place | undefined;
  try {
    site.signal.throwIfAborted();
    place = await site.workshop.open({ number, branch, agent }, undo);
    for (const note of place.notes) site.tell(job, note);
    const variables = { ...place.env, SIGNALBOX_AGENT: agent, SIGNALBOX_ISSUE: String(number) };
    const started: Started = { job, branch, place, variables };
    if (!place.isReady) await setUp(site, started);
    await brief(site, started);
    site.signal.throwIfAborted();
    if (job.isLost) throw new Refusal(`The claim on #${number} was lost during setup.`);
    await handOver?.(started);
    return started;
  } catch (error) {
    // Whoever took over a lost claim in this clone now works in that worktree.
    const user = place?.agent();
    await rollBack(site, job, user === undefined || isHeldBy(job.claim, user) ? undo : []);
    throw site.signal.aborted ? site.signal.reason : error;
  }
}

/** Runs an agent to its end. One that fails gives its issue back; its worktree may hold work, and stays. */
export async function runAgent(site: Site, started: Started, command: string): Promise<number> {
  let exitCode = 1;
  try {
    exitCode = await site.run(command, started);
    return exitCode;
  } finally {
    await started.job.stopRenewing();
    if (exitCode !== 0) await release(site, started.job);
  }
}

async function setUp(site: Site, started: Started): Promise<void> {
  const { job, place } = started;
  const { setup } = site.desk.config.worktrees;
  for (const note of await place.furnish()) site.tell(job, note);
  site.signal.throwIfAborted();
  if (setup) {
    site.tell(job, `$ ${setup}`);
    const exitCode = await site.run(setup, started);
    if (exitCode !== 0) {
      throw new InputError(
        `The setup command exited with ${exitCode}, so #${job.claim.number} was not started. Check worktrees.setup.`,
      );
    }
  }
  place.markReady();
}

/** The work can begin without its context, so a failure here undoes nothing. */
async function brief(site: Site, started: Started): Promise<void> {
  const { job, variables } = started;
  site.signal.throwIfAborted();
  try {
    started.briefing = await site.brief(started);
  } catch (error) {
    site.tell(
      job,
      `Started without its context; try signalbox context ${job.claim.number}. ${messageOf(error)}`,
    );
  }
  // Set even when empty, or an agent that was launched by another would inherit that one's file.
  variables.SIGNALBOX_CONTEXT = started.briefing?.path ?? '';
}

async function renew(site: Site, job: Job): Promise<void> {
  if (job.isLost) return;
  const { number, agent } = job.claim;
  try {
    const [renewed] = await renewClaims(site.desk, { agent, number });
    job.claim = renewed ?? job.claim;
    job.isLost = !renewed;
  } catch (error) {
    job.isLost = error instanceof Refusal;
    if (!job.isLost) site.tell(job, `The lease could not be renewed this time: ${messageOf(error)}`);
  }
  if (job.isLost) site.tell(job, `${agent} no longer holds #${number}.`);
}

async function rollBack(site: Site, job: Job, undo: readonly Undo[]): Promise<void> {
  try {
    for (const step of undo.toReversed()) await step();
  } catch (error) {
    site.tell(job, `Not everything could be taken back: ${messageOf(error)}`);
  }
  await job.stopRenewing();
  if (job.isNew) await release(site, job);
}

async function release(site: Site, job: Job): Promise<void> {
  const { number, agent } = job.claim;
  try {
    await releaseClaim(site.desk, { number, agent });
  } catch (error) {
    if (!(error instanceof Refusal))
      site.tell(job, `#${number} stays claimed until its lease ends: ${messageOf(error)}`);
  }
}
