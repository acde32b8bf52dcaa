import { setTimeout as sleep } from 'node:timers/promises';

/** GitHub allows 100 at once, which all agents that share a token have between them. */
const MAX_IN_FLIGHT = 8;
/** Requests that meet one limit together are told nearly the same time. */
const SAME_PAUSE_MS = 1000;

/** Bounds a client's requests in flight, and holds them all while a rate limit is waited out. */
export class Throttle {
  readonly #onWait: (ms: number) => void;
  #inFlight = 0;
  readonly #queued: (() => void)[] = [];
  /** Present while a rate limit is waited out. */
  #pause: { over: Promise<void>; endsAt: number } | undefined;

  constructor(onWait: (ms: number) => void) {
    this.#onWait = onWait;
  }

  /** A limit holds for the credential, so the requests that have not met it wait too. */
  pauseFor(ms: number): void {
    const endsAt = performance.now() + ms;
    if (this.#pause && endsAt < this.#pause.endsAt + SAME_PAUSE_MS) return;
    this.#onWait(ms);
    const over: Promise<void> = sleep(ms).then(() => {
      if (this.#pause?.over === over) this.#pause = undefined;
    });
    this.#pause = { over, endsAt };
  }

  async run<Result>(exchange: () => Promise<Result>): Promise<Result> {
    if (this.#inFlight < MAX_IN_FLIGHT) this.#inFlight++;
    else await new Promise<void>((resolve) => this.#queued.push(resolve));
    try {
      while (this.#pause) await this.#pause.over;
      return await exchange();
    } finally {
      // After a turn of the event loop, so that a limit that this one met holds for the next.
      const next = this.#queued.shift();
      if (next) setImmediate(next);
      else this.#inFlight--;
    }
  }
}
