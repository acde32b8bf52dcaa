import { FairQueue } from './fair-queue.ts';
import { PendingWork } from './pending-work.ts';
import type { Notice, Queue, QueueHandlers, RepoLock } from './queue.ts';
import { isWithin, type Scope } from './target.ts';
import { mergePlans, type Planned, SLOTS, URGENCIES, type Urgency, type Work } from './work.ts';

/** Enough for a new issue's grace period, and within the ten seconds that Docker gives. */
const MAX_DRAIN_WAIT_MS = 7000;

const UNCONTESTED: RepoLock = { missed: undefined, isStillOurs: async () => true };

type Timers = Map<number, Planned & { timer: NodeJS.Timeout }>;

/** The queue of an App with one process. What it loses by stopping, the next start's sweep finds. */
export class MemoryQueue implements Queue {
  readonly isReady = true;
  readonly #handlers: QueueHandlers;
  readonly #lines: Record<Urgency, FairQueue<number>> = {
    command: new FairQueue(SLOTS.command),
    event: new FairQueue(SLOTS.event),
    sweep: new FairQueue(SLOTS.sweep),
  };
  // All by repository id.
  readonly #waiting = new Map<number, PendingWork>();
  readonly #gathering = new Map<number, NodeJS.Timeout>();
  readonly #running = new Set<number>();
  readonly #later: Timers = new Map();
  readonly #alarms: Timers = new Map();
  readonly #onIdle: (() => void)[] = [];
  #isDraining = false;

  constructor(handlers: QueueHandlers) {
    this.#handlers = handlers;
  }

  async add(work: Work, gatherMs = 0): Promise<void> {
    if (this.#isDraining && work.urgency === 'sweep') return this.#startPasses();
    const id = work.target.repositoryId;
    const pending = this.#waiting.get(id);
    this.#waiting.set(id, pending?.add(work) ?? new PendingWork(work));
    if (gatherMs === 0 || this.#isDraining) this.#stopGathering(id);
    else if (!pending) {
      const gathered = (): void => {
        this.#stopGathering(id);
        this.#enqueue(id);
      };
      this.#gathering.set(id, setTimeout(gathered, gatherMs));
    }
    this.#enqueue(id);
  }

  async drop(scope: Scope): Promise<void> {
    for (const [id, { target }] of this.#waiting) if (isWithin(target, scope)) this.#discard(id);
    for (const timers of [this.#later, this.#alarms])
      for (const [id, { work }] of timers) if (isWithin(work.target, scope)) cancel(timers, id);
    this.#startPasses();
  }

  async announce(notice: Notice): Promise<void> {
    this.#handlers.onNotice(notice);
  }

  async isFirstTo(): Promise<boolean> {
    return true;
  }

  async depth(): Promise<Record<Urgency, number>> {
    const { command, event, sweep } = this.#lines;
    return { command: command.length, event: event.length, sweep: sweep.length };
  }

  idle(): Promise<void> {
    return new Promise((resolve) => {
      this.#onIdle.push(resolve);
      this.#startPasses();
    });
  }

  /** Finishes what webhooks have asked for. Sweeps and what is planned for much later are left. */
  drain(): Promise<void> {
    this.#isDraining = true;
    for (const id of this.#alarms.keys()) cancel(this.#alarms, id);
    for (const [id, plan] of this.#later) if (this.#isTooLate(plan)) cancel(this.#later, id);
    for (const [id, { urgency }] of this.#waiting) if (urgency === 'sweep') this.#discard(id);
    for (const id of [...this.#gathering.keys()]) {
      this.#stopGathering(id);
      this.#enqueue(id);
    }
    return this.idle();
  }

  close(): Promise<void> {
    return this.drain();
  }

  #isTooLate({ dueAt }: Planned): boolean {
    return this.#isDraining && dueAt - Date.now() > MAX_DRAIN_WAIT_MS;
  }

  #discard(id: number): void {
    this.#stopGathering(id);
    this.#waiting.delete(id);
    for (const urgency of URGENCIES) this.#lines[urgency].leave(id);
  }

  #stopGathering(id: number): void {
    clearTimeout(this.#gathering.get(id));
    this.#gathering.delete(id);
  }

  #enqueue(id: number): void {
    const pending = this.#waiting.get(id);
    if (pending && !this.#running.has(id) && !this.#gathering.has(id)) {
      for (const urgency of URGENCIES) if (urgency !== pending.urgency) this.#lines[urgency].leave(id);
      this.#lines[pending.urgency].join(pending.target.installationId, id);
    }
    this.#startPasses();
  }

  #startPasses(): void {
    for (const urgency of URGENCIES) {
      const line = this.#lines[urgency];
      for (let slot = line.take(); slot; slot = line.take()) void this.#pass(slot.item, slot.release);
    }
    if (this.#waiting.size + this.#running.size + this.#later.size === 0)
      for (const resolve of this.#onIdle.splice(0)) resolve();
  }

  async #pass(id: number, release: () => void): Promise<void> {
    const work = this.#waiting.get(id)?.merged();
    this.#waiting.delete(id);
    this.#running.add(id);
    const { later, alarm } = work ? await this.#handlers.run(work, UNCONTESTED) : {};
    if (later && !this.#isTooLate(later)) this.#plan(this.#later, id, mergePlans(this.#later.get(id), later));
    if (alarm === null) cancel(this.#alarms, id);
    else if (alarm && !this.#isDraining) this.#plan(this.#alarms, id, alarm);
    this.#running.delete(id);
    release();
    this.#enqueue(id);
  }

  #plan(timers: Timers, id: number, plan: Planned): void {
    cancel(timers, id);
    const timer = setTimeout(
      () => {
        timers.delete(id);
        void this.add(plan.work);
      },
      Math.max(plan.dueAt - Date.now(), 0),
    );
    timers.set(id, { ...plan, timer });
  }
}

function cancel(timers: Timers, id: number): void {
  clearTimeout(timers.get(id)?.timer);
  timers.delete(id);
}
