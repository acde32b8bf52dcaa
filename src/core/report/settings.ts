export interface ReportConfig {
  hasDashboard: boolean;
  agents: number;
  reviewDays: number;
  staleDays: number;
  ignoredBranches: string[];
  /** Without the `@`. */
  escalateTo: string[];
}
