import type { Logger } from 'pino';
import type { Notice, Queue, QueueHandlers } from '../../adapters/queue/queue.ts';
import type { Target } from '../../adapters/queue/target.ts';
import { workOn } from '../../adapters/queue/work.ts';
import { trigger } from '../../usecases/ports/trigger.ts';
import { BurstDetector } from './burst-detector.ts';
import type { Clients } from './clients.ts';
import { asRepeat, type Delivery, meaningOf } from './delivery.ts';
import { loggedError } from './log.ts';
import type { GaugeValues, ServerMetrics } from './metrics.ts';
import type { Pacing } from './pacing.ts';
import { Passes } from './passes.ts';
import { Repositories } from './repositories.ts';
import { SeenDeliveries } from './seen-deliveries.ts';
import type { Settings } from './settings.ts';
import { SweepScheduler } from './sweep-scheduler.ts';

export interface AppOptions {
  settings: Pick<Settings, 'sweepIntervalMs' | 'cachedIssues' | 'isObserving'>;
  pacing: Pacing;
  clients: Clients;
  metrics: ServerMetrics;
  log: Logger;
  createQueue(handlers: QueueHandlers): Queue;
}

export interface Receipt {
  outcome: 'queued' | 'repeated' | 'ignored';
  repo?: string;
}

/** The App: a webhook only queues a look at the repository, so it is acknowledged at once. */
export class App {
  readonly #options: AppOptions;
  readonly #repositories: Repositories;
  readonly #passes: Passes;
  readonly #queue: Queue;
  readonly #scheduler: SweepScheduler;
  readonly #seen = new SeenDeliveries();
  readonly #burst = new BurstDetector();
  #isDraining = false;

  constructor(options: AppOptions) {
    const { settings, pacing, clients, metrics, log } = options;
    const repositories = new Repositories(clients, settings.cachedIssues);
    this.#options = options;
    this.#repositories = repositories;
    this.#passes = new Passes({
      repositories,
      metrics,
      log,
      burst: this.#burst,
      isObserving: settings.isObserving,
      retryDelaysMs: pacing.retryDelaysMs,
      sweepOthersOf: (target) => this.#sweepOthersOf(target),
      onGiveUp: ({ repositoryId }) => void this.#queue.announce({ kind: 'gave_up', repositoryId }),
    });
    this.#scheduler = new SweepScheduler({
      intervalMs: settings.sweepIntervalMs,
      retryDelaysMs: pacing.retryDelaysMs,
      listInstallations: () => repositories.listInstallations(),
      listTargets: (id) => repositories.listTargets(id),
      onError: (error) => log.warn(`Could not list repositories. ${loggedError(error)}`),
      sweep: (target, interval) => this.#sweep(target, interval),
    });
    this.#queue = options.createQueue({
      run: (work, lock) => this.#passes.run(work, lock),
      onNotice: (notice) => this.#onNotice(notice),
      onLoss: () => {
        log.warn('Redis was restarted or emptied. Sweeping every repository.');
        this.#seen.forget();
        this.#scheduler.sweepAll();
      },
    });
  }

  get isDraining(): boolean {
    return this.#isDraining;
  }

  get isReady(): boolean {
    return !this.#isDraining && this.#queue.isReady;
  }

  /** Called once webhooks are being taken, so that nothing falls between the sweep and the first of them. */
  start(): void {
    if (this.#options.pacing.sweepsAtStart) this.#scheduler.sweepAll();
  }

  async receive(delivery: Delivery): Promise<Receipt> {
    this.#burst.noteArrival();
    const { work, added, gone, changed } = meaningOf(delivery, this.#repositories.ownLogin);
    for (const scope of gone) {
      await this.#queue.drop(scope);
      await this.#queue.announce({ kind: 'gone', scope });
    }
    for (const target of added) this.#scheduler.add(target);
    await Promise.all(added.map((target) => this.#sweep(target)));
    if (changed) await this.#queue.announce({ kind: 'state_changed', ref: changed });
    if (!work) return { outcome: added.length + gone.length > 0 ? 'queued' : 'ignored' };

    const { target, urgency } = work;
    if (delivery.name === 'repository') this.#scheduler.add(target);
    const isRepeat = this.#seen.isRepeat(delivery, target.repositoryId);
    await this.#queue.add(
      isRepeat ? asRepeat(work) : work,
      urgency === 'command' ? 0 : this.#options.pacing.gatherMs,
    );
    return { outcome: isRepeat ? 'repeated' : 'queued', repo: target.repo };
  }

  async gaugeValues(): Promise<GaugeValues> {
    return { depth: await this.#queue.depth(), cached: this.#repositories.cached, isReady: this.isReady };
  }

  async idle(): Promise<void> {
    await this.#scheduler.idle();
    await this.#queue.idle();
  }

  /** GitHub never sends a webhook again, so they are taken until the work is done; then `stopListening`. */
  async stop(stopListening: () => Promise<void>): Promise<void> {
    this.#isDraining = true;
    this.#scheduler.stop();
    let deadline: NodeJS.Timeout | undefined;
    const overdue = new Promise<void>((resolve) => {
      deadline = setTimeout(() => resolve(this.#passes.abort()), this.#options.pacing.drainMs);
    });
    await Promise.race([this.#queue.drain(), overdue]);
    await stopListening();
    await this.#queue.close();
    this.#repositories.close();
    clearTimeout(deadline);
  }

  #onNotice(notice: Notice): void {
    if (notice.kind === 'state_changed') {
      for (const other of this.#repositories.referringTo(notice.ref))
        void this.#queue.add(
          workOn(other, trigger({ named: [notice.ref] }), 'event'),
          this.#options.pacing.gatherMs,
        );
    } else if (notice.kind === 'gone') {
      this.#repositories.forget(notice.scope);
      this.#scheduler.remove(notice.scope);
      this.#seen.forget(notice.scope.repositoryId);
    } else this.#seen.forget(notice.repositoryId);
  }

  async #sweep(target: Target, interval?: number): Promise<void> {
    const isScheduled = interval !== undefined;
    const intervalMs = this.#options.settings.sweepIntervalMs ?? 0;
    if (
      isScheduled &&
      !(await this.#queue.isFirstTo(`round:${interval}:${target.repositoryId}`, 2 * intervalMs))
    )
      return;
    await this.#queue.add(workOn(target, trigger({ isSweep: true, isScheduled }), 'sweep'));
  }

  /** An installation holds the repositories of one owner. */
  async #sweepOthersOf({ installationId, repositoryId }: Target): Promise<void> {
    for (const other of await this.#repositories.listTargets(installationId))
      if (other.repositoryId !== repositoryId) await this.#sweep(other);
  }
}
