import * as z from 'zod';

export const MAX_WINDOW_DAYS = 90;

type MarkSchema = z.ZodDefault<z.ZodType<number | false, number | false>>;

function mark(usual: number | false, description: string, most = 1_000_000): MarkSchema {
  return z
    .union(
      [z.number().min(0).max(most), z.literal(false)],
      `write a number from 0 to ${most}, or false for no mark`,
    )
    .default(usual)
    .describe(description);
}

const marksSchema = z.strictObject({
  commits_per_day: mark(5, 'Met over this many commits a day.'),
  pr_turnaround_median: mark(2, 'Met under this many days.'),
  pr_turnaround_p90: mark(2, 'Met under this many days.'),
  issues_opened: mark(false, 'Met under this many issues in the window.'),
  issues_closed: mark(false, 'Met over this many issues in the window.'),
  ci_failure_rate: mark(5, 'Met under this percentage.', 100),
  bugs_after_release: mark(1, 'Met under this percentage.'),
  passing_evidence: mark(false, 'Met over this percentage.', 100),
  whole_trail: mark(false, 'Met over this percentage.', 100),
  time_blocked: mark(false, 'Met under this many days, added up over all issues.'),
  claims_finished: mark(false, 'Met over this percentage.', 100),
});

export const metricsSchema = z.strictObject({
  window_days: z.int().min(1).max(MAX_WINDOW_DAYS).default(14).describe('How many days the metrics cover.'),
  marks: marksSchema.prefault({}).describe('What each metric is held against. false means no mark.'),
});

export type MetricId = keyof z.infer<typeof marksSchema>;

export interface MetricsConfig {
  windowDays: number;
  marks: Record<MetricId, number | false>;
}
