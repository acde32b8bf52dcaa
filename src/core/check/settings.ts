export const WAIVABLE_RULES = [
  'link',
  'dependencies',
  'evidence',
  'must-haves',
  'hygiene',
  'overlap',
  'contracts',
] as const;

export const RULES = [...WAIVABLE_RULES, 'configuration'] as const;

export type RuleId = (typeof RULES)[number];

export type RuleLevel = 'off' | 'warn' | 'error';

export interface CheckConfig {
  /** A rule without a level goes by the gravity of each finding. */
  rules: Partial<Record<RuleId, RuleLevel>>;
  bots: string[];
  levels: Record<1 | 2 | 3, { paths: string[]; commands: string[] }>;
  ignoredChecks: string[];
  allowsSelfWaiver: boolean;
}
