import { code, mention, paragraph, say, series } from '../../lib/markdown/build.ts';
import { post } from '../reconcile/notices.ts';
import { reviewState } from './concerns.ts';
import type { StuckPull } from './findings.ts';
import type { Report } from './report.ts';
import { FULL_ROWS, reportBlocks } from './wording.ts';

export const DASHBOARD_TITLE = 'Signalbox dashboard';
/** Finds the dashboard however long ago it was closed, and lets other bots be told to leave it alone. */
export const DASHBOARD_LABEL = 'signalbox:dashboard';
/** GitHub takes 65,536 characters. */
const MAX_BODY_LENGTH = 60_000;

/** Lists get shorter until the body fits: escaping can make a title several times as long. */
export function dashboardBody(report: Report, escalated: number[]): string {
  const footer = paragraph(
    say`Signalbox rewrites this issue when something changes. Comment ${code('/help')} for commands. Close it to stop the updates, and reopen it to resume.`,
  );
  for (let rows = FULL_ROWS; ; rows = Math.floor(rows / 2)) {
    const body = post({ kind: 'dashboard', escalated }, [
      ...reportBlocks(report, rows),
      { type: 'thematicBreak' },
      footer,
    ]);
    if (body.length <= MAX_BODY_LENGTH || rows === 0) return body;
  }
}

export function closedDashboardBody(reason: 'turned_off' | 'uninstalled'): string {
  const text =
    reason === 'turned_off'
      ? say`The dashboard is turned off. Set ${code('report.dashboard: true')} to bring it back.`
      : say`Signalbox was removed from this repository.`;
  return post({ kind: 'dashboard', escalated: [], off: true }, [paragraph(text)]);
}

/** The one place where Signalbox mentions anybody. */
export function escalationNotice({ step }: StuckPull, names: readonly string[]): string {
  return post({ kind: 'escalated' }, [
    paragraph(say`${series(names.map(mention))}: this pull request is stuck in review. ${reviewState(step)}`),
  ]);
}
