import { isLive } from '../../core/claims/claim.ts';
import { TrailNames } from '../../core/trail/names.ts';
import {
  type Candidate,
  type MergePlan,
  type MergeTrials,
  planMerges,
} from '../../core/worktrees/merge-order.ts';
import { unique } from '../../lib/collections.ts';
import { InputError } from '../../lib/errors.ts';
import type { CommandResult } from '../check/verify.ts';
import type { AgentSession } from '../claims/agent-session.ts';
import { readClaims } from '../claims/claims.ts';

/** Every pair is tried, so the work grows with the square. */
export const MAX_BRANCHES = 30;

/** A clone in which merges can be tried. */
export interface Merger extends MergeTrials {
  base: { branch: string; commit: string };
  /** Local and remote ones, by name. */
  branches: string[];
  fetch(names: readonly string[]): Promise<void>;
  /** The local copy, unless the pushed one is ahead of it. */
  read(name: string): Promise<Candidate & { isRelated: boolean; hasDiverged: boolean }>;
  isMerged(branch: Candidate): Promise<boolean>;
  /** Refuses a branch that is somebody's work. Otherwise gives the means to write it. */
  reserve(name: string): Promise<(commit: string) => Promise<void>>;
}

export interface TestRun {
  hasPassed: boolean;
  results: CommandResult[];
}

export interface IntegrationRequest {
  /** None stands for the active ones. */
  branches: readonly string[];
  /** The integration branch to build. */
  build: string | undefined;
  test: ((commit: string) => Promise<TestRun>) | undefined;
  tell(message: string): void;
}

export interface Integration extends MergePlan {
  branches: Candidate[];
  skipped: { branch: string; reason: 'merged' | 'unrelated' | 'over_limit' }[];
  hasConflicts: boolean;
  test: TestRun | undefined;
}

export async function integrate(
  session: AgentSession,
  merger: Merger,
  request: IntegrationRequest,
): Promise<Integration> {
  const named = unique(request.branches);
  if (named.length > MAX_BRANCHES) throw new InputError(`Name at most ${MAX_BRANCHES} branches.`);
  const write = request.build === undefined ? undefined : await merger.reserve(request.build);
  const names =
    named.length > 0
      ? named
      : (await activeBranches(session, merger)).filter((name) => name !== request.build);
  await merger.fetch(names);

  const branches: Candidate[] = [];
  const skipped: Integration['skipped'] = [];
  for (const name of names) {
    const branch = await merger.read(name);
    if (branch.ahead === 0 && named.length === 0) continue;
    if (!branch.isRelated) skipped.push({ branch: name, reason: 'unrelated' });
    else if (branches.length === MAX_BRANCHES) skipped.push({ branch: name, reason: 'over_limit' });
    else if (await merger.isMerged(branch)) skipped.push({ branch: name, reason: 'merged' });
    else {
      if (branch.hasDiverged)
        request.tell(`${name} has diverged from what was pushed. The local copy is used.`);
      branches.push(branch);
    }
  }

  const plan = await planMerges(merger.base.commit, branches, merger);
  await write?.(plan.commit);
  const hasConflicts = plan.baseConflicts.length + plan.pairs.length + plan.leftOut.length > 0;
  return { ...plan, branches, skipped, hasConflicts, test: await request.test?.(plan.commit) };
}

/** Those of live claims come first, so that the limit cuts the others. */
async function activeBranches(session: AgentSession, { branches, base }: Merger): Promise<string[]> {
  const names = new TrailNames(session.config.trail);
  const live = (await readClaims(session)).filter((claim) => isLive(claim, session.now()));
  const isClaimed = (name: string): boolean =>
    live.some(({ branch, number }) => branch === name || number === names.likelyIssueOf(name, live));
  return branches
    .filter((name) => name !== base.branch && (isClaimed(name) || names.likelyIssueOf(name) !== undefined))
    .sort(
      (a, b) => Number(isClaimed(b)) - Number(isClaimed(a)) || a.localeCompare(b, 'en', { numeric: true }),
    );
}
