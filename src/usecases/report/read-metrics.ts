import type { Backlog } from '../../core/backlog/backlog.ts';
import type { Issue } from '../../core/backlog/issue.ts';
import type { DatedEvent } from '../../core/claims/ledger.ts';
import type { Config } from '../../core/config/config.ts';
import type {
  Activity,
  ActivitySpan,
  CheckedCommit,
  DatedCommit,
  PullRecord,
} from '../../core/report/metrics/activity.ts';
import { shippingStart } from '../../core/report/metrics/bugs.ts';
import { computeMetrics } from '../../core/report/metrics/compute.ts';
import { activityInExport } from '../../core/report/metrics/exported.ts';
import { drawnFrom, type Listing } from '../../core/report/metrics/listing.ts';
import type { Metrics } from '../../core/report/metrics/metric.ts';
import { type Window, windowsAt } from '../../core/report/metrics/window.ts';
import { isOwnReport } from '../../core/tracker/marker-line.ts';
import { isLocal } from '../../core/tracker/ref.ts';
import { TrailNames } from '../../core/trail/names.ts';
import type { ActivitySource } from '../ports/activity.ts';

export interface MetricsRequest {
  /** An export file has none. */
  activity?: ActivitySource;
  /** Where the ledger stands, if that has been read. */
  ledger?: { commit: string | undefined } | undefined;
  backlog: Backlog;
  config: Config;
  now: number;
  /** Overrides the configuration. */
  windowDays?: number;
}

/** The ledger's events come along, since they are dear to read twice. */
export async function readMetrics(request: MetricsRequest): Promise<Metrics & { claimEvents: DatedEvent[] }> {
  const { activity: source, backlog, config, now, windowDays = config.metrics.windowDays } = request;
  const windows = windowsAt(now, windowDays);
  const activity = source
    ? await readActivity(source, request, { from: windows.previous.from, to: windows.current.to })
    : activityInExport([...backlog.snapshot.issues.values()].filter(isCounted));
  return {
    ...computeMetrics(activity, { backlog, config, windows }, config.metrics.marks),
    claimEvents: activity.claims.items,
  };
}

function isCounted({ ref, body }: Issue): boolean {
  return isLocal(ref) && !isOwnReport(body);
}

async function readActivity(
  source: ActivitySource,
  { backlog, config, ledger }: MetricsRequest,
  span: Window,
): Promise<Activity & ActivitySpan> {
  const since = span.from;
  // The backlog has every open issue already.
  const closed = await source.listClosedIssues(since);
  const byRef = new Map([...backlog.open, ...closed.items].map((issue) => [issue.ref, issue]));
  const issues = drawnFrom([closed], [...byRef.values()].filter(isCounted));
  const changed = issues.items.filter(
    ({ createdAt, updatedAt }) => updatedAt >= since && updatedAt > createdAt,
  );

  const releases = await source.listReleases();
  const pulls = await source.listPulls(shippingStart(releases.items, span));
  const commits = await source.listCommits(since);
  const names = new TrailNames(config.trail);
  const paths = await source.listFolder(names.specFolder);
  return {
    opened: issues,
    closed: issues,
    changes: await source.readChanges(changed, since),
    commits,
    checked: await readCheckedCommits(source, commits, pulls, since),
    merges: pulls,
    pulls,
    releases,
    specs: { ...paths, items: paths.items.flatMap((path) => names.issueOfSpec(path) ?? []) },
    claims: await source.listLedgerEvents(config.claims.ref, since, ledger),
    startsAt: startOf(commits.items, [...issues.items, ...pulls.items]),
  };
}

/** CI on the default branch alone, or on what was merged, would hardly ever show a failure. */
async function readCheckedCommits(
  source: ActivitySource,
  onDefaultBranch: Listing<DatedCommit>,
  pulls: Listing<PullRecord>,
  since: number,
): Promise<Listing<CheckedCommit>> {
  const recent = pulls.items.filter(({ updatedAt }) => updatedAt >= since);
  const inPulls = await source.listCommitsOf(recent);
  // An old head that was merged lately still has the verdict on its evidence.
  const heads = new Set(recent.flatMap(({ head, mergedAt = 0 }) => (mergedAt >= since ? head : [])));
  const wanted = [...onDefaultBranch.items, ...inPulls.items].filter(
    ({ sha, at }) => at >= since || heads.has(sha),
  );
  const checked = await source.readChecks([
    ...new Map(wanted.map((commit) => [commit.sha, commit])).values(),
  ]);
  return drawnFrom([onDefaultBranch, pulls, inPulls, checked], checked.items);
}

/** When the repository began, if that was lately. The days before it have no data. */
function startOf(commits: DatedCommit[], opened: { createdAt: number }[]): number | undefined {
  if (!commits.some(({ isRoot }) => isRoot)) return undefined;
  const times = [...commits.map(({ at }) => at), ...opened.map(({ createdAt }) => createdAt)];
  return times.reduce((first, time) => Math.min(first, time));
}
