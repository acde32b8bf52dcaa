import { type Issue, isOpen } from '../../../core/backlog/issue.ts';
import type { Effect } from '../../../core/effects/effects.ts';
import { CONFIG_REPORT_TITLE, configFixedReport, configReport } from '../../../core/reconcile/notices.ts';
import { readMarker } from '../../../core/tracker/marker.ts';
import { isLocal } from '../../../core/tracker/ref.ts';
import type { ConfigError } from '../../../lib/settings/config-error.ts';
import { isSameText } from '../../../lib/text/words.ts';
import type { HistorySource } from '../../ports/ports.ts';

type Authors = Pick<HistorySource, 'speaksForSignalbox'>;

/** Anyone can type a marker, so the author counts too. */
export async function reportsAmong(
  issues: Issue[],
  kind: 'configuration' | 'dashboard',
  authors: Authors,
): Promise<Issue[]> {
  const reports: Issue[] = [];
  for (const issue of issues) {
    const isMarked = readMarker(issue.body)?.kind === kind && isLocal(issue.ref) && !issue.isPull;
    if (isMarked && (await authors.speaksForSignalbox(issue.author))) reports.push(issue);
  }
  return reports;
}

/** One issue, edited in place. Closed by a person, it stays closed until the fault is another. */
export async function openConfigReport(
  error: ConfigError,
  issues: Issue[],
  authors: Authors,
): Promise<Effect[]> {
  const body = configReport(error);
  const reports = await reportsAmong(issues, 'configuration', authors);
  if (reports.some((report) => isSameText(report.body, body))) return [];
  const open = reports.find(isOpen);
  return [
    open
      ? { kind: 'update_report', number: open.number, body, state: 'open' }
      : { kind: 'create_report', title: CONFIG_REPORT_TITLE, body },
  ];
}

export async function closeConfigReports(issues: Issue[], authors: Authors): Promise<Effect[]> {
  const reports = await reportsAmong(issues.filter(isOpen), 'configuration', authors);
  return reports.map(({ number }) => ({
    kind: 'update_report',
    number,
    body: configFixedReport(),
    state: 'closed',
  }));
}
