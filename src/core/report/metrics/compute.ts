import { count } from '../../../lib/text/words.ts';
import type { Activity, ActivitySpan } from './activity.ts';
import { agentRecords } from './claims.ts';
import type { MetricContext, MetricDescriptor } from './define.ts';
import { endingsOf } from './endings.ts';
import { METRICS } from './index.ts';
import { narrowest } from './listing.ts';
import type { Metric, Metrics } from './metric.ts';
import { daysOf, lengthInDays, type Window, wholeDaysFrom } from './window.ts';

/** It is given the windows and not the time, so no value can drift within a day. */
export function computeMetrics(
  activity: Activity & ActivitySpan,
  context: MetricContext,
  marks: Record<string, number | false>,
): Metrics {
  const { windows } = context;
  return {
    window: windows.current,
    previousWindow: windows.previous,
    metrics: METRICS.map((metric) => evaluate(metric, activity, context, marks[metric.id] ?? false)),
    agents: agentRecords(endingsOf(activity, context), windows),
  };
}

function evaluate(
  metric: MetricDescriptor,
  activity: Activity & ActivitySpan,
  context: MetricContext,
  target: number | false,
): Metric {
  const { id, title: name, description: definition, unit, side, needs } = metric;
  const { current, previous } = context.windows;
  const { startsAt = previous.from, endsAt = current.to } = activity;
  const measure = metric.measure(activity, context);
  const { completeFrom, gap, caveat } = narrowest(measure.coverage ?? needs.map((name) => activity[name]));
  const isKnown = ({ from, to }: Window): boolean => from >= completeFrom && to > startsAt && from <= endsAt;
  const valueIn = (window: Window): number | undefined =>
    isKnown(window) ? measure.valueIn(window) : undefined;

  const measured = (!metric.isTotal && wholeDaysFrom(completeFrom, current)) || current;
  const value = valueIn(measured);
  const coveredDays =
    value !== undefined && measured.from > current.from ? lengthInDays(measured) : undefined;
  const notes = [
    completeFrom > previous.from && gap,
    coveredDays && `The value covers the last ${count(coveredDays, 'day')}.`,
    completeFrom <= current.from && endsAt < current.from && 'Nothing in the source is this recent.',
    value === undefined && isKnown(current) && metric.whenEmpty,
    value !== undefined && caveat,
  ];
  const mark = target === false ? undefined : { side, value: target };
  return {
    id,
    name,
    definition,
    unit,
    value,
    previous: valueIn(previous),
    coveredDays,
    note: notes.filter(Boolean).join(' ') || undefined,
    mark,
    meetsMark: value === undefined || !mark ? undefined : meets(value, mark, unit),
    daily: metric.hasNoDailyValue ? [] : [previous, current].flatMap(daysOf).map(valueIn),
  };
}

/** Nothing is under 0 or over 100%, so reaching such a mark meets it. */
function meets(value: number, mark: NonNullable<Metric['mark']>, unit: Metric['unit']): boolean {
  if (mark.side === 'under') return value < mark.value || value === 0;
  return value > mark.value || (unit === 'percent' && value === 100);
}
