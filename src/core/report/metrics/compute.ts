import { DAY_MS } from '../../../lib/text/duration.ts';
import type { Backlog } from '../../backlog/backlog.ts';
import type { CheckConfig } from '../../check/settings.ts';
import type { TrailConfig } from '../../trail/settings.ts';
import type { Activity } from './activity.ts';
import { timeBlocked } from './blocked.ts';
import { bugsAfterRelease } from './bugs.ts';
import { ciFailureRate } from './ci.ts';
import { agentRecords, claimsFinished } from './claims.ts';
import { discipline } from './discipline.ts';
import { endingsOf } from './endings.ts';
import { commitsPerDay, issueCounts, turnaround } from './flow.ts';
import { evaluate } from './measure.ts';
import type { Metrics } from './metric.ts';
import type { MetricsConfig } from './settings.ts';
import type { Windows } from './window.ts';

/** It is given the windows and not the time, so no value can drift within a day. */
export function computeMetrics(
  activity: Activity,
  backlog: Backlog,
  config: { trail: TrailConfig; check: CheckConfig; metrics: MetricsConfig },
  windows: Windows,
): Metrics {
  const { snapshot } = backlog;
  const endings = endingsOf(activity, snapshot, config.trail);
  const measures = [
    commitsPerDay(activity),
    ...turnaround(activity),
    ...issueCounts(activity),
    ciFailureRate(activity, config.check),
    bugsAfterRelease(activity, config.trail),
    ...discipline(activity, config, snapshot.home, windows.previous.from),
    timeBlocked(activity, backlog, windows.current.to - DAY_MS),
    claimsFinished(endings),
  ];
  return {
    window: windows.current,
    previousWindow: windows.previous,
    metrics: measures.map((measure) => evaluate(measure, windows, activity, config.metrics)),
    agents: agentRecords(endings, windows),
  };
}
