import { setTimeout as sleep } from 'node:timers/promises';
import { Queue as BullQueue, DelayedError, type Job, type JobsOptions, Worker } from 'bullmq';
import { bounded, mergeTriggers } from '../../usecases/ports/trigger.ts';
import { PendingWork } from './pending-work.ts';
import type { Notice, Queue, QueueHandlers } from './queue.ts';
import { type Plans, STORED } from './redis-format.ts';
import { type LockedLane, RedisLanes } from './redis-lanes.ts';
import { type LinkOptions, RedisLink } from './redis-link.ts';
import { isWithin, type Scope, type Target } from './target.ts';
import { mergePlans, mergeWork, type Planned, SLOTS, URGENCIES, type Urgency, type Work } from './work.ts';

const BUSY_RETRY_MS = 500;
const CLOSE_WITHIN_MS = 2000;
/** Alarms closer than this are the same lease, worked out twice. */
const SAME_ALARM_MS = 500;
const JOB: JobsOptions = {
  removeOnComplete: true,
  removeOnFail: true,
  attempts: 100,
  backoff: { type: 'fixed', delay: 1000 },
};

/**
 * The queue of an App with replicas. A BullMQ job only says which repository to visit. The work is in its
 * lane, so jobs can be merged, repeated or late.
 */
export class RedisQueue implements Queue {
  readonly #handlers: QueueHandlers;
  readonly #options: LinkOptions;
  readonly #link: RedisLink;
  readonly #lanes: RedisLanes;
  readonly #jobs: Record<Urgency, BullQueue<string>>;
  readonly #workers: Worker<string>[];
  /** What arrived while Redis was away, by repository id. */
  readonly #outbox = new Map<number, PendingWork>();
  readonly #visits = new Set<Promise<unknown>>();
  #isDraining = false;

