import * as z from 'zod';
import { METRIC_SETTINGS } from './catalog.ts';

export const MAX_WINDOW_DAYS = 90;

const UNITS = { count: 'many', per_day: 'many a day', days: 'many days', percent: 'percentage' };

const marks = METRIC_SETTINGS.map(({ id, title, unit, side, defaultMark, mayExceed100 }) => {
  const most = unit === 'percent' && !mayExceed100 ? 100 : 1_000_000;
  const mark = z
    .union(
      [z.number().min(0).max(most), z.literal(false)],
      `write a number from 0 to ${most}, or false for no mark`,
    )
    .default(defaultMark)
    .describe(`${title}: met ${side} this ${UNITS[unit]}.`);
  return [id, mark] as const;
});

export const metricsSchema = z.strictObject({
  window_days: z.int().min(1).max(MAX_WINDOW_DAYS).default(14).describe('How many days the metrics cover.'),
  marks: z
    .strictObject(Object.fromEntries(marks))
    .prefault({})
    .describe('What each metric is held against. false means no mark.'),
});

export interface MetricsConfig {
  windowDays: number;
  /** By the metric's id. */
  marks: Record<string, number | false>;
}
