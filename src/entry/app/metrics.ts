import { LRUCache } from 'lru-cache';
import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import type { Reply } from '../../adapters/github/client/failures.ts';
import { URGENCIES, type Urgency } from '../../adapters/queue/work.ts';
import { atMost } from './cache-limit.ts';

export interface GaugeValues {
  depth: Record<Urgency, number>;
  cached: { repositories: number; issues: number };
  isReady: boolean;
}

const FAST = [0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 10];
const SLOW = [0.05, 0.25, 1, 2.5, 5, 15, 60, 300, 1800];
const RESOURCES = ['core', 'graphql'];
const QUOTA_WINDOW_MS = 60 * 60_000;

// Their monitors cannot be stopped, so a process starts them once.
const processMetrics = new Registry();
collectDefaultMetrics({ register: processMetrics });

/** Every label has a short, fixed list of values. None names a repository or an account. */
export class ServerMetrics {
  readonly #registry = Registry.merge([processMetrics]);
  readonly webhooks = this.#counter('webhooks_total', 'Deliveries, by what became of them.', 'outcome');
  readonly passes = this.#counter('passes_total', 'Passes, by how they ended.', 'outcome');
  readonly acknowledgement = this.#histogram('acknowledgement_seconds', 'Time to answer a delivery.', FAST);
  readonly passTime = this.#histogram('pass_seconds', 'Time that a pass took.', SLOW, 'urgency');
  readonly wait = this.#histogram('queue_wait_seconds', 'Time until a pass began.', SLOW, 'urgency');
  readonly #requests = this.#counter(
    'github_requests_total',
    'Requests to GitHub; 0 is no answer.',
    'status',
  );
  readonly #writes = this.#counter('github_writes_total', 'Writes that GitHub accepted.');
  readonly #quota = this.#gauge(
    'github_quota_remaining',
    'The least that any installation has left.',
    'resource',
  );
  readonly #depth = this.#gauge('queue_depth', 'Repositories waiting for a slot.', 'urgency');
  readonly #repositories = this.#gauge('cached_repositories', 'Repositories in memory.');
  readonly #issues = this.#gauge('cached_issues', 'Issues in memory.');
  readonly #ready = this.#gauge('ready', '1 while /readyz answers 200.');
  readonly #quotas = new LRUCache<string, { resource: string; left: number }>({
    ...atMost(30_000),
    ttl: QUOTA_WINDOW_MS,
  });

  get contentType(): string {
    return this.#registry.contentType;
  }

  countRequest(reply: Reply | undefined, isWrite: boolean, installationId: number | undefined): void {
    this.#requests.inc({ status: reply?.status ?? 0 });
    if (!reply || installationId === undefined) return;
    if (isWrite && reply.status < 300) this.#writes.inc();
    const resource = String(reply.headers['x-ratelimit-resource'] ?? 'core');
    const left = Number(reply.headers['x-ratelimit-remaining']);
    const untilReset = Number(reply.headers['x-ratelimit-reset']) * 1000 - Date.now();
    const ttl = untilReset > 0 ? Math.min(untilReset, QUOTA_WINDOW_MS) : QUOTA_WINDOW_MS;
    if (left >= 0 && RESOURCES.includes(resource))
      this.#quotas.set(`${installationId} ${resource}`, { resource, left }, { ttl });
  }

  render({ depth, cached, isReady }: GaugeValues): Promise<string> {
    for (const urgency of URGENCIES) this.#depth.set({ urgency }, depth[urgency]);
    this.#repositories.set(cached.repositories);
    this.#issues.set(cached.issues);
    this.#ready.set(Number(isReady));
    const least = new Map<string, number>();
    for (const { resource, left } of this.#quotas.values())
      least.set(resource, Math.min(left, least.get(resource) ?? left));
    this.#quota.reset();
    for (const [resource, left] of least) this.#quota.set({ resource }, left);
    return this.#registry.metrics();
  }

  #counter(name: string, help: string, ...labelNames: string[]): Counter {
    return new Counter({ name: `signalbox_${name}`, help, labelNames, registers: [this.#registry] });
  }

  #gauge(name: string, help: string, ...labelNames: string[]): Gauge {
    return new Gauge({ name: `signalbox_${name}`, help, labelNames, registers: [this.#registry] });
  }

  #histogram(name: string, help: string, buckets: number[], ...labelNames: string[]): Histogram {
    return new Histogram({
      name: `signalbox_${name}`,
      help,
      buckets,
      labelNames,
      registers: [this.#registry],
    });
  }
}
