import { DAY_MS } from '../../../lib/text/duration.ts';
import { type Issue, isOpen } from '../../backlog/issue.ts';
import { STATUS } from '../../backlog/labels/categories.ts';
import type { IssueChange } from './activity.ts';
import { defineMetric } from './define.ts';
import { unavailable } from './listing.ts';
import type { Window } from './window.ts';

/**
 * When an issue was open with a blocked label. It goes back from how the issue is now, undoing each change,
 * so older history is never needed. A period that still lasts ends at `today`, and does not grow with the clock.
 */
function blockedPeriods(
  issue: Issue,
  changes: readonly IssueChange[],
  meansBlocked: (label: string) => boolean,
  today: number,
): Window[] {
  const labels = new Set(issue.labels.filter(meansBlocked));
  const { closedAt = issue.updatedAt } = issue;
  const closing: IssueChange[] = isOpen(issue) ? [] : [{ kind: 'closed', at: closedAt }];
  const periods: Window[] = [];
  let wasOpen = isOpen(issue);
  let end = wasOpen && labels.size > 0 ? today : undefined;
  for (const change of [...changes, ...closing].sort((a, b) => a.at - b.at).reverse()) {
    if (!('label' in change)) wasOpen = change.kind === 'closed';
    else if (change.kind === 'labeled') labels.delete(change.label);
    else if (meansBlocked(change.label)) labels.add(change.label);

    if (wasOpen && labels.size > 0) end ??= change.at;
    else if (end !== undefined) {
      periods.push({ from: change.at, to: end });
      end = undefined;
    }
  }
  return end === undefined ? periods : [...periods, { from: issue.createdAt, to: end }];
}

function overlap(one: Window, other: Window): number {
  return Math.max(0, Math.min(one.to, other.to) - Math.max(one.from, other.from));
}

export const timeBlocked = defineMetric({
  id: 'time_blocked',
  title: 'Time spent blocked',
  description:
    'The time that open issues had the blocked status, added up; a wait that still lasts counts until the start of today.',
  unit: 'days',
  side: 'under',
  defaultMark: false,
  isTotal: true,
  needs: ['changes', 'opened'],
  measure({ changes, opened }, { backlog, windows }) {
    const { taxonomy } = backlog;
    const status = taxonomy.category('status');
    const meansBlocked = (label: string): boolean => taxonomy.valueIn(status, label) === STATUS.blocked;
    const changesOf = new Map(changes.items.map((each) => [each.ref, each.changes]));
    const periods = opened.items.flatMap((issue) =>
      blockedPeriods(issue, changesOf.get(issue.ref) ?? [], meansBlocked, windows.current.to - DAY_MS),
    );
    // Where only the CLI is used, nothing sets the label, and a zero would be false.
    const isUnlabelled =
      periods.length === 0 && backlog.open.some(({ ref }) => backlog.waitingOn(ref).length > 0);
    const unlabelled = isUnlabelled
      ? [unavailable('Issues wait on others, but none has had the blocked status.')]
      : [];
    return {
      coverage: [changes, opened, ...unlabelled],
      valueIn: (window) => periods.reduce((sum, period) => sum + overlap(period, window), 0) / DAY_MS,
    };
  },
});
