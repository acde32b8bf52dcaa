import { DAY_MS } from '../../../lib/text/duration.ts';
import { isOpen } from '../../backlog/issue.ts';
import type { Merge } from './activity.ts';
import { defineMetric } from './define.ts';
import { median, percentile } from './statistics.ts';
import { isWithin, lengthInDays, type Window, within } from './window.ts';

export const commitsPerDay = defineMetric({
  id: 'commits_per_day',
  title: 'Commits a day',
  description: 'Commits on the default branch, by commit date, divided by the days in the window.',
  unit: 'per_day',
  side: 'over',
  defaultMark: 5,
  needs: ['commits'],
  measure: ({ commits }) => ({
    valueIn: (window) => within(commits.items, window).length / lengthInDays(window),
  }),
});

function daysTaken(merges: Merge[], window: Window): number[] {
  return merges.flatMap(({ createdAt, mergedAt }) =>
    mergedAt !== undefined && isWithin(mergedAt, window) ? (mergedAt - createdAt) / DAY_MS : [],
  );
}

const TURNAROUND = { unit: 'days', side: 'under', whenEmpty: 'No pull request was merged.' } as const;

export const turnaroundMedian = defineMetric({
  ...TURNAROUND,
  id: 'pr_turnaround_median',
  title: 'PR turnaround, median',
  description: 'The median time from opening to merging, of the pull requests merged in the window.',
  defaultMark: 2,
  needs: ['merges'],
  measure: ({ merges }) => ({ valueIn: (window) => median(daysTaken(merges.items, window)) }),
});

export const turnaroundP90 = defineMetric({
  ...TURNAROUND,
  id: 'pr_turnaround_p90',
  title: 'PR turnaround, p90',
  description: 'The time from opening to merging that nine in ten of the merged pull requests kept within.',
  defaultMark: 2,
  needs: ['merges'],
  measure: ({ merges }) => ({ valueIn: (window) => percentile(daysTaken(merges.items, window), 90) }),
});

export const issuesOpened = defineMetric({
  id: 'issues_opened',
  title: 'Issues opened',
  description: 'Issues opened in the window, whether or not they are still open.',
  unit: 'count',
  side: 'under',
  defaultMark: false,
  isTotal: true,
  needs: ['opened'],
  measure: ({ opened }) => ({
    valueIn: (window) => opened.items.filter(({ createdAt }) => isWithin(createdAt, window)).length,
  }),
});

export const issuesClosed = defineMetric({
  id: 'issues_closed',
  title: 'Issues closed',
  description: 'Issues closed in the window, for any reason, and not reopened since.',
  unit: 'count',
  side: 'over',
  defaultMark: false,
  isTotal: true,
  needs: ['closed'],
  measure: ({ closed }) => ({
    valueIn: (window) =>
      closed.items.filter((issue) => !isOpen(issue) && isWithin(issue.closedAt, window)).length,
  }),
});
