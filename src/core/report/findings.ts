import type { Backlog } from '../backlog/backlog.ts';
import type { DatedEvent } from '../claims/ledger.ts';
import type { Contradiction } from '../notes/contradictions.ts';
import type { NoteProblem } from '../notes/note.ts';
import { isBot } from '../tracker/accounts.ts';
import { localRef, type Ref } from '../tracker/ref.ts';
import type { Pull } from '../trail/pull.ts';

/** The last thing that moved a pull request's review along. */
export interface ReviewStep {
  kind: 'ready' | 'approved' | 'changes_requested' | 'commented';
  at: number;
}

export interface StuckPull {
  pull: Pull;
  step: ReviewStep;
}

/** A spec or a branch that leads to no issue. `ref` is the one that it names in vain. */
export interface Stray {
  name: string;
  ref: Ref | undefined;
}

export interface ExpiredLease {
  ref: Ref;
  agent: string;
  at: number;
}

/** What a report knows beyond the backlog. */
export interface ReportFindings {
  openPulls: ReadonlyMap<Ref, number[]>;
  stuckPulls: StuckPull[];
  mergedButOpen: { ref: Ref; pull: Pull }[];
  /** The last claim on each of these issues expired. */
  expiredLeases: ExpiredLease[];
  straySpecs: Stray[];
  strayBranches: Stray[];
  contradictions: Contradiction[];
  noteProblems: NoteProblem[];
}

/** A review that its author leaves, as by answering a comment, is no review. */
export function lastReviewStep(pull: Pull, steps: readonly (ReviewStep & { by: string })[]): ReviewStep {
  const counted = steps.filter(({ kind, by }) => kind === 'ready' || (by !== pull.author && !isBot(by)));
  const { kind, at } = counted.toSorted((a, b) => a.at - b.at).at(-1) ?? {
    kind: 'ready',
    at: pull.createdAt,
  };
  return { kind, at };
}

/** Claims that expired on issues which are still there for the taking. `events` are the ledger's, oldest first. */
export function findExpiredLeases(backlog: Backlog, events: readonly DatedEvent[]): ExpiredLease[] {
  const expiredLeases = new Map<Ref, ExpiredLease>();
  for (const { type, number, agent, at } of events) {
    const ref = localRef(number);
    if (type === 'expired') expiredLeases.set(ref, { ref, agent, at });
    else expiredLeases.delete(ref);
  }
  for (const [ref, { claim, isLive }] of backlog.snapshot.leases) {
    if (isLive) expiredLeases.delete(ref);
    else expiredLeases.set(ref, { ref, agent: claim.agent, at: claim.expiresAt });
  }
  return [...expiredLeases.values()].filter(({ ref }) => {
    const issue = backlog.issue(ref);
    return issue !== undefined && backlog.readinessOf(issue) !== 'taken';
  });
}
