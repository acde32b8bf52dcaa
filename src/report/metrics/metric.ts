/** Milliseconds since the epoch. `from` is inside the window and `to` is not. */
export interface Window {
  from: number;
  to: number;
}

export interface Metric {
  /** Stable, in snake_case. */
  id: string;
  name: string;
  /** One plain sentence. */
  definition: string;
  unit: 'count' | 'per_day' | 'days' | 'percent';
  /** Undefined is no data. */
  value: number | undefined;
  previous: number | undefined;
  /** Why there is no value, in a few plain words. */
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
  previous: { finished: number; expired: number };
}

export interface Metrics {
  window: Window;
  previousWindow: Window;
  metrics: Metric[];
  agents: AgentRecord[];
}
