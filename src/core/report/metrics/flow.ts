import { DAY_MS } from '../../../lib/text/duration.ts';
import { isOpen } from '../../backlog/issue.ts';
import type { Activity } from './activity.ts';
import type { Measure } from './measure.ts';
import type { Window } from './metric.ts';
import { median, percentile } from './statistics.ts';
import { isWithin, lengthInDays } from './window.ts';

export function commitsPerDay({ commits }: Activity): Measure {
  return {
    id: 'commits_per_day',
    name: 'Commits a day',
    definition: 'Commits on the default branch, by commit date, divided by the days in the window.',
    unit: 'per_day',
    side: 'over',
    sources: [commits],
    valueIn: (window) => commits.items.filter(({ at }) => isWithin(at, window)).length / lengthInDays(window),
  };
}

export function turnaround({ merges }: Activity): Measure[] {
  const daysTaken = (window: Window): number[] =>
    merges.items.flatMap(({ createdAt, mergedAt }) =>
      mergedAt !== undefined && isWithin(mergedAt, window) ? (mergedAt - createdAt) / DAY_MS : [],
    );
  const shared = { unit: 'days', side: 'under', whenEmpty: 'No pull request was merged.' } as const;
  return [
    {
      ...shared,
      id: 'pr_turnaround_median',
      name: 'PR turnaround, median',
      definition: 'The median time from opening to merging, of the pull requests merged in the window.',
      sources: [merges],
      valueIn: (window) => median(daysTaken(window)),
    },
    {
      ...shared,
      id: 'pr_turnaround_p90',
      name: 'PR turnaround, p90',
      definition:
        'The time from opening to merging that nine in ten of the merged pull requests kept within.',
      sources: [merges],
      valueIn: (window) => percentile(daysTaken(window), 90),
    },
  ];
}

export function issueCounts({ opened, closed }: Activity): Measure[] {
  return [
    {
      id: 'issues_opened',
      name: 'Issues opened',
      definition: 'Issues opened in the window, whether or not they are still open.',
      unit: 'count',
      side: 'under',
      sources: [opened],
      isTotal: true,
      valueIn: (window) => opened.items.filter(({ createdAt }) => isWithin(createdAt, window)).length,
    },
    {
      id: 'issues_closed',
      name: 'Issues closed',
      definition: 'Issues closed in the window, for any reason, and not reopened since.',
      unit: 'count',
      side: 'over',
      sources: [closed],
      isTotal: true,
      valueIn: (window) =>
        closed.items.filter((issue) => !isOpen(issue) && isWithin(issue.closedAt, window)).length,
    },
  ];
}
