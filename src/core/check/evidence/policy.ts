import { code, type Phrase, say, series } from '../../../lib/markdown/build.ts';
import { shorten, shortSha } from '../../../lib/text/words.ts';
import type { Finding } from '../changes/finding.ts';
import { unmarked } from './inline.ts';
import { LEVEL_NAMES, LEVELS, type Level } from './level.ts';
import type { Line } from './lines.ts';
import { findRealServiceFailure } from './real-service.ts';
import { satisfies } from './shell.ts';
import type { Stamp } from './stamp.ts';

/** What a change has to show where the format is free. */
export type Need = 'nothing' | 'run' | 'real-service';

export interface EvidenceFacts {
  body: string;
  format: 'free' | 'strict';
  need: Need;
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

export const VERIFY = code('signalbox verify');
const MAX_FINDINGS = 20;

export function excerpt(text: string): Phrase {
  return code(shorten(unmarked(text), 100));
}

export function fault(kind: string, message: Phrase, suggestion: Phrase, subject = 'evidence'): Finding[] {
  return [{ code: kind, subject: shorten(unmarked(subject), 100), message, suggestion }];
}

/** Each once, and no more than anybody would read. */
export function distinct(findings: Finding[]): Finding[] {
  const byKey = new Map(findings.map((found) => [`${found.code} ${found.subject}`, found]));
  return [...byKey.values()].slice(0, MAX_FINDINGS);
}

export function levelHeading(level: Level): Phrase {
  return code(`### Level: ${level} (${LEVEL_NAMES[level]})`);
}

export function requiredAt(level: Level, { requiredCommands }: EvidenceFacts): string[] {
  return [...new Set(LEVELS.slice(0, level).flatMap((each) => requiredCommands[each]))];
}

export function checkRequired(commands: string[], level: Level, facts: EvidenceFacts): Finding[] {
  return requiredAt(level, facts)
    .filter((wanted) => !commands.some((command) => satisfies(command, wanted)))
    .map((wanted) => ({
      code: 'required-command-missing',
      subject: wanted,
      message: say`Level ${level} requires ${excerpt(wanted)}, which is not listed.`,
      suggestion: say`Run ${excerpt(wanted)} in full and list it with its result, or run ${VERIFY}.`,
    }));
}

export function checkStatedLevel(level: Level, { least }: EvidenceFacts): Finding[] {
  if (level >= least.level) return [];
  const cause = least.path === undefined ? say`this change` : say`the change to ${excerpt(least.path)}`;
  return fault(
    'level-too-low',
    say`The evidence is at level ${level}, but ${cause} needs level ${least.level}.`,
    say`Validate at level ${least.level} and write ${levelHeading(least.level)}.`,
  );
}

export function checkRealServiceResult(account: Line[]): Finding[] {
  const failure = findRealServiceFailure(account);
  if (failure === undefined) return [];
  return fault(
    'real-service-failed',
    say`The Real-Service Evidence reports a failure: ${excerpt(failure)}.`,
    say`Fix what failed against the real service, and record the new result. If the error is what should happen, say that it is expected.`,
  );
}

export function hollowCommands(commands: string[]): Finding[] {
  return fault(
    'proves-nothing',
    say`${series(commands.map(excerpt), 'and', 3)} would pass whether or not the change works.`,
    say`List a command that tests the change and can fail.`,
    'commands',
  );
}

/** For evidence that claims a pass. */
export function checkCi({ failedChecks }: EvidenceFacts): Finding[] {
  if (failedChecks.length === 0) return [];
  return fault(
    'ci-contradicts',
    say`The evidence claims passes, but ${series(failedChecks.map(excerpt), 'and', 5)} failed on this commit.`,
    say`Fix what CI found, or re-run it if the failure was not this change's.`,
  );
}

export function checkStamp(
  stamp: Stamp | undefined,
  { changedSinceStamp: changed }: EvidenceFacts,
): Finding[] {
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
