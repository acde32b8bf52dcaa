import type { LabelConfig } from '../backlog/labels/settings.ts';
import type { BacklogConfig } from '../backlog/settings.ts';
import type { CheckConfig } from '../check/facts/settings.ts';
import type { ReconcileConfig } from '../reconcile/settings.ts';
import type { MetricsConfig } from '../report/metrics/settings.ts';
import type { ReportConfig } from '../report/settings.ts';
import type { TrailConfig } from '../trail/settings.ts';
import type { WorktreeConfig } from '../worktrees/settings.ts';

export interface Config extends LabelConfig, BacklogConfig, ReconcileConfig {
  disabledCommands: string[];
  trail: TrailConfig;
  check: CheckConfig;
  verify: { commands: string[]; realService: string[] };
  /** Leases are in milliseconds. */
  claims: { ref: string; ttl: number; commentTtl: number };
  worktrees: WorktreeConfig;
  /** The folder is relative to the top of the repository, with no final slash. */
  notes: { folder: string };
  report: ReportConfig;
  metrics: MetricsConfig;
}
