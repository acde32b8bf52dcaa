import { setTimeout as sleep } from 'node:timers/promises';

/** This many webhooks within the window are a burst. */
const COUNT = 5;
const WINDOW_MS = 100;

/** Deciding on a large repository blocks the process, and every webhook that arrives meanwhile waits for it. */
export class BurstDetector {
  readonly #arrivals: number[] = [];

  noteArrival(): void {
    if (this.#arrivals.push(Date.now()) > COUNT) this.#arrivals.shift();
  }

  /** A function that waits for a lull. All its calls together wait no longer than `maxWaitMs`. */
  waitForLull(maxWaitMs: number): () => Promise<void> {
    let left = maxWaitMs;
    return async () => {
      while (left > 0 && Date.now() - (this.#arrivals.at(-COUNT) ?? 0) < WINDOW_MS) {
        left -= WINDOW_MS;
        await sleep(WINDOW_MS);
      }
    };
  }
}
