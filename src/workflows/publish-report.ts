import { type Issue, isOpen } from '../backlog/issue.ts';
import type { Config } from '../config/config.ts';
import { type Effect, isPossible } from '../decide/effects.ts';
import { isMarked } from '../decide/history.ts';
import { DASHBOARD_TITLE, dashboardBody, escalationNotice } from '../messages/dashboard.ts';
import { readMarker } from '../messages/marker.ts';
import type { Report } from '../report/report.ts';
import { isSameText } from '../text/words.ts';
import { reportsAmong } from './config-report.ts';
import type { Tracker } from './ports.ts';
import type { Writer } from './writer.ts';

/** Without one, a run that nobody watches need not make the report. */
export function hasAudience({ report }: Config): boolean {
  return report.hasDashboard || report.escalateTo.length > 0;
}

/** Escalates what is stuck in review, and brings the dashboard up to date. */
export async function publishReport(tracker: Tracker, report: Report, writer: Writer): Promise<void> {
  const { hasDashboard } = report.backlog.taxonomy.config.report;
  const known = await reportsAmong([...report.backlog.snapshot.issues.values()], 'dashboard', tracker);
  // One that was closed long ago is no longer among the listed issues.
  const isSearched = hasDashboard && !known.some(isOpen);
  const dashboards = isSearched
    ? [...known, ...(await reportsAmong(await tracker.listDashboards(), 'dashboard', tracker))]
    : known;
  const [current, ...twins] = dashboards.filter(isOpen).sort((a, b) => a.number - b.number);

  const escalated = await escalate(tracker, report, current, writer);
  if (!hasDashboard || (!current && dashboards.length > 0)) return;
  const body = dashboardBody(report, escalated);
  const effects: Effect[] = twins.map(({ number }) => ({ kind: 'close', number, reason: 'not_planned' }));
  if (!current) effects.push({ kind: 'create_dashboard', title: DASHBOARD_TITLE, body });
  else if (!isSameText(current.body, body))
    effects.push({ kind: 'update_dashboard', number: current.number, body });
  await writer.write(effects);
}

/**
 * Returns the stuck pull requests that have had their one mention. The dashboard keeps that list, which
 * saves reading their comments on every run.
 */
async function escalate(
  tracker: Tracker,
  { backlog, stuckPulls }: Report,
  dashboard: Issue | undefined,
  writer: Writer,
): Promise<number[]> {
  const { escalateTo } = backlog.taxonomy.config.report;
  if (escalateTo.length === 0) return [];
  const marker = readMarker(dashboard?.body ?? '');
  const recorded = new Set(marker?.kind === 'dashboard' ? marker.escalated : []);
  const escalated: number[] = [];
  for (const stuck of stuckPulls) {
    const { number } = stuck.pull;
    const notice = { kind: 'create_comment', number, body: escalationNotice(stuck, escalateTo) } as const;
    const wasTold =
      recorded.has(number) ||
      (await tracker.readComments(number)).some((each) => isMarked(each, 'escalated'));
    if (wasTold || (isPossible(notice, backlog.snapshot) && (await writer.write([notice])).length > 0))
      escalated.push(number);
  }
  return escalated.sort((a, b) => a - b);
}
