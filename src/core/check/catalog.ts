// The build writes these values in place of this module, so that --help and the configuration load no rule.
import { RULES } from './rules/index.ts';

export type RuleId = (typeof RULES)[number]['id'];

export const RULE_IDS = RULES.map(({ id }) => id);

export const RULE_SETTINGS = RULES.filter(({ isWaivable }) => isWaivable).map(
  ({ id, title, defaultLevel }) => ({ id, title, defaultLevel }),
);

export const WAIVABLE_RULES = RULE_SETTINGS.map(({ id }) => id);
