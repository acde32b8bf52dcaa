import { createHash } from 'node:crypto';
import { isWithin, type Scope, type Target } from '../../adapters/queue/target.ts';

export interface SweepSchedulerOptions {
  /** Undefined leaves only the sweeps that are asked for. */
  intervalMs: number | undefined;
  retryDelaysMs: number[];
  listInstallations(): Promise<number[]>;
  listTargets(installationId: number): Promise<Target[]>;
  onError(error: unknown): void;
  /** `interval` numbers the interval, the same on every replica. It is undefined outside the timer. */
  sweep(target: Target, interval: number | undefined): Promise<void>;
}

const TICKS_PER_INTERVAL = 60;
const MIN_TICK_MS = 100;
const MAX_TICK_MS = 60_000;

/**
 * Sweeps every repository once in each interval. Each has its own moment on the wall clock, so the load is
 * even, and frequent restarts starve none.
 */
export class SweepScheduler {
  readonly #options: SweepSchedulerOptions;
  readonly #targets = new Map<number, { target: Target; offset: number }>();
  #listedAt = Number.NEGATIVE_INFINITY;
  #tickedAt = Date.now();
  #sweeping: Promise<void> = Promise.resolve();
  #isStopped = false;

  constructor(options: SweepSchedulerOptions) {
    this.#options = options;
    if (options.intervalMs !== undefined) this.#planTick(options.intervalMs);
  }

  /** For one that was installed or has changed since the last listing. */
  add(target: Target): void {
    const offset = createHash('sha256').update(String(target.repositoryId)).digest().readUIntBE(0, 6);
    this.#targets.set(target.repositoryId, { target, offset: offset % (this.#options.intervalMs ?? 1) });
  }

  remove(scope: Scope): void {
    for (const [id, { target }] of this.#targets) if (isWithin(target, scope)) this.#targets.delete(id);
  }

  /** Sweeps every repository now. What GitHub cannot list is tried again. */
  sweepAll(installations?: number[], failures = 0): void {
    this.#sweeping = this.#sweeping.then(async () => {
      const unlisted = await this.#list(installations, (target) => this.#options.sweep(target, undefined));
      const delay = this.#options.retryDelaysMs[failures];
      if (unlisted?.length !== 0 && delay !== undefined)
        setTimeout(() => this.sweepAll(unlisted, failures + 1), delay).unref();
    });
  }

  /** Resolves when the sweeps asked for so far are queued. */
  idle(): Promise<void> {
    return this.#sweeping;
  }

  stop(): void {
    this.#isStopped = true;
  }

  /** Returns the installations that failed, or undefined if they could not even be named. */
  async #list(only?: number[], onTarget?: (target: Target) => Promise<void>): Promise<number[] | undefined> {
    const { listInstallations, listTargets, onError } = this.#options;
    if (this.#isStopped) return [];
    const startedAt = Date.now();
    const ids = only ?? (await listInstallations().catch(onError));
    if (!ids) return undefined;
    const failed = new Set<number>();
    for (const id of ids) {
      if (this.#isStopped) return [];
      const targets = await listTargets(id).catch(onError);
      if (!targets) failed.add(id);
      for (const target of targets ?? []) {
        this.add(target);
        await onTarget?.(target);
      }
    }
    if (only) return [...failed];
    this.#listedAt = startedAt;
    for (const [id, { target }] of this.#targets)
      if (target.seenAt < startedAt && !failed.has(target.installationId)) this.#targets.delete(id);
    return [...failed];
  }

  #planTick(intervalMs: number): void {
    const delay = Math.min(Math.max(intervalMs / TICKS_PER_INTERVAL, MIN_TICK_MS), MAX_TICK_MS);
    setTimeout(() => void this.#tick(intervalMs), delay).unref();
  }

  async #tick(intervalMs: number): Promise<void> {
    await this.#sweeping;
    if (Date.now() - this.#listedAt >= intervalMs) await this.#list();
    if (this.#isStopped) return;
    const now = Date.now();
    for (const { target, offset } of this.#targets.values()) {
      const interval = (time: number): number => Math.floor((time - offset) / intervalMs);
      if (interval(now) > interval(this.#tickedAt)) await this.#options.sweep(target, interval(now));
    }
    this.#tickedAt = now;
    this.#planTick(intervalMs);
  }
}
