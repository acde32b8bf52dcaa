import { expect } from 'vitest';
import { GitHubActivity } from '../../../src/adapters/github/activity/activity.ts';
import { CAPS, type Caps } from '../../../src/adapters/github/client/caps.ts';
import { connect } from '../../../src/adapters/github/client/connect.ts';
import { openRepoApi } from '../../../src/adapters/github/client/repo-api.ts';
import { GitHubRepository } from '../../../src/adapters/github/repository.ts';
import { commitMessage, type LedgerEvent, writeLedger } from '../../../src/core/claims/ledger.ts';
import { parseConfig } from '../../../src/core/config/parse.ts';
import type { Metrics } from '../../../src/core/report/metrics/metric.ts';
import { startOfDay } from '../../../src/core/report/metrics/window.ts';
import { DAY_MS } from '../../../src/lib/text/duration.ts';
import { readPriorities } from '../../../src/usecases/backlog/read-backlog.ts';
import { sourcesOf } from '../../../src/usecases/claims/ledger.ts';
import { readMetrics } from '../../../src/usecases/report/read-metrics.ts';
import { type Project, project } from '../../support/team.ts';

export const HOUR_MS = DAY_MS / 24;

interface Reading {
  token?: string | null;
  caps?: Partial<Caps>;
  config?: string;
}

export function byId(metrics: Metrics) {
  return Object.fromEntries(metrics.metrics.map((metric) => [metric.id, metric]));
}

/** Windows are two days long. Read on day 4, days 1 and 2 are the previous one, and 3 and 4 the current. */
export function calendar(scene: Project) {
  const { github } = scene;
  const start = startOfDay(github.clock.now()) + 2 * DAY_MS;
  const clientFor = (token: string | null = github.tokenFor('alice')) =>
    connect({ token: token ?? undefined, apiUrl: github.url });
  return {
    on(day: number, hour = 0): void {
      github.clock.advance(start + day * DAY_MS + hour * HOUR_MS - github.clock.now());
    },

    /** Writes one ledger commit for each list of events. */
    async record(...commits: LedgerEvent[][]): Promise<void> {
      const ledger = (await GitHubRepository.open(clientFor(), 'acme/shop')).ledgerAt(
        'refs/signalbox/ledger',
      );
      let { commit } = await ledger.read();
      for (const events of commits) {
        const now = github.clock.now();
        const text = writeLedger({ claims: [], ended: [], writtenAt: now, eventCount: 0 });
        commit = await ledger.swap(commit, text, commitMessage(events, now, crypto.randomUUID()));
      }
    },

    /** Afterwards the request log holds only what the metrics took. */
    async measure({ token, caps, config: text = '' }: Reading = {}) {
      const config = parseConfig(Buffer.from(text), 'signalbox.yml');
      const tracker = await GitHubRepository.open(clientFor(), 'acme/shop');
      const { backlog } = await readPriorities(sourcesOf(tracker, config));
      const api = await openRepoApi(clientFor(token), 'acme/shop', false);
      const activity = new GitHubActivity(api, caps && { ...CAPS, ...caps });
      github.clearRequests();
      const all = await readMetrics({ activity, backlog, config, now: github.clock.now(), windowDays: 2 });
      return { all, ...byId(all) };
    },
  };
}

export async function history(options: Parameters<typeof project>[0] = {}) {
  const scene = await project({ ...options, github: { limits: false, ...options.github } });
  return { ...scene, ...calendar(scene) };
}

export function near(value: number) {
  // The fake's clock runs on while a test does, so a span can be off by some seconds.
  return expect.closeTo(value, 2);
}
