import { code, type Phrase, say, series } from '../../../lib/markdown/build.ts';
import { shortSha } from '../../../lib/text/words.ts';
import type { Finding } from '../changes/finding.ts';
import { checkCommands, checkRequired, excerpt } from './check-commands.ts';
import type { Field } from './fields.ts';
import { LEVEL_NAMES, LEVELS, type Level } from './level.ts';
import type { Line } from './lines.ts';
import { type Evidence, evidenceIn, readFields, realServiceLines } from './read.ts';
import { findRealServiceFailure, readRealService } from './real-service.ts';

export interface EvidenceFacts {
  body: string;
  /** The least level for these changes, and a changed path that sets it. */
  least: { level: Level; path: string | undefined };
  /** A level needs its own and those of all lower levels. */
  requiredCommands: Record<Level, string[]>;
  /** The repository's pull request templates. */
  templates: string[];
  /** CI that failed on this head. */
  failedChecks: string[];
  /** Code files changed after the stamp; empty if it is current or there is none. */
  changedSinceStamp: string[] | 'unknown-commit';
}

const VERIFY = code('signalbox verify');

function fault(kind: string, message: Phrase, suggestion: Phrase): Finding[] {
  return [{ code: kind, subject: 'evidence', message, suggestion }];
}

function levelHeading(level: Level): Phrase {
  return code(`### Level: ${level} (${LEVEL_NAMES[level]})`);
}

function checkLevel({ level }: Evidence, { least }: EvidenceFacts): Finding[] {
  if (level === undefined)
    return fault(
      'no-level',
      say`The evidence does not state one level from 1 to 3.`,
      say`Add ${levelHeading(least.level)}, or a higher level.`,
    );
  if (level >= least.level) return [];
  const cause = least.path === undefined ? say`this change` : say`the change to ${excerpt(least.path)}`;
  return fault(
    'level-too-low',
    say`The evidence is at level ${level}, but ${cause} needs level ${least.level}.`,
    say`Validate at that level and write ${levelHeading(least.level)}.`,
  );
}

function checkRealService(lines: Line[], level: Level): Finding[] {
  const failure = findRealServiceFailure(lines);
  if (failure !== undefined)
    return fault(
      'real-service-failed',
      say`The Real-Service Evidence reports a failure: ${excerpt(failure)}.`,
      say`Fix it and record the new result. If the error is what should happen, say that it is expected.`,
    );
  if (level < 2 || readRealService(lines) !== '') return [];
  const first = lines.find((line) => line.text !== '');
  return fault(
    'no-real-service',
    first
      ? say`Level ${level} needs Real-Service Evidence, and ${excerpt(first.text)} does not show any.`
      : say`Level ${level} needs Real-Service Evidence, and there is none.`,
    say`Under ${code('**Real-Service Evidence**:')}, say what you ran against a real database, API or process, and what it answered.`,
  );
}

function checkCi({ commands }: Evidence, { failedChecks }: EvidenceFacts): Finding[] {
  if (failedChecks.length === 0 || !commands.some(({ outcome }) => outcome === 'passed')) return [];
  return fault(
    'ci-contradicts',
    say`The evidence claims passes, but ${series(failedChecks.map(excerpt), 'and', 5)} failed on this commit.`,
    say`Fix what CI found, or re-run it if the failure was not this change's.`,
  );
}

function checkStamp({ stamp }: Evidence, { changedSinceStamp: changed }: EvidenceFacts): Finding[] {
  if (!stamp) return [];
  const recorded = say`The evidence was recorded at ${code(shortSha(stamp.sha))}`;
  const again = say`Run ${VERIFY} again on the newest commit.`;
  if (stamp.isDirty)
    return fault(
      'dirty-stamp',
      say`${recorded} with uncommitted changes.`,
      say`Commit them and run ${VERIFY} again.`,
    );
  if (changed === 'unknown-commit')
    return fault('stale-stamp', say`${recorded}, which is not in this branch.`, again);
  if (changed.length === 0) return [];
  return fault(
    'stale-stamp',
    say`${recorded} and is stale: ${series(changed.map(excerpt), 'and', 3)} changed since.`,
    again,
  );
}

/** Choosing a level is no evidence, so the level's own line is left out. */
function contentOf(fields: Field[]): string[] {
  return fields
    .flatMap((field) => field.lines.slice(field.name === 'level' ? 1 : 0))
    .map((line) => line.text)
    .filter((text) => text !== '');
}

export function checkEvidence(facts: EvidenceFacts): Finding[] {
  const fields = readFields(facts.body);
  const fillIn = say`${levelHeading(facts.least.level)}, the commands that you ran with their results and, from level 2, Real-Service Evidence. ${VERIFY} writes the section for you.`;
  if (fields.length === 0)
    return fault(
      'no-evidence',
      say`The description has no Validation Evidence section.`,
      say`Add ${code('## Validation Evidence')} with ${fillIn}`,
    );

  const templates = facts.templates.map(readFields).filter((template) => template.length > 0);
  const content = contentOf(fields).join('\n');
  if (templates.some((template) => contentOf(template).join('\n') === content))
    return fault(
      'untouched-template',
      say`The Validation Evidence section is still as the template has it.`,
      say`Fill it in with ${fillIn}`,
    );

  const evidence = evidenceIn(fields);
  const level = Math.max(evidence.level ?? 1, facts.least.level) as Level;
  const required = LEVELS.slice(0, level).flatMap((each) => facts.requiredCommands[each]);
  const examples = new Set(templates.flatMap(realServiceLines).map((line) => line.text));
  const ownAccount = realServiceLines(fields).filter((line) => !examples.has(line.text));
  return [
    ...checkLevel(evidence, facts),
    ...checkCommands(evidence, required),
    ...checkRequired(evidence, required, level),
    ...checkRealService(ownAccount, level),
    ...checkCi(evidence, facts),
    ...checkStamp(evidence, facts),
  ];
}
