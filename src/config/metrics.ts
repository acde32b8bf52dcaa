import * as z from 'zod';

export const metricsSchema = z.strictObject({
  window_days: z.int().min(1).max(90).default(14).describe('How many days the metrics cover.'),
});

export interface MetricsConfig {
  windowDays: number;
}

export function resolveMetrics(file: z.infer<typeof metricsSchema>): MetricsConfig {
  return { windowDays: file.window_days };
}
