import type { Logger } from 'pino';
import { isTransient } from '../../adapters/github/client/failures.ts';
import type { GitHubRepository } from '../../adapters/github/repository.ts';
import type { PassResult, RepoLock } from '../../adapters/queue/queue.ts';
import type { Target } from '../../adapters/queue/target.ts';
import { type Planned, type Work, workOn } from '../../adapters/queue/work.ts';
import type { Effect } from '../../core/effects/effects.ts';
import { localRef } from '../../core/tracker/ref.ts';
import { Archived, RemoteError } from '../../lib/errors.ts';
import { ConfigError } from '../../lib/settings/config-error.ts';
import { mergeTriggers, type Trigger, trigger } from '../../usecases/ports/trigger.ts';
import { reconcile } from '../../usecases/reconcile/reconcile.ts';
import { loadConfigOrReport } from '../../usecases/reconcile/unattended.ts';
import { Executor } from '../../usecases/reconcile/write/executor.ts';
import { hasAudience, reportOnSchedule } from '../../usecases/report/publish-report.ts';
import type { BurstDetector } from './burst-detector.ts';
import type { RequestHooks } from './clients.ts';
import { loggedEffect, loggedError } from './log.ts';
import type { ServerMetrics } from './metrics.ts';
import { Observations } from './observations.ts';
import type { Repositories } from './repositories.ts';

type Outcome =
  'done' | 'partial' | 'gone' | 'bad_config' | 'rate_limited' | 'retried' | 'interrupted' | 'failed';

export interface PassesOptions {
  repositories: Repositories;
  metrics: ServerMetrics;
  burst: BurstDetector;
  log: Logger;
  isObserving: boolean;
  retryDelaysMs: number[];
  sweepOthersOf(target: Target): Promise<void>;
  /** Some of the work was not done, and will not be tried again. */
  onGiveUp(target: Target): void;
}

/** A timer cannot be set much past three weeks. */
const MAX_PLAN_MS = 24 * 60 * 60_000;
/** Long enough that a process which is stopping does not wait for it. */
const AFTER_INTERRUPTION_MS = 10_000;
/** From this many issues on, a pass lets a burst of webhooks be acknowledged before it computes. */
const LARGE = 2000;
const MAX_LULL_WAIT_MS = 3000;
const GIVEN_UP: Outcome[] = ['partial', 'gone', 'bad_config', 'failed'];

/** Runs the queue's work through the use cases, and says what is to follow. */
export class Passes {
  readonly #options: PassesOptions;
  readonly #observations = new Observations();
  #isAborted = false;

  constructor(options: PassesOptions) {
    this.#options = options;
  }

  /** Ends every pass at its next request. */
  abort(): void {
    this.#isAborted = true;
  }

