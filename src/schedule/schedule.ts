import type { Issue } from '../backlog/issue.ts';
import type { Ref } from '../backlog/ref.ts';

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

export interface Schedule {
  agents: number;
  /** By start, then by agent. */
  slots: Slot[];
  /** Work that can run together. */
  waves: Issue[][];
  /** When the last slot ends. */
  days: number;
  /** The longest chain of work, first step first. */
  criticalPath: { refs: Ref[]; days: number };
  epics: EpicEstimate[];
  /** More agents than this do not shorten the schedule. */
  usefulAgents: number;
  /** `reason` is plain text. */
  unscheduled: { issue: Issue; reason: string }[];
}
