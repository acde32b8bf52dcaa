import { unique } from '../../lib/collections.ts';
import { bounded, mergeTriggers, type Trigger } from '../../usecases/ports/trigger.ts';
import type { Target } from './target.ts';

/** Most urgent first. */
export const URGENCIES = ['command', 'event', 'sweep'] as const;
export type Urgency = (typeof URGENCIES)[number];

/** Passes at once in one process. Each urgency has its own, so that no amount of one holds up another. */
export const SLOTS: Record<Urgency, number> = { command: 4, event: 8, sweep: 4 };

const MAX_DELIVERIES = 10;

/** What one repository is waiting for. */
export interface Work {
  target: Target;
  cause: Trigger;
  urgency: Urgency;
  /** The owner's defaults have changed, so its other repositories need a sweep. */
  isForOwner: boolean;
  /** The latest webhooks behind it, for the log. */
  deliveries: string[];
  /** Passes that GitHub has failed so far. */
  failures: number;
  queuedAt: number;
}

/** Work that waits for its time. */
export interface Planned {
  work: Work;
  dueAt: number;
}

export function workOn(target: Target, cause: Trigger, urgency: Urgency, rest: Partial<Work> = {}): Work {
  const usual = { isForOwner: false, deliveries: [], failures: 0, queuedAt: Date.now() };
  return { target, cause: bounded(cause), urgency, ...usual, ...rest };
}

export function moreUrgent(a: Urgency, b: Urgency): Urgency {
  return URGENCIES.indexOf(a) <= URGENCIES.indexOf(b) ? a : b;
}

/** Of one repository, and at least one. */
export function mergeWork(all: Work[]): Work {
  return {
    target: all.map(({ target }) => target).reduce((a, b) => (a.seenAt > b.seenAt ? a : b)),
    cause: bounded(mergeTriggers(all.map(({ cause }) => cause))),
    urgency: all.map(({ urgency }) => urgency).reduce(moreUrgent),
    isForOwner: all.some(({ isForOwner }) => isForOwner),
    deliveries: unique(all.flatMap(({ deliveries }) => deliveries)).slice(-MAX_DELIVERIES),
    // New work gets every retry, and takes the old along.
    failures: all.reduce((least, { failures }) => Math.min(least, failures), Number.POSITIVE_INFINITY),
    queuedAt: all.reduce((first, { queuedAt }) => Math.min(first, queuedAt), Number.POSITIVE_INFINITY),
  };
}

/** A repository has one plan, at the earliest time asked for. A pass plans again whatever came too early. */
export function mergePlans(earlier: Planned | undefined, next: Planned): Planned {
  const dueAt = Math.min(next.dueAt, earlier?.dueAt ?? next.dueAt);
  return {
    work: { ...mergeWork(earlier ? [earlier.work, next.work] : [next.work]), queuedAt: dueAt },
    dueAt,
  };
}