  constructor(handlers: QueueHandlers, options: LinkOptions) {
    const { prefix, lockMs } = options;
    this.#handlers = handlers;
    this.#options = options;
    const link = new RedisLink(options, (hasLostData) => this.#onContact(hasLostData));
    this.#link = link;
    this.#lanes = new RedisLanes(link, lockMs);

    const jobs = (urgency: Urgency): BullQueue<string> =>
      new BullQueue<string>(urgency, {
        connection: link.redis,
        prefix,
        defaultJobOptions: JOB,
        skipVersionCheck: true,
        streams: { events: { maxLen: 100 } },
      }).on('error', (error) => link.complain(error));
    this.#jobs = { command: jobs('command'), event: jobs('event'), sweep: jobs('sweep') };

    const connection = link.connect({ maxRetriesPerRequest: null }).setMaxListeners(30);
    link.redis.setMaxListeners(30);
    this.#workers = URGENCIES.map((urgency) =>
      new Worker<string>(urgency, (job, token) => this.#process(job, token), {
        connection,
        prefix,
        concurrency: SLOTS[urgency],
        lockDuration: lockMs,
        stalledInterval: Math.ceil(lockMs / 3),
        maxStalledCount: 5,
      }).on('error', (error) => link.complain(error)),
    );
    this.#listen();
  }

  get isReady(): boolean {
    return this.#link.serverId !== undefined;
  }

  async add(work: Work, gatherMs = 0): Promise<void> {
    const { target, urgency } = work;
    const job = await this.#link.attempt(async () =>
      this.#jobs[urgency].add('visit', STORED.target.write(target), {
        // An installation's nth repository goes behind every other's first n, so they take turns.
        priority: await this.#lanes.put(work),
        delay: gatherMs,
        deduplication: { id: `repository-${target.repositoryId}`, keepLastIfActive: true },
      }),
    );
    if (!job)
      this.#outbox.set(
        target.repositoryId,
        this.#outbox.get(target.repositoryId)?.add(work) ?? new PendingWork(work),
      );
  }

  async drop(scope: Scope): Promise<void> {
    for (const [id, { target }] of this.#outbox) if (isWithin(target, scope)) this.#outbox.delete(id);
    await this.#link.attempt(() => this.#lanes.drop(scope));
  }

  async announce(notice: Notice): Promise<void> {
    this.#handlers.onNotice(notice);
    const message = STORED.notice.write({ from: this.#lanes.replica, notice });
    await this.#link.attempt((redis) => redis.publish(this.#link.key('notices'), message));
  }

  async isFirstTo(task: string, forMs: number): Promise<boolean> {
    const key = this.#link.key('done', task);
    return (await this.#link.attempt((redis) => redis.set(key, 1, 'PX', forMs, 'NX'))) === 'OK';
  }

  async depth(): Promise<Record<Urgency, number>> {
    const depth = { command: 0, event: 0, sweep: 0 };
    for (const { urgency } of this.#outbox.values()) depth[urgency]++;
    for (const urgency of URGENCIES)
      depth[urgency] +=
        (await this.#link.attempt(() => this.#jobs[urgency].getJobCountByTypes('wait', 'prioritized'))) ?? 0;
    return depth;
  }

  async idle(): Promise<void> {
    while (this.#visits.size > 0) await Promise.allSettled(this.#visits);
  }

  /** Finishes the passes under way. What is waiting stays in Redis for the other replicas. */
  async drain(): Promise<void> {
    this.#isDraining = true;
    const closed = Promise.all(this.#workers.map((worker) => worker.close(!this.isReady)));
    await this.idle();
    // BullMQ waits without end for a server that goes away now.
    await Promise.race([closed, sleep(CLOSE_WITHIN_MS, undefined, { ref: false })]);
  }

  async close(): Promise<void> {
    await this.drain();
    await this.#sendOutbox();
    if (this.#outbox.size > 0)
      this.#options.log.warn(
        { repositories: this.#outbox.size },
        'Redis is away. Work is left to the next sweep.',
      );
    this.#link.close();
    for (const each of [...this.#workers, ...Object.values(this.#jobs)]) each.disconnect().catch(() => {});
  }

  #listen(): void {
    const listener = this.#link.connect({ autoResubscribe: false });
    listener.on('ready', () =>
      listener.subscribe(this.#link.key('notices')).catch((error) => this.#link.complain(error)),
    );
    listener.on('message', (_channel, text) => {
      const message = STORED.notice.read(text);
      if (message && message.from !== this.#lanes.replica) this.#handlers.onNotice(message.notice);
    });
  }

  #onContact(hasLostData: boolean): void {
    if (hasLostData) this.#handlers.onLoss();
    void this.#sendOutbox();
  }

  async #sendOutbox(): Promise<void> {
    for (const [id, pending] of this.#outbox) {
      if (!this.isReady) return;
      this.#outbox.delete(id);
      await this.add(pending.merged());
    }
  }

  async #process(job: Job<string>, token: string | undefined): Promise<void> {
    const target = STORED.target.read(job.data);
    // It is tried again, perhaps by a newer replica.
    if (!target) throw new Error('The job is in an unknown format.');
    const visit = this.#visit(target);
    this.#visits.add(visit);
    if (await visit.finally(() => this.#visits.delete(visit))) return;
    await job.moveToDelayed(Date.now() + BUSY_RETRY_MS, token);
    throw new DelayedError();
  }

  /** False if the repository has to be visited again. */
  async #visit(target: Target): Promise<boolean> {
    const lane = this.#isDraining ? undefined : await this.#link.attempt(() => this.#lanes.take(target));
    if (!lane) return false;
    const renewal = setInterval(() => void lane.isStillOurs(), this.#options.lockMs / 3);
    try {
      await this.#pass(lane);
      return true;
    } catch (error) {
      this.#link.complain(error);
      return false;
    } finally {
      clearInterval(renewal);
    }
  }

  async #pass(lane: LockedLane): Promise<void> {
    const plans: Plans = { ...lane.plans };
    const due = [...lane.waiting];
    for (const kind of ['later', 'alarm'] as const) {
      const plan = plans[kind];
      if (!plan || plan.dueAt > Date.now()) continue;
      due.push(plan.work);
      plans[kind] = undefined;
    }
    if (due.length === 0) return lane.finish(plans);

    const work = mergeWork(due);
    const { later, alarm, touched, hasWritten } = await this.#handlers.run(work, lane);
    // The jobs go first: one too many finds nothing to do, but a plan without one would be missed.
    if (later) plans.later = await this.#visitAt(mergePlans(plans.later, later));
    if (alarm === null) plans.alarm = undefined;
    else if (alarm && Math.abs(alarm.dueAt - (plans.alarm?.dueAt ?? 0)) > SAME_ALARM_MS)
      plans.alarm = await this.#visitAt(alarm);
    const seen = bounded(mergeTriggers([{ ...work.cause, formerBodies: [] }, touched]));
    await lane.finish(plans, { touched: seen, hasWritten });
  }

  async #visitAt(plan: Planned): Promise<Planned> {
    const { target, urgency } = plan.work;
    const delay = Math.max(Math.ceil(plan.dueAt - Date.now()), 0);
    await this.#jobs[urgency].add('visit', STORED.target.write(target), { delay });
    return plan;
  }
}
