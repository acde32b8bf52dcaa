import { checkEvidence } from '../../check/evidence/index.ts';
import type { CheckConfig } from '../../check/settings.ts';
import { CHECK_NAME } from '../../effects/effects.ts';
import { type Home, localRef } from '../../tracker/ref.ts';
import { TrailNames } from '../../trail/names.ts';
import { statementsOf } from '../../trail/pull.ts';
import type { TrailConfig } from '../../trail/settings.ts';
import type { Activity, CheckResult, PullRecord } from './activity.ts';
import { ciOutcome } from './ci.ts';
import type { Measure } from './measure.ts';
import type { Window } from './metric.ts';
import { shareOf } from './statistics.ts';
import { isWithin } from './window.ts';

interface Merged {
  at: number;
  hasEvidence: boolean;
  hasTrail: boolean;
}

/** The check saw the diff, which is not read here. Its title names each rule that failed or was waived. */
function evidenceOf(
  { body, author }: PullRecord,
  checks: readonly CheckResult[],
  config: CheckConfig,
): 'passed' | 'failed' | 'not_needed' {
  if (config.bots.includes(author.toLowerCase())) return 'not_needed';
  const verdict = checks.findLast(({ name }) => name === CHECK_NAME)?.title ?? '';
  if (/\bevidence\b/.test(verdict)) return 'failed';
  const { levels } = config;
  const findings = checkEvidence({
    body,
    least: { level: 1, path: undefined },
    requiredCommands: { 1: levels[1].commands, 2: levels[2].commands, 3: levels[3].commands },
    templates: [],
    failedChecks: ciOutcome(checks, config).failed,
    changedSinceStamp: [],
  });
  if (findings.length === 0) return 'passed';
  // Only a spec on its own or an exact revert passes the check without evidence.
  const isExcused = verdict.startsWith('Passed') && config.rules.evidence === 'error';
  return isExcused ? 'not_needed' : 'failed';
}

function judgeMerged(
  { pulls, checked, specs }: Activity,
  config: { trail: TrailConfig; check: CheckConfig },
  home: Home,
): Merged[] {
  const names = new TrailNames(config.trail);
  const checksOn = new Map(checked.items.map(({ sha, checks }) => [sha, checks]));
  const specified = new Set(specs.items);
  return pulls.items.flatMap((pull) => {
    if (pull.mergedAt === undefined) return [];
    const evidence = evidenceOf(pull, checksOn.get(pull.head) ?? [], config.check);
    if (evidence === 'not_needed') return [];
    const number = names.readBranch(pull.branch)?.number;
    const hasTrail =
      number !== undefined &&
      specified.has(number) &&
      statementsOf(pull, home).closes.includes(localRef(number));
    return { at: pull.mergedAt, hasEvidence: evidence === 'passed', hasTrail };
  });
}

/** How closely merged pull requests kept to the way of working that the check asks for. */
export function discipline(
  activity: Activity,
  config: { trail: TrailConfig; check: CheckConfig },
  home: Home,
  since: number,
): Measure[] {
  const { pulls, specs, checked } = activity;
  const merged = judgeMerged(activity, config, home);
  const mergedIn = (window: Window): Merged[] => merged.filter(({ at }) => isWithin(at, window));
  const shared = {
    unit: 'percent',
    side: 'over',
    whenEmpty: 'No pull request that needs it was merged.',
  } as const;
  const caveat =
    checked.completeFrom <= since
      ? undefined
      : 'Where its checks were not read, a pull request is judged by its description alone.';
  return [
    {
      ...shared,
      id: 'passing_evidence',
      name: 'PRs with passing evidence',
      definition:
        'The share of merged pull requests whose Validation Evidence passes, of those that need it.',
      sources: [{ ...pulls, caveat }],
      valueIn: (window) => shareOf(mergedIn(window), ({ hasEvidence }) => hasEvidence),
    },
    {
      ...shared,
      id: 'whole_trail',
      name: 'PRs with a whole trail',
      definition:
        "The share of merged pull requests that close an issue, come from that issue's branch and have its spec, of those that need evidence.",
      sources: [pulls, specs],
      valueIn: (window) => shareOf(mergedIn(window), ({ hasTrail }) => hasTrail),
    },
  ];
}
