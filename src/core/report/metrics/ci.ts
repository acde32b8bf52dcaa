import { isSideCheck } from '../../check/least-level.ts';
import type { CheckConfig } from '../../check/settings.ts';
import type { Activity, CheckResult } from './activity.ts';
import type { Measure } from './measure.ts';
import { shareOf } from './statistics.ts';
import { isWithin } from './window.ts';

const FAILED = ['failure', 'timed_out', 'startup_failure', 'error'];
/** The check, and the workflow's job, which is called "Signalbox run". */
const OWN_NAME = /^signalbox\b/i;

export interface CiOutcome {
  failed: string[];
  /** Some check passed or failed. */
  isDecided: boolean;
}

/** The newest result of each name counts. A cancelled or skipped run says nothing, and hides no earlier one. */
export function ciOutcome(checks: readonly CheckResult[], config: CheckConfig): CiOutcome {
  const decided = checks.filter(({ conclusion }) => conclusion === 'success' || FAILED.includes(conclusion));
  const newest = [...new Map(decided.map((check) => [check.name, check])).values()].filter(
    ({ name }) => !OWN_NAME.test(name) && !isSideCheck(config, name),
  );
  return {
    failed: newest.filter(({ conclusion }) => conclusion !== 'success').map(({ name }) => name),
    isDecided: newest.length > 0,
  };
}

export function ciFailureRate({ checked }: Activity, config: CheckConfig): Measure {
  const tested = checked.items
    .map(({ at, checks }) => ({ at, ...ciOutcome(checks, config) }))
    .filter(({ isDecided }) => isDecided);
  return {
    id: 'ci_failure_rate',
    name: 'CI failure rate',
    definition:
      'Of the commits that CI passed or failed, on the default branch and in pull requests, the share with a failed check.',
    unit: 'percent',
    side: 'under',
    sources: [checked],
    whenEmpty: 'CI passed or failed no commit.',
    valueIn: (window) =>
      shareOf(
        tested.filter(({ at }) => isWithin(at, window)),
        ({ failed }) => failed.length > 0,
      ),
  };
}
