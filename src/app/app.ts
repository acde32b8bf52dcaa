import type { Logger, Probot } from 'probot';
import * as z from 'zod';
import { ConfigError } from '../config/parse.ts';
import { messageOf, RemoteError } from '../errors.ts';
import { stateChangeIn, triggerOf } from '../github/events.ts';
import { isTransient } from '../github/failures.ts';
import { plain } from '../markdown/build.ts';
import { describeEffect } from '../messages/effects.ts';
import { loadConfigOrReport } from '../workflows/maintain.ts';
import { hasAudience, reportOnSchedule } from '../workflows/publish-report.ts';
import { reconcile } from '../workflows/reconcile.ts';
import { type Trigger, trigger } from '../workflows/trigger.ts';
import { Writer } from '../workflows/writer.ts';
import { keyOf, PassQueue, type Target } from './queue.ts';
import { Repositories } from './repositories.ts';
import { Rounds } from './rounds.ts';

export interface Pacing {
  /** Swapping a label is two events, and an agent's edits come in a burst. */
  gatherMs: number;
  /** After a pass that GitHub failed. */
  retryDelaysMs: number[];
}

const DEFAULT_PACING: Pacing = { gatherMs: 1000, retryDelaysMs: [5000, 30_000, 120_000, 600_000] };

const repositoryName = z.object({ full_name: z.string(), private: z.boolean().default(false) });
const envelope = z.object({
  action: z.string().optional(),
  installation: z.object({ id: z.number() }).optional(),
  sender: z.object({ login: z.string() }).nullish(),
  repository: repositoryName.nullish(),
  repositories: z.array(repositoryName).default([]),
  repositories_added: z.array(repositoryName).default([]),
});

/** The App's door: a webhook only queues a look at the repository, so it is acknowledged at once. */
export class App {
  readonly queue = new PassQueue((target, cause) => this.#pass(target, cause));
  readonly #repositories: Repositories;
  readonly #log: Logger;
  readonly #pacing: Pacing;
  readonly #rounds: Rounds | undefined;
  readonly #failedPasses = new Map<string, number>();

  constructor(probot: Probot, sweepIntervalMs: number | undefined, pacing: Partial<Pacing> = {}) {
    this.#repositories = new Repositories(probot);
    this.#log = probot.log;
    this.#pacing = { ...DEFAULT_PACING, ...pacing };
    probot.onAny(({ name, payload }) => this.#receive(name, payload));
    const warn = (error: unknown): undefined =>
      void this.#log.warn(`Could not list repositories. ${messageOf(error)}`);
    this.#rounds =
      sweepIntervalMs === undefined
        ? undefined
        : new Rounds({
            intervalMs: sweepIntervalMs,
            listTargets: () => this.#repositories.list(warn).catch(warn),
            visit: (target) => this.queue.add(target, trigger({ isSweep: true, isScheduled: true })),
          });
  }

  close(): Promise<void> {
    this.#rounds?.stop();
    return this.queue.close();
  }

  #receive(name: string, payload: unknown): void {
    const { action, installation, sender, repository, repositories, repositories_added } =
      envelope.parse(payload);
    if (!installation) return;
    const targetOf = (repo: z.infer<typeof repositoryName>): Target => ({
      installationId: installation.id,
      repo: repo.full_name,
      isPrivate: repo.private,
    });
    if (name === 'installation' || name === 'installation_repositories') {
      const added = action === 'created' || action === 'unsuspend' ? repositories : repositories_added;
      for (const target of added.map(targetOf)) {
        this.queue.add(target, trigger({ isSweep: true }));
        this.#rounds?.add(target);
      }
    }
    if (!repository) return;

    const { gatherMs } = this.#pacing;
    const changed = stateChangeIn(payload);
    if (changed) {
      for (const other of this.#repositories.referringTo(changed))
        this.queue.add(other, trigger({ named: [changed] }), gatherMs);
    }
    // The pass that made a change has already followed it through.
    const isEcho = sender && sender.login === this.#repositories.ownLogin;
    const cause = isEcho ? undefined : triggerOf(name, payload);
    if (cause) this.queue.add(targetOf(repository), cause, cause.newComments.length > 0 ? 0 : gatherMs);
  }

  async #pass(target: Target, cause: Trigger): Promise<void> {
    const log = this.#log.child({ repo: target.repo });
    try {
      const repository = await this.#repositories.open(target);
      const writer = new Writer(repository, {
        onEffect: (effect) => log.info(plain(describeEffect(effect))),
      });
      const config = await loadConfigOrReport(repository, cause, writer);
      const { recheck, checked, nextLapse } = await reconcile(repository, config, cause, writer);
      if (cause.isScheduled && hasAudience(config)) await reportOnSchedule(repository, config, writer);
      this.queue.wakeIn(target, nextLapse && nextLapse - repository.now() + 1000);
      if (recheck) this.queue.addLater(target, recheck.trigger, recheck.at - repository.now());
      if (checked.some((pull) => !pull.isPublished))
        log.warn('No check was reported: the App lacks "checks: write".');
      for (const { effect, error } of writer.failures)
        log.warn(`Failed: ${plain(describeEffect(effect))}. ${error.message}`);
      const passing = writer.failures.find(({ error }) => isTransient(error));
      if (passing) throw passing.error;
      this.#failedPasses.delete(keyOf(target));
    } catch (error) {
      if (error instanceof ConfigError) log.warn(error.message);
      else if (error instanceof RemoteError) this.#retry(target, cause, error, log);
      else log.error({ stack: error instanceof Error ? error.stack : undefined }, messageOf(error));
    }
  }

  #retry(target: Target, cause: Trigger, error: RemoteError, log: Logger): void {
    const key = keyOf(target);
    const failed = this.#failedPasses.get(key) ?? 0;
    // Waiting out a rate limit is no failure: a large sweep meets one every hour.
    const delay = error.retryInMs ?? (isTransient(error) ? this.#pacing.retryDelaysMs[failed] : undefined);
    if (delay === undefined) {
      this.#failedPasses.delete(key);
      log.error(error.message);
      return;
    }
    if (error.retryInMs === undefined) this.#failedPasses.set(key, failed + 1);
    log.warn({ retryInMs: delay }, error.message);
    this.queue.addLater(target, cause, delay);
  }
}
