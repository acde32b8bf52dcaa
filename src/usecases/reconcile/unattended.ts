import type { Config } from '../../core/config/config.ts';
import { ConfigError } from '../../lib/settings/config-error.ts';
import { loadConfig } from '../config/load-config.ts';
import type { ConfigSource, Tracker } from '../ports/ports.ts';
import type { Trigger } from '../ports/trigger.ts';
import { checkWhilePaused } from './check-while-paused.ts';
import { fileThatObserves } from './observe.ts';
import { openConfigReport } from './phases/config-report.ts';
import { type Pass, type ReconcileOptions, reconcile } from './reconcile.ts';
import type { Executor } from './write/executor.ts';

/** For runs that nobody watches: a bad file is reported in the repository, and nothing but checks is written. */
export async function loadConfigOrReport(
  tracker: Tracker & ConfigSource,
  cause: Trigger,
  executor: Executor,
): Promise<Config> {
  tracker.invalidate(cause);
  try {
    return await loadConfig(tracker);
  } catch (error) {
    if (error instanceof ConfigError) {
      if (await fileThatObserves(tracker)) executor.observe();
      await checkWhilePaused(tracker, error, cause, executor);
      await executor.write(await openConfigReport(error, await tracker.listIssues(), tracker));
    }
    throw error;
  }
}

/** Enough for an hour's share of bulk writes, a minute's worth at a time. */
const MAX_WAIT_MS = 6 * 60_000;

/**
 * For a process that will not be there later. It waits out the grace period of new issues, once, and a few
 * minutes for the write budget. What is `postponed` even then is left to the next sweep.
 */
export async function reconcileAndWait(
  tracker: Tracker & ConfigSource,
  config: Config,
  cause: Trigger,
  executor: Executor,
  options: ReconcileOptions & { sleep(ms: number, isForBudget: boolean): Promise<unknown> },
): Promise<Pass> {
  const first = await reconcile(tracker, config, cause, executor, options);
  let last = first;
  let waited = 0;
  while (last.followUp && (last === first || last.postponed)) {
    const { at, trigger } = last.followUp;
    const wait = Math.max(0, at - tracker.now());
    const isForBudget = last.postponed !== undefined && trigger.named.length === 0;
    if (isForBudget) waited += wait;
    if (waited > MAX_WAIT_MS) break;
    await options.sleep(wait, isForBudget);
    last = await reconcile(tracker, config, trigger, executor, options);
  }
  const { postponed, isArchived } = last;
  return { ...first, postponed, isArchived, followUp: postponed && last.followUp };
}
