import { code, say, series } from '../../../lib/markdown/build.ts';
import type { Finding } from '../changes/finding.ts';
import { findBackedVerdict } from './backed-verdict.ts';
import { type Claim, isEvidence } from './claims.ts';
import type { Level } from './level.ts';
import type { Line } from './lines.ts';
import {
  checkCi,
  checkRealServiceResult,
  checkRequired,
  checkStamp,
  checkStatedLevel,
  distinct,
  type EvidenceFacts,
  excerpt,
  fault,
  hollowCommands,
  requiredAt,
  VERIFY,
} from './policy.ts';
import { type Description, ownAccount } from './read.ts';
import { findBareClaim, readRealService } from './real-service.ts';

export interface Judgement {
  /** What is false, or what the team demands. */
  faults: Finding[];
  /** What leaves the head untested as far as the description goes. Tests that passed in CI make up for it. */
  gaps: Finding[];
  /** As stated, or else as the evidence shows it. */
  level: Level | undefined;
  /** How many commands count as evidence, and how many other results and manual checks. */
  commands: number;
  others: number;
}

const EXAMPLE = say`Name a command and its result, as in ${code('`npm test`: 42 passed')}, or say what you did by hand and what you saw. ${VERIFY} runs the tests and writes this for you.`;
const LIVE_COMMAND =
  /^(?:curl|https?|wget|grpcurl|psql|mysql|redis-cli|mongosh|kubectl|helm) |e2e|playwright|cypress/;
const LIVE_WORDS = /\b(?:e2e|end[- ]to[- ]end|against (?:a |the )?(?:real|live|staging))\b/i;

/** Ticking a template's box says that its command was run. A box that names none says nothing. */
function ownClaims({ claims }: Description, templates: Description[]): Claim[] {
  const given = new Map(templates.flatMap((each) => each.claims).map((claim) => [claim.text, claim]));
  return claims.filter(({ text, kind, isTicked, output }) => {
    const original = given.get(text);
    if (!original || original.output.join() !== output.join()) return true;
    return kind === 'failure' ? original.kind !== kind : kind === 'command' && isTicked && !original.isTicked;
  });
}

function failed({ text, commands, isTicked, isCrossed, failure = text }: Claim): Finding[] {
  const [subject = text] = commands;
  const name = commands.length > 0 ? excerpt(subject) : say`this check`;
  const isContradicted = isTicked && !isCrossed;
  const said = isContradicted ? say`it is marked as passed, but the evidence says` : say`the evidence says`;
  return fault(
    isContradicted ? 'result-contradicted' : 'command-failed',
    say`Get ${name} to pass and give the new result: ${said} ${excerpt(failure)}.`,
    say`If the failure is expected, or is there without this change too, say so beside it.`,
    subject,
  );
}

/** Says what comes nearest to evidence, and why it is none. */
function missing(claims: Claim[], isTemplate: boolean, { failedChecks }: EvidenceFacts): Finding[] {
  const first = (kind: Claim['kind']): Claim | undefined => claims.find((claim) => claim.kind === kind);
  const [hollow, placeholder, plan, vague] = (['hollow', 'placeholder', 'plan', 'vague'] as const).map(first);
  if (hollow) return hollowCommands(hollow.commands).map(fixFirst);
  if (placeholder)
    return fault(
      'placeholder',
      say`Replace the placeholder in ${excerpt(placeholder.text)} with what you ran and saw.`,
      EXAMPLE,
    );
  if (vague)
    return fault(
      'no-commands',
      say`Say what you ran and what it showed: ${excerpt(vague.text)} names no command, test or result.`,
      EXAMPLE,
    );
  if (plan)
    return fault(
      'command-unmarked',
      say`Run the tests and give their result: ${excerpt(plan.text)} is not a report of a run.`,
      EXAMPLE,
    );
  if (isTemplate)
    return fault(
      'untouched-template',
      say`Fill in what you ran: the description shows only what the template has.`,
      EXAMPLE,
    );
  const orCi =
    failedChecks.length > 0
      ? say`Get ${series(failedChecks.map(excerpt), 'and', 3)} to pass, and say`
      : say`Say`;
  return fault('no-evidence', say`${orCi} in the description how you tested this change.`, EXAMPLE);
}

