import { count } from '../../../lib/text/words.ts';
import type { Activity } from './activity.ts';
import { type Coverage, narrowest } from './listing.ts';
import type { Metric, Window } from './metric.ts';
import type { MetricId, MetricsConfig } from './settings.ts';
import { daysOf, lengthInDays, type Windows, wholeDaysFrom } from './window.ts';

/** How to work out one metric for any window. */
export interface Measure extends Pick<Metric, 'name' | 'definition' | 'unit'> {
  id: MetricId;
  /** On which side of its mark it should be. */
  side: 'over' | 'under';
  sources: Coverage[];
  /** A rate over part of a window is still a rate. A total over part of it would be a wrong number. */
  isTotal?: boolean;
  hasNoDailyValue?: boolean;
  /** Why `valueIn` may give nothing. */
  whenEmpty?: string;
  valueIn(window: Window): number | undefined;
}

type Span = Pick<Activity, 'startsAt' | 'endsAt'>;

export function evaluate(measure: Measure, windows: Windows, span: Span, { marks }: MetricsConfig): Metric {
  const { id, name, definition, unit, side } = measure;
  const { current, previous } = windows;
  const { startsAt = previous.from, endsAt = current.to } = span;
  const { completeFrom, gap, caveat } = narrowest(measure.sources);
  const isKnown = ({ from, to }: Window): boolean => from >= completeFrom && to > startsAt && from <= endsAt;
  const valueIn = (window: Window): number | undefined =>
    isKnown(window) ? measure.valueIn(window) : undefined;

  const measured = (!measure.isTotal && wholeDaysFrom(completeFrom, current)) || current;
  const value = valueIn(measured);
  const coveredDays =
    value !== undefined && measured.from > current.from ? lengthInDays(measured) : undefined;
  const notes = [
    completeFrom > previous.from && gap,
    coveredDays && `The value covers the last ${count(coveredDays, 'day')}.`,
    completeFrom <= current.from && endsAt < current.from && 'Nothing in the source is this recent.',
    value === undefined && isKnown(current) && measure.whenEmpty,
    value !== undefined && caveat,
  ];
  const mark = marks[id] === false ? undefined : { side, value: marks[id] };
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
    daily: measure.hasNoDailyValue ? [] : [previous, current].flatMap(daysOf).map(valueIn),
  };
}

/** Nothing is under 0 or over 100%, so reaching such a mark meets it. */
function meets(value: number, mark: NonNullable<Metric['mark']>, unit: Metric['unit']): boolean {
  if (mark.side === 'under') return value < mark.value || value === 0;
  return value > mark.value || (unit === 'percent' && value === 100);
}
