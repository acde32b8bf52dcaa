import { createHash } from 'node:crypto';
import { keyOf, type Target } from './queue.ts';

export interface RoundsOptions {
  intervalMs: number;
  /** Must not reject. Undefined when GitHub could not say. */
  listTargets(): Promise<Target[] | undefined>;
  visit(target: Target): void;
}

const TICKS_PER_ROUND = 60;
const MIN_TICK_MS = 100;

/**
 * Visits every repository once in each interval. Each has its own moment on the wall clock, so the load is
 * even, and frequent restarts starve none.
 */
export class Rounds {
  readonly #options: RoundsOptions;
  #targets = new Map<string, { target: Target; offset: number }>();
  #listedAt = Number.NEGATIVE_INFINITY;
  #tickedAt = Date.now();
  #timer: NodeJS.Timeout | undefined;
  #isStopped = false;

  constructor(options: RoundsOptions) {
    this.#options = options;
    this.#planTick();
  }

  /** For one that was installed since the last listing. */
  add(target: Target): void {
    const offset =
      createHash('sha256').update(keyOf(target)).digest().readUInt32BE() % this.#options.intervalMs;
    this.#targets.set(keyOf(target), { target, offset });
  }

  stop(): void {
    this.#isStopped = true;
    clearTimeout(this.#timer);
  }

  #planTick(): void {
    const delay = Math.max(this.#options.intervalMs / TICKS_PER_ROUND, MIN_TICK_MS);
    this.#timer = setTimeout(() => void this.#tick(), delay).unref();
  }

  async #tick(): Promise<void> {
    const { intervalMs, listTargets, visit } = this.#options;
    const listed = Date.now() - this.#listedAt >= intervalMs ? await listTargets() : undefined;
    if (this.#isStopped) return;
    const now = Date.now();
    if (listed) {
      this.#listedAt = now;
      this.#targets = new Map();
      for (const target of listed) this.add(target);
    }
    for (const { target, offset } of this.#targets.values()) {
      const round = (time: number): number => Math.floor((time - offset) / intervalMs);
      if (round(now) > round(this.#tickedAt)) visit(target);
    }
    this.#tickedAt = now;
    this.#planTick();
  }
}
