import { judgeEvidence } from '../../check/evidence/index.ts';
import { isNamedForTests } from '../../check/facts/ci.ts';
import { requiredCommands } from '../../check/facts/least-level.ts';
import type { CheckConfig } from '../../check/facts/settings.ts';
import { evidence } from '../../check/rules/evidence.ts';
import { ruleInTitle } from '../../check/wording.ts';
import { CHECK_NAME } from '../../effects/effects.ts';
import { localRef } from '../../tracker/ref.ts';
import { TrailNames } from '../../trail/names.ts';
import { statementsOf } from '../../trail/pull.ts';
import type { Activity, CheckResult, PullRecord } from './activity.ts';
import { ciOutcome } from './ci.ts';
import { defineMetric } from './define.ts';
import { shareOf } from './statistics.ts';
import { within } from './window.ts';

/** The check saw the diff, which is not read here. Its title names each rule that failed or was waived. */
function evidenceOf(
  { body, author }: PullRecord,
  checks: readonly CheckResult[],
  config: CheckConfig,
): 'passed' | 'failed' | 'not_needed' {
  if (config.bots.includes(author.toLowerCase())) return 'not_needed';
  const verdict = ruleInTitle(checks.findLast(({ name }) => name === CHECK_NAME)?.title ?? '', evidence.id);
  if (verdict === 'unmet') return 'failed';
  const { passed, failed } = ciOutcome(checks, config);
  const { faults, gaps } = judgeEvidence({
    body,
    format: config.evidenceFormat,
    need: 'run',
    least: { level: 1, path: undefined },
    requiredCommands: requiredCommands(config),
    templates: [],
    failedChecks: failed,
    changedSinceStamp: [],
  });
  const isTested = passed.some((name) => isNamedForTests(config, name)) && failed.length === 0;
  if (faults.length === 0 && (gaps.length === 0 || isTested)) return 'passed';
  // What passed the check without evidence needed none, as documentation does.
  const isExcused = verdict === 'met' && config.rules[evidence.id] === 'error';
  return isExcused ? 'not_needed' : 'failed';
}

type Merged = { at: number; pull: PullRecord; hasEvidence: boolean }[];

const judged = new WeakMap<object, Merged>();

/** The merged pull requests that need evidence. Reading it is slow, so the two metrics share one reading. */
function judgeMerged({ pulls, checked }: Pick<Activity, 'pulls' | 'checked'>, config: CheckConfig): Merged {
  const checksOn = new Map(checked.items.map(({ sha, checks }) => [sha, checks]));
  const judge = (pull: PullRecord): Merged => {
    if (pull.mergedAt === undefined) return [];
    const outcome = evidenceOf(pull, checksOn.get(pull.head) ?? [], config);
    return outcome === 'not_needed' ? [] : [{ at: pull.mergedAt, pull, hasEvidence: outcome === 'passed' }];
  };
  const merged = judged.get(checked) ?? pulls.items.flatMap(judge);
  judged.set(checked, merged);
  return merged;
}

const SHARE = {
  unit: 'percent',
  side: 'over',
  whenEmpty: 'No pull request that needs it was merged.',
} as const;

export const passingEvidence = defineMetric({
  ...SHARE,
  id: 'passing_evidence',
  title: 'PRs with passing evidence',
  description: 'The share of merged pull requests whose evidence passes, of those that need it.',
  defaultMark: false,
  needs: ['pulls', 'checked'],
  measure({ pulls, checked }, { config, windows }) {
    const merged = judgeMerged({ pulls, checked }, config.check);
    const caveat =
      checked.completeFrom <= windows.previous.from
        ? undefined
        : 'Where its checks were not read, a pull request is judged by its description alone.';
    return {
      coverage: [{ ...pulls, caveat }],
      valueIn: (window) => shareOf(within(merged, window), ({ hasEvidence }) => hasEvidence),
    };
  },
});

export const wholeTrail = defineMetric({
  ...SHARE,
  id: 'whole_trail',
  title: 'PRs with a whole trail',
  description:
    "The share of merged pull requests that close an issue, come from that issue's branch and have its spec, of those that need evidence.",
  defaultMark: false,
  needs: ['pulls', 'checked', 'specs'],
  measure({ pulls, checked, specs }, { config, backlog }) {
    const merged = judgeMerged({ pulls, checked }, config.check);
    const names = new TrailNames(config.trail);
    const hasTrail = ({ pull }: Merged[number]): boolean => {
      const number = names.readBranch(pull.branch)?.number;
      if (number === undefined || !specs.items.includes(number)) return false;
      return statementsOf(pull, backlog.snapshot.home).closes.includes(localRef(number));
    };
    return { coverage: [pulls, specs], valueIn: (window) => shareOf(within(merged, window), hasTrail) };
  },
});
