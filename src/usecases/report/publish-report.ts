import { type Issue, isOpen } from '../../core/backlog/issue.ts';
import type { Config } from '../../core/config/config.ts';
import { type Effect, onlyPossible } from '../../core/effects/effects.ts';
import { DASHBOARD_TITLE, dashboardBody, escalationNotice } from '../../core/report/dashboard.ts';
import type { Report } from '../../core/report/report.ts';
import { isMarked } from '../../core/tracker/history.ts';
import { readMarker } from '../../core/tracker/marker.ts';
import { localRef } from '../../core/tracker/ref.ts';
import { isSameText } from '../../lib/text/words.ts';
import { sourcesOf } from '../claims/ledger.ts';
import type { ConfigSource, Tracker } from '../ports/ports.ts';
import { trigger } from '../ports/trigger.ts';
import { readOrNote } from '../ports/unread.ts';
import { reportsAmong } from '../reconcile/phases/config-report.ts';
import { closeDashboards, wasTurnedOff } from '../reconcile/phases/dashboard-switch.ts';
import { reconcile } from '../reconcile/reconcile.ts';
import type { Executor } from '../reconcile/write/executor.ts';
import { readReport } from './read-report.ts';

/** Without one, a run that nobody watches need not make the report. */
export function hasAudience({ report }: Config): boolean {
  return report.hasDashboard || report.escalateTo.length > 0;
}

/** What follows a scheduled sweep. */
export async function reportOnSchedule(
  tracker: Tracker & ConfigSource,
  config: Config,
  executor: Executor,
): Promise<Report> {
  const read = (): Promise<Report> => readReport(sourcesOf(tracker, config));
  // A mention moves its pull request. With `check.old_pulls: changed`, an old one is thereby due its first check.
  return publishReport(tracker, config, await read(), executor, async (pulls) => {
    await reconcile(tracker, config, trigger({ pulls }), executor);
    return read();
  });
}

/** Escalates what is stuck in review, and brings the dashboard up to date. Returns the report that it shows. */
export async function publishReport(
  tracker: Tracker,
  config: Config,
  given: Report,
  executor: Executor,
  afterMentions = async (_pulls: number[]): Promise<Report> => given,
): Promise<Report> {
  const { hasDashboard } = config.report;
  if (config.isObserving) executor.observe();
  const known = await reportsAmong([...given.backlog.snapshot.issues.values()], 'dashboard', tracker);
  // One that was closed long ago is no longer among the listed issues.
  const isSearched = hasDashboard && !known.some(isOpen);
  const dashboards = isSearched
    ? [...known, ...(await reportsAmong(await tracker.listDashboards(), 'dashboard', tracker))]
    : known;
  const [current, ...duplicates] = dashboards.filter(isOpen).sort((a, b) => a.number - b.number);

  const { earlier, now } = await escalate(tracker, config, given, current, executor);
  const report = now.length > 0 ? await afterMentions(now) : given;
  if (!hasDashboard) await executor.write(await closeDashboards(known, tracker));
  const turnedOff = current ? undefined : dashboards.find(wasTurnedOff);
  if (!hasDashboard || (!current && !turnedOff && dashboards.length > 0)) return report;
  const body = dashboardBody(
    report,
    [...earlier, ...now].sort((a, b) => a - b),
  );
  const effects: Effect[] = duplicates.map(({ number }) => ({
    kind: 'close',
    number,
    reason: 'not_planned',
  }));
  if (turnedOff) effects.push({ kind: 'reopen_dashboard', number: turnedOff.number, body });
  else if (!current) effects.push({ kind: 'create_dashboard', title: DASHBOARD_TITLE, body });
  else if (!isSameText(current.body, body))
    effects.push({ kind: 'update_dashboard', number: current.number, body });
  await executor.write(effects);
  return report;
}

/**
 * Returns the stuck pull requests that have had their one mention. The dashboard keeps that list, which
 * saves reading their comments on every run.
 */
async function escalate(
  tracker: Tracker,
  config: Config,
  { backlog, stuckPulls }: Report,
  dashboard: Issue | undefined,
  executor: Executor,
): Promise<{ earlier: number[]; now: number[] }> {
  const { escalateTo } = config.report;
  const marker = readMarker(dashboard?.body ?? '');
  const recorded = new Set(marker?.kind === 'dashboard' ? marker.escalated : []);
  const earlier: number[] = [];
  const now: number[] = [];
  for (const stuck of escalateTo.length > 0 ? stuckPulls : []) {
    const { number } = stuck.pull;
    const notice = { kind: 'create_comment', number, body: escalationNotice(stuck, escalateTo) } as const;
    const comments = recorded.has(number)
      ? []
      : await readOrNote(localRef(number), tracker.readComments(number), executor.noteUnread);
    if (!comments) continue;
    const wasTold = recorded.has(number) || comments.some((each) => isMarked(each, 'escalated'));
    // With the budget short, the next report makes the mention.
    const mayTell =
      onlyPossible([notice], backlog.snapshot).length > 0 && tracker.shortUntil('bulk') === undefined;
    if (wasTold) earlier.push(number);
    else if (mayTell && (await executor.write([notice])).length > 0) now.push(number);
  }
  return { earlier, now };
}
