import type { MetricsConfig } from '../report/metrics/settings.ts';
import type { ReportConfig } from '../report/settings.ts';
import type { ConfigFile } from './schema.ts';

export function resolveReport(file: ConfigFile['report']): ReportConfig {
  return {
    hasDashboard: file.dashboard,
    agents: file.agents,
    reviewDays: file.review_days,
    staleDays: file.stale_days,
    ignoredBranches: file.ignored_branches,
    escalateTo: file.escalate_to.map((name) => name.replace(/^@/, '')),
  };
}

export function resolveMetrics(file: ConfigFile['metrics']): MetricsConfig {
  return { windowDays: file.window_days, marks: file.marks };
}
