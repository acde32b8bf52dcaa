import type { Issue } from '../backlog/issue.ts';
import type { Ref } from '../tracker/ref.ts';

/** One issue's place in a schedule. Times are days from now. */
export interface Slot {
  issue: Issue;
  /** From 1. */
  agent: number;
  start: number;
  end: number;
  /** Who has it already, for work in progress. */
  holder: string | undefined;
  isUnderWay: boolean;
  isOnCriticalPath: boolean;
}

export interface EpicEstimate {
  issue: Issue;
  /** Undefined when some of its work cannot be scheduled. */
  end: number | undefined;
}

export type ObstacleKind =
  'cycle' | 'on_hold' | 'not_work' | 'pull_request' | 'other_repository' | 'stuck_blocker';

/** Why work has no place in a schedule. */
export interface Obstacle {
  /** What is wrong with `cause`. */
  kind: ObstacleKind;
  /** The issue where a person has to act: this one, or one that it waits on however far up. */
  cause: Ref;
  /** Plain text that follows the issue's name, such as "is on hold". */
  reason: string;
}

export interface Unscheduled extends Obstacle {
  issue: Issue;
}

export interface Schedule {
  agents: number;
  /** By start, then by agent. */
  slots: Slot[];
  /** Rounds of work that can run together, each needing only the rounds before it. */
  waves: Issue[][];
  /** When the last slot ends. */
  days: number;
  /** The longest chain of work, first step first. */
  criticalPath: { refs: Ref[]; days: number };
  /** Every open parent, soonest first. */
  epics: EpicEstimate[];
  /** More agents than this do not shorten the schedule. */
  usefulAgents: number;
  /** The length with that many agents. */
  shortestDays: number;
  /** Causes first, then what waits on them. Parents are not work, and are not listed. */
  unscheduled: Unscheduled[];
}