  async run(queued: Work, lock: RepoLock): Promise<PassResult> {
    const { repositories, metrics, burst, onGiveUp, sweepOthersOf } = this.#options;
    const { target, urgency, deliveries } = queued;
    const log = this.#options.log.child({
      repo: target.repo,
      installation: target.installationId,
      deliveries,
    });
    const startedAt = Date.now();
    // What a pull request's specs name is remembered by the process that last checked it.
    const pulls = typeof lock.missed === 'object' ? lock.missed.pulls : [];
    const work = { ...queued, cause: mergeTriggers([queued.cause, { pulls }]) };
    const result: PassResult = { touched: trigger({}), hasWritten: false };
    let isOurs = true;
    let repository: GitHubRepository | undefined;
    const waitForLull = burst.waitForLull(urgency === 'command' ? 0 : MAX_LULL_WAIT_MS);
    const hooks: RequestHooks = {
      maySend: async (isWrite) => {
        if (isWrite) isOurs &&= await lock.isStillOurs();
        result.hasWritten ||= isWrite;
        return isOurs && !this.#isAborted;
      },
      onReply: async () => {
        if (repository && repository.size >= LARGE) await waitForLull();
      },
    };

    let outcome: Outcome;
    try {
      repository = await repositories.open(target, {
        isSweep: work.cause.isSweep,
        missed: lock.missed,
        hooks,
      });
      if (work.isForOwner) await sweepOthersOf(target);
      outcome = repository ? await this.#maintain(repository, work, result, log) : 'gone';
    } catch (error) {
      const isInterrupted = !isOurs || this.#isAborted;
      if (isInterrupted) result.later = planIn(AFTER_INTERRUPTION_MS, work);
      outcome = isInterrupted ? 'interrupted' : this.#recover(error, work, result, log);
      // A write whose reply was lost may have changed any link.
      if (result.hasWritten && outcome !== 'bad_config') result.touched = trigger({ isSweep: true });
    }
    if (outcome === 'failed') repositories.forget(target);
    else repositories.updateSize(target.repositoryId);
    if (GIVEN_UP.includes(outcome)) onGiveUp(target);

    const [waitMs, durationMs] = [Math.max(startedAt - work.queuedAt, 0), Date.now() - startedAt];
    metrics.passes.inc({ outcome });
    metrics.wait.observe({ urgency }, waitMs / 1000);
    metrics.passTime.observe({ urgency }, durationMs / 1000);
    log.info({ outcome, urgency, isSweep: work.cause.isSweep, waitMs, durationMs }, 'Pass ended.');
    return result;
  }

  async #maintain(
    repository: GitHubRepository,
    work: Work,
    result: PassResult,
    log: Logger,
  ): Promise<Outcome> {
    const executor = new Executor(repository, {
      onEffect: (effect) => {
        if (!executor.isObserving) log.info(loggedEffect(effect));
      },
    });
    if (this.#options.isObserving) executor.observe();
    try {
      return await this.#pass(repository, executor, work, result, log);
    } finally {
      if (executor.isObserving) this.#observations.record(log, work.target, executor);
    }
  }

  async #pass(
    repository: GitHubRepository,
    executor: Executor,
    { cause, target, deliveries }: Work,
    result: PassResult,
    log: Logger,
  ): Promise<Outcome> {
    const config = await loadConfigOrReport(repository, cause, executor);
    // With no setting in the repository, its history cannot say when observing began.
    if (executor.isObserving && !config.isObserving)
      executor.observe(await this.#options.repositories.installedAt(target));
    const { followUp, checked, nextExpiry } = await reconcile(repository, config, cause, executor);
    const expiresIn = nextExpiry && nextExpiry - repository.now() + 1000;
    result.alarm = expiresIn ? planIn(expiresIn, workOn(target, trigger({}), 'event')) : null;
    if (followUp) {
      const again = workOn(target, followUp.trigger, isBulk(followUp.trigger) ? 'sweep' : 'event', {
        deliveries,
      });
      result.later = planIn(followUp.at - repository.now(), again);
    }
    if (cause.isScheduled && hasAudience(config)) await reportOnSchedule(repository, config, executor);

    const judged = checked.flatMap(({ number, verdict }) => (verdict ? number : []));
    const written = executor.isObserving ? [] : executor.applied;
    result.touched = mergeTriggers([...written.map(touchedBy), { pulls: judged }]);
    if (checked.some((pull) => !pull.isPublished))
      log.warn('No check was reported: the App lacks "checks: write".');
    for (const { effect, error } of executor.failures)
      log.warn(`Failed: ${loggedEffect(effect)}. ${loggedError(error)}`);
    for (const { subject, error } of executor.unread)
      log.warn(`Could not read ${subject}. ${loggedError(error)}`);
    const owed = [...executor.failures, ...executor.unread.filter(({ isSettled }) => !isSettled)];
    const transient = owed.find(({ error }) => isTransient(error));
    if (transient) throw transient.error;
    return owed.length > 0 ? 'partial' : 'done';
  }

  #recover(error: unknown, work: Work, result: PassResult, log: Logger): Outcome {
    if (error instanceof ConfigError) {
      log.warn(loggedError(error));
      return 'bad_config';
    }
    if (error instanceof Archived) return 'gone';
    const remote = error instanceof RemoteError ? error : undefined;
    // Waiting out a rate limit is no failure: a large sweep meets one every hour.
    const asked = remote?.retryInMs;
    // A new token can take a moment to be known everywhere.
    const isWorthRetrying = isTransient(error) || remote?.status === 401;
    const delay = asked ?? (isWorthRetrying ? this.#options.retryDelaysMs[work.failures] : undefined);
    if (delay === undefined) {
      log.error(loggedError(error));
      return 'failed';
    }
    log.warn({ retryInMs: delay }, loggedError(error));
    const cause = mergeTriggers([work.cause, result.later?.work.cause ?? {}]);
    result.later = planIn(delay, { ...work, cause, failures: work.failures + (asked === undefined ? 1 : 0) });
    return asked === undefined ? 'retried' : 'rate_limited';
  }
}

function isBulk({ isSweep, postponed = [], named }: Trigger): boolean {
  return isSweep || (postponed.length > 0 && named.length === 0);
}

function planIn(delayMs: number, work: Work): Planned {
  const dueAt = Date.now() + Math.min(delayMs, MAX_PLAN_MS);
  return { work: { ...work, queuedAt: dueAt }, dueAt };
}

/** What another replica would not learn from the listing of changed issues. Our own webhooks are ignored. */
function touchedBy(effect: Effect): Partial<Trigger> {
  if ('to' in effect) return { named: [localRef(effect.number), effect.to] };
  if (effect.kind === 'close' || effect.kind === 'reopen') return { named: [localRef(effect.number)] };
  return effect.kind === 'create_branch' ? { branches: [effect.name] } : {};
}
