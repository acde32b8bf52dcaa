import type { Backlog } from '../backlog/backlog.ts';
import { isHomeIssue } from '../backlog/issue.ts';
import type { Config } from '../config/config.ts';
import { isOwnReport } from '../messages/marker.ts';
import type { Metric, Metrics, Window } from '../report/metrics/metric.ts';
import { daysOf, isWithin, windowsAt } from '../report/metrics/window.ts';
import type { ActivitySource } from './activity.ts';

export interface MetricsRequest {
  /** An export file has none. */
  activity?: ActivitySource;
  backlog: Backlog;
  config: Config;
  now: number;
  /** Overrides the configuration. */
  windowDays?: number;
}

export async function readMetrics({
  activity,
  backlog,
  config,
  now,
  windowDays,
}: MetricsRequest): Promise<Metrics> {
  const { current, previous } = windowsAt(now, windowDays ?? config.metrics.windowDays);
  const listed = (await activity?.listIssues(previous.from)) ?? [...backlog.snapshot.issues.values()];
  const issues = listed.filter((issue) => isHomeIssue(issue) && !isOwnReport(issue.body));
  const openedIn = (window: Window): number =>
    issues.filter(({ createdAt }) => isWithin(createdAt, window)).length;
  const opened: Metric = {
    id: 'issues_opened',
    name: 'Issues opened',
    definition: 'Issues that were opened.',
    unit: 'count',
    value: openedIn(current),
    previous: openedIn(previous),
    note: undefined,
    mark: undefined,
    meetsMark: undefined,
    daily: [previous, current].flatMap(daysOf).map(openedIn),
  };
  return { window: current, previousWindow: previous, metrics: [opened], agents: [] };
}
