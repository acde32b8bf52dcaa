import type { Ref } from '../../core/tracker/ref.ts';
import type { Trigger } from '../../usecases/ports/trigger.ts';
import type { Scope } from './target.ts';
import type { Planned, Urgency, Work } from './work.ts';

/** The sole right to work on one repository. */
export interface RepoLock {
  /** What other replicas have looked at or changed since this one's last pass. */
  missed: Trigger | 'unknown' | undefined;
  /** Asked before each write. */
  isStillOurs(): Promise<boolean>;
}

export interface PassResult {
  /** What the next replica has to read again, beside what the work named. */
  touched: Trigger;
  hasWritten: boolean;
  /** A follow-up or a retry. */
  later?: Planned | undefined;
  /** One look that no event will ask for. It replaces the last; null cancels it, and nothing waits for it. */
  alarm?: Planned | null;
}

/** What every replica needs to hear, because each has its own memory. */
export type Notice =
  | { kind: 'state_changed'; ref: Ref }
  | { kind: 'gone'; scope: Scope }
  | { kind: 'gave_up'; repositoryId: number };

export interface QueueHandlers {
  /** Must not reject. */
  run(work: Work, lock: RepoLock): Promise<PassResult>;
  onNotice(notice: Notice): void;
  /** Work that was acknowledged may be gone. */
  onLoss(): void;
}

/** One pass at a time for each repository. Whatever arrives meanwhile is merged into the next. Nothing rejects. */
export interface Queue {
  readonly isReady: boolean;
  /** Waits `gatherMs` for more of the same burst, unless a pass is due sooner anyway. */
  add(work: Work, gatherMs?: number): Promise<void>;
  drop(scope: Scope): Promise<void>;
  /** Tells every replica, this one included. */
  announce(notice: Notice): Promise<void>;
  /** True for only one of the replicas that ask within `forMs`. */
  isFirstTo(task: string, forMs: number): Promise<boolean>;
  /** How many repositories are waiting for a slot. */
  depth(): Promise<Record<Urgency, number>>;
  /** Resolves when this process has nothing left to do. */
  idle(): Promise<void>;
  /** Finishes what nobody else would, and still takes work meanwhile. */
  drain(): Promise<void>;
  close(): Promise<void>;
}
