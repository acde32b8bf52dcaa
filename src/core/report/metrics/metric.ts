import type { Window } from './window.ts';

/** A metric's values, as the report shows them. */
export interface Metric {
  /** Stable, in snake_case. */
  id: string;
  name: string;
  /** One plain sentence. */
  definition: string;
  /** A percentage runs from 0 to 100. */
  unit: 'count' | 'per_day' | 'days' | 'percent';
  /** Undefined is no data. */
  value: number | undefined;
  previous: number | undefined;
  /** Set where a listing was cut, and the value is for only this many of the window's last days. */
  coveredDays?: number;
  /** Why there is no value, or what it leaves out, as a short sentence. */
  note: string | undefined;
  mark: { side: 'over' | 'under'; value: number } | undefined;
  /** Undefined without a value or a mark. */
  meetsMark: boolean | undefined;
  /** A value for each day of both windows, oldest first. Empty where a daily value means nothing. */
  daily: (number | undefined)[];
}

export interface AgentRecord {
  agent: string;
  finished: number;
  expired: number;
  /** Undefined where the ledger was not read that far back. */
  previous: { finished: number; expired: number } | undefined;
}

export interface Metrics {
  window: Window;
  previousWindow: Window;
  metrics: Metric[];
  /** They cover the same days as the metric `claims_finished`. */
  agents: AgentRecord[];
}