/** A phone shows only the first line, so that has the fix. */
function fixFirst(finding: Finding): Finding {
  return { ...finding, message: finding.suggestion, suggestion: finding.message };
}

function isLive({ kind, text, commands }: Claim): boolean {
  return kind === 'manual' || LIVE_WORDS.test(text) || commands.some((command) => LIVE_COMMAND.test(command));
}

function checkRealService(account: Line[], isShown: boolean, { need, least }: EvidenceFacts): Finding[] {
  const ask = say`Say what you ran against a real database, API or process, and what it answered`;
  const bareClaim = findBareClaim(account);
  if (bareClaim !== undefined && need !== 'nothing')
    return fault(
      'no-real-service',
      say`${ask}: ${excerpt(bareClaim)} shows neither.`,
      need === 'run'
        ? say`If the change calls no service, remove that claim.`
        : say`Level ${least.level} needs it.`,
    );
  if (need !== 'real-service' || isShown) return [];
  const cause = least.path === undefined ? say`This change` : say`The change to ${excerpt(least.path)}`;
  return fault(
    'no-real-service',
    say`${ask}.`,
    say`${cause} needs level ${least.level} under ${code('check.levels')}.`,
  );
}

function isUntouched({ claims, fields }: Description, templates: Description[], own: Claim[]): boolean {
  return (
    claims.some((claim) => claim.kind !== 'remark' && !own.includes(claim)) ||
    (fields.length > 0 && templates.some((each) => each.fields.length > 0))
  );
}

/** Takes evidence in any words and any place, and fails only on what is false or absent. */
export function checkFree(
  description: Description,
  templates: Description[],
  facts: EvidenceFacts,
): Judgement {
  const { level: stated, stamp } = description.section;
  const claims = ownClaims(description, templates);
  const account = ownAccount(description, templates);
  const hasAccount = readRealService(account) !== '';
  // What the team requires counts, even if it looks as if it could not fail.
  const required = requiredAt(3, facts);
  const runs = claims.filter(
    (claim) =>
      isEvidence(claim) ||
      (claim.kind === 'hollow' && claim.commands.some((each) => required.includes(each))),
  );
  const verdict = runs.length === 0 && findBackedVerdict(description.claims, claims);
  if (verdict) runs.push(verdict);
  const serviceFailures = checkRealServiceResult(account).map(fixFirst);
  const accountLines = new Set(account);
  const failures = claims.filter(
    ({ kind, line }) => kind === 'failure' && !(serviceFailures.length > 0 && accountLines.has(line)),
  );
  const isShown = runs.length > 0 || hasAccount;
  const isLiveShown = hasAccount || runs.some(isLive);
  const listed = [...runs, ...failures].flatMap(({ commands }) => commands);
  const isExcused = isShown || failures.length + serviceFailures.length > 0 || facts.need === 'nothing';
  const commands = runs.flatMap((run) =>
    run.kind === 'command' && !accountLines.has(run.line) ? run.commands : [],
  ).length;
  const faults = [
    ...distinct(failures.flatMap(failed)),
    ...serviceFailures,
    ...[
      ...(stated && facts.need === 'real-service' ? checkStatedLevel(stated, facts) : []),
      ...checkRequired(listed, Math.max(stated ?? 1, facts.least.level) as Level, facts),
      ...(isShown ? checkCi(facts) : []),
    ].map(fixFirst),
    ...checkRealService(account, isLiveShown, facts),
  ];
  const gaps = [
    ...(isExcused ? [] : missing(claims, isUntouched(description, templates, claims), facts)),
    ...(facts.need === 'nothing' ? [] : checkStamp(stamp, facts).map(fixFirst)),
  ];
  const marked = (finding: Finding): Finding => ({ ...finding, leadsWithFix: true });
  return {
    faults: faults.map(marked),
    gaps: gaps.map(marked),
    level: stated ?? (isShown ? inferLevel(isLiveShown, facts) : undefined),
    commands,
    others: runs.filter(({ kind, line }) => kind !== 'command' && !accountLines.has(line)).length,
  };
}

/** Any run is level 2. One against a real service is as high as the change needs. */
function inferLevel(isLiveShown: boolean, { least }: EvidenceFacts): Level {
  return isLiveShown && least.level === 3 ? 3 : 2;
}
