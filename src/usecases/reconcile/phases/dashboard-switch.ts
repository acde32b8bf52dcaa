import { type Issue, isOpen } from '../../../core/backlog/issue.ts';
import type { Effect } from '../../../core/effects/effects.ts';
import { closedDashboardBody } from '../../../core/report/dashboard.ts';
import { readMarker } from '../../../core/tracker/marker.ts';
import type { HistorySource } from '../../ports/ports.ts';
import { reportsAmong } from './config-report.ts';

/** Whether Signalbox closed it. One that a person closed has no such record. */
export function wasTurnedOff({ body }: Issue): boolean {
  const marker = readMarker(body);
  return marker?.kind === 'dashboard' && !!marker.off;
}

/** For `report.dashboard: false`. One that a person has reopened since stays open. */
export async function closeDashboards(
  issues: Iterable<Issue>,
  authors: Pick<HistorySource, 'speaksForSignalbox'>,
): Promise<Effect[]> {
  const open = await reportsAmong([...issues].filter(isOpen), 'dashboard', authors);
  return open
    .filter((dashboard) => !wasTurnedOff(dashboard))
    .map(({ number }) => ({ kind: 'close_dashboard', number, body: closedDashboardBody('turned_off') }));
}
