import type { Effect } from '../../core/effects/effects.ts';
import { RemoteError } from '../../lib/errors.ts';
import type { Budget } from '../ports/ports.ts';
import type { Executor } from '../reconcile/write/executor.ts';

/** A minute's limit is waited out. The hour's ends the run. */
const MAX_WAIT_MS = 2 * 60_000;

export interface Unfinished {
  remaining: number;
  /** When the write budget has room again. Absent if it was a failure that ended the run. */
  resumeAt?: number;
}

/** Applies a removal as far as the write budget goes. Undefined once all of it is done. */
export async function removeInStages(
  stages: readonly Effect[][],
  budget: Budget & { now(): number },
  executor: Executor,
  sleep: (ms: number) => Promise<unknown>,
): Promise<Unfinished | undefined> {
  const left = (): number => stages.flat().length - executor.applied.length;
  for (const stage of stages) {
    for (const effect of stage) {
      const resumeAt = executor.isDryRun ? undefined : budget.shortUntil('bulk');
      const wait = resumeAt === undefined ? 0 : resumeAt - budget.now();
      if (wait > MAX_WAIT_MS) return { remaining: left(), resumeAt };
      if (wait > 0) await sleep(wait);
      try {
        await executor.write([effect]);
      } catch (error) {
        // Others spend from the same budget unseen, and so did an earlier run.
        if (!(error instanceof RemoteError) || error.retryInMs === undefined) throw error;
        return { remaining: left(), resumeAt: budget.now() + error.retryInMs };
      }
    }
    if (executor.failures.length > 0) return { remaining: left() };
  }
  return undefined;
}
