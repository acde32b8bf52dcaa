import { type Phrase, say } from '../../lib/markdown/build.ts';
import type { Ref } from '../tracker/ref.ts';
import type { Finding } from './changes/finding.ts';
import type { Item } from './must-haves/index.ts';
import type { CheckConfig, RuleId } from './settings.ts';

/** What a rule found, before configuration and waivers have their say. */
export interface RuleReport {
  findings: Finding[];
  /** What was checked, or why nothing was. */
  summary: Phrase;
  isSkipped?: boolean;
  items?: Item[];
}

export interface Waiver {
  rule: RuleId;
  by: string;
  reason: string;
}

export type Severity = 'error' | 'warning';
export type RuleStatus = 'pass' | 'warn' | 'fail' | 'unevaluated' | 'waived' | 'skipped' | 'off';

export interface RuleResult {
  id: RuleId;
  status: RuleStatus;
  summary: Phrase;
  findings: (Finding & { severity: Severity })[];
  items: Item[];
  waiver: Waiver | undefined;
}

export interface Verdict {
  /** `neutral` when no rule had anything to check, which is not a pass. */
  conclusion: 'success' | 'failure' | 'neutral';
  head: string;
  rules: RuleResult[];
  /** Comparisons that were out of reach, or are still to come. */
  leftOut: string[];
  /** Issues that the specs name, whose state has a part in the verdict. */
  refs: Ref[];
}

/** What breaks a build, hides tests or tramples on others' work. For a rule with no level set, only these are errors. */
const GRAVE = [
  'conflict-marker',
  'debugger',
  'focused-test',
  'files-unlisted',
  'bad-configuration',
  'file-held',
  'migration-clash',
];

export function skipped(why: Phrase): RuleReport {
  return { findings: [], summary: why, isSkipped: true };
}

/** `report` is absent for a rule that is off. */
export function resultOf(
  id: RuleId,
  report: RuleReport | undefined,
  config: CheckConfig,
  waivers: readonly Waiver[],
): RuleResult {
  const level = config.rules[id];
  const waiver = report?.findings.length ? waivers.findLast(({ rule }) => rule === id) : undefined;
  const findings = (report?.findings ?? []).map((finding) => {
    const isError =
      !waiver && !finding.isAdvice && (level ? level === 'error' : GRAVE.includes(finding.code));
    return { ...finding, severity: isError ? ('error' as const) : ('warning' as const) };
  });
  const status = !report ? 'off' : waiver ? 'waived' : statusOf(report, findings);
  return {
    id,
    status,
    summary: report?.summary ?? say`Turned off.`,
    findings,
    items: report?.items ?? [],
    waiver,
  };
}

function statusOf({ isSkipped }: RuleReport, findings: RuleResult['findings']): RuleStatus {
  if (findings.length === 0) return isSkipped ? 'skipped' : 'pass';
  const errors = findings.filter(({ severity }) => severity === 'error');
  if ((errors.length > 0 ? errors : findings).every(({ isUnevaluated }) => isUnevaluated))
    return 'unevaluated';
  return errors.length > 0 ? 'fail' : 'warn';
}

export function conclude(rules: RuleResult[]): Verdict['conclusion'] {
  if (rules.some(({ findings }) => findings.some(({ severity }) => severity === 'error'))) return 'failure';
  return rules.every(({ status }) => status === 'skipped' || status === 'off') ? 'neutral' : 'success';
}
