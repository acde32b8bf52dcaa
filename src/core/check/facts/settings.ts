export type RuleLevel = 'off' | 'warn' | 'error';

export interface CheckConfig {
  /** By the rule's id. */
  rules: Partial<Record<string, RuleLevel>>;
  bots: string[];
  levels: Record<1 | 2 | 3, { paths: string[]; commands: string[] }>;
  ignoredChecks: string[];
  allowsSelfWaiver: boolean;
}
