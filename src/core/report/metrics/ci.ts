import { isSideCheck } from '../../check/facts/ci.ts';
import type { CheckConfig } from '../../check/facts/settings.ts';
import type { CheckResult } from './activity.ts';
import { FAILED_CONCLUSIONS } from './activity.ts';
import { defineMetric } from './define.ts';
import { shareOf } from './statistics.ts';
import { within } from './window.ts';

/** The check, and the workflow's job, which is called "Signalbox run". */
const OWN_NAME = /^signalbox\b/i;

export interface CiOutcome {
  passed: string[];
  failed: string[];
  /** Some check passed or failed. */
  isDecided: boolean;
}

/** The newest result of each name counts. A cancelled or skipped run says nothing, and hides no earlier one. */
export function ciOutcome(checks: readonly CheckResult[], config: CheckConfig): CiOutcome {
  const decided = checks.filter(
    ({ conclusion }) => conclusion === 'success' || FAILED_CONCLUSIONS.includes(conclusion),
  );
  const newest = [...new Map(decided.map((check) => [check.name, check])).values()].filter(
    ({ name }) => !OWN_NAME.test(name) && !isSideCheck(config, name),
  );
  return {
    passed: newest.filter(({ conclusion }) => conclusion === 'success').map(({ name }) => name),
    failed: newest.filter(({ conclusion }) => conclusion !== 'success').map(({ name }) => name),
    isDecided: newest.length > 0,
  };
}

export const ciFailureRate = defineMetric({
  id: 'ci_failure_rate',
  title: 'CI failure rate',
  description:
    'Of the commits that CI passed or failed, on the default branch and in pull requests, the share with a failed check.',
  unit: 'percent',
  side: 'under',
  defaultMark: 5,
  whenEmpty: 'CI passed or failed no commit.',
  needs: ['checked'],
  measure({ checked }, { config }) {
    const tested = checked.items
      .map(({ at, checks }) => ({ at, ...ciOutcome(checks, config.check) }))
      .filter(({ isDecided }) => isDecided);
    return { valueIn: (window) => shareOf(within(tested, window), ({ failed }) => failed.length > 0) };
  },
});
