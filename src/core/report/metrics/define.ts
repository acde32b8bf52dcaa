import type { Backlog } from '../../backlog/backlog.ts';
import type { CheckConfig } from '../../check/facts/settings.ts';
import type { TrailConfig } from '../../trail/settings.ts';
import type { Activity } from './activity.ts';
import type { Coverage } from './listing.ts';
import type { Metric } from './metric.ts';
import type { Window, Windows } from './window.ts';

export interface MetricContext {
  backlog: Backlog;
  config: { trail: TrailConfig; check: CheckConfig };
  windows: Windows;
}

export interface MetricDescriptor<Need extends keyof Activity = keyof Activity> {
  /** Its key in the JSON and under `metrics.marks`, in snake_case. */
  id: string;
  title: string;
  /** One plain sentence, for the report and the reference. */
  description: string;
  unit: Metric['unit'];
  /** On which side of its mark it should be. */
  side: 'over' | 'under';
  defaultMark: number | false;
  /** For a percentage that is not a share of a whole. */
  mayExceed100?: boolean;
  /** A rate over part of a window is still a rate. A total over part of it would be a wrong number. */
  isTotal?: boolean;
  hasNoDailyValue?: boolean;
  /** Why `valueIn` may give nothing. */
  whenEmpty?: string;
  /** It has no value for a time that one of these listings does not cover. */
  needs: Need[];
  measure(
    listings: Pick<Activity, Need>,
    context: MetricContext,
  ): {
    /** Asked for each window and each of its days. */
    valueIn(window: Window): number | undefined;
    /** In place of that of the listings. */
    coverage?: Coverage[];
  };
}

/** Gives `measure` the listings that the metric declares, and no others. */
export function defineMetric<Need extends keyof Activity>(metric: MetricDescriptor<Need>): MetricDescriptor {
  return metric;
}
