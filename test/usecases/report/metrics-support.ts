import { expect } from 'vitest';
import { commitMessage, type LedgerEvent, writeLedger } from '../../../src/agents/ledger.ts';
import { parseConfig } from '../../../src/config/parse.ts';
import { GitHubActivity } from '../../../src/github/activity.ts';
import { CAPS, type Caps } from '../../../src/github/activity-caps.ts';
import { connect } from '../../../src/github/connect.ts';
import { findPlace } from '../../../src/github/place.ts';
import { GitHubRepository } from '../../../src/github/repository.ts';
import type { Metrics } from '../../../src/report/metrics/metric.ts';
import { startOfDay } from '../../../src/report/metrics/window.ts';
import { DAY_MS } from '../../../src/text/duration.ts';
import { sourcesOf } from '../../../src/workflows/ledger.ts';
import { readPriorities } from '../../../src/workflows/read-backlog.ts';
import { readMetrics } from '../../../src/workflows/read-metrics.ts';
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
      const place = await findPlace(clientFor(token), 'acme/shop', false);
      const activity = new GitHubActivity(place, caps && { ...CAPS, ...caps });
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
