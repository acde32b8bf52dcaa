import { code, type Phrase, say, series } from '../../../lib/markdown/build.ts';
import { shorten } from '../../../lib/text/words.ts';
import type { Finding } from '../changes/finding.ts';
import { deniesPassing, findContradiction } from './contradictions.ts';
import type { Entry } from './entries.ts';
import { unmarked } from './inline.ts';
import { isPlaceholderCommand, isPlaceholderResult } from './placeholders.ts';
import type { Evidence } from './read.ts';
import { provesNothing, satisfies } from './shell.ts';

const MAX_FINDINGS = 20;

export function excerpt(text: string): Phrase {
  return code(shorten(unmarked(text), 100));
}

function checkEntry(entry: Entry, isFromVerify: boolean): Finding[] {
  const command = excerpt(entry.command);
  const fault = (kind: string, message: Phrase, suggestion: Phrase): Finding[] => [
    { code: kind, subject: shorten(unmarked(entry.command), 100), message, suggestion },
  ];
  if (!isFromVerify && (isPlaceholderCommand(entry.command) || isPlaceholderResult(entry.remark)))
    return fault(
      'placeholder',
      say`${excerpt(`${entry.command} ${entry.remark}`)} holds a placeholder.`,
      say`Write the command that you ran and its real result, or remove the line.`,
    );
  if (entry.outcome === 'failed')
    return fault(
      'command-failed',
      say`${command} is marked as failed.`,
      say`Fix the failure, run it again and record the new result.`,
    );
  if (entry.outcome === 'unmarked')
    return fault(
      'command-unmarked',
      say`${command} is not marked as passed.`,
      say`Run it and put ✅ or ❌ beside it, or remove the line.`,
    );
  const contradiction = findContradiction(entry);
  if (contradiction === undefined) return [];
  return fault(
    'result-contradicted',
    say`${command} is marked as passed, but the evidence says ${excerpt(contradiction)}.`,
    say`Run it until it passes, and replace that text with the new result.`,
  );
}

export function checkCommands({ commands, notes, stamp }: Evidence, required: string[]): Finding[] {
  if (commands.length === 0)
    return [
      {
        code: 'no-commands',
        subject: 'commands',
        message: say`The evidence lists no command.`,
        suggestion: say`Under ${code('**Commands Run**:')}, list each one with its result, as in ${code('- ✅ `npm test` — 42 passed')}.`,
      },
    ];
  // What `verify` runs is the repository's choice, and so is what the repository requires.
  const isFromVerify = (entry: Entry): boolean => entry.isRecorded && stamp !== undefined;
  const isHollow = (entry: Entry): boolean =>
    !isFromVerify(entry) && provesNothing(entry.command) && !required.includes(entry.command);
  const findings = commands.flatMap((entry) => checkEntry(entry, isFromVerify(entry)));
  if (commands.every(isHollow))
    findings.push({
      code: 'proves-nothing',
      subject: 'commands',
      message: say`${series(
        commands.map((entry) => excerpt(entry.command)),
        'and',
        3,
      )} would pass whether or not the change works.`,
      suggestion: say`List a command that tests the change and can fail.`,
    });
  const denial = notes.find(deniesPassing);
  if (denial !== undefined)
    findings.push({
      code: 'result-contradicted',
      subject: 'notes',
      message: say`The evidence says ${excerpt(denial)}.`,
      suggestion: say`Run the commands until they pass, and replace that text with the new result.`,
    });
  return [...new Map(findings.map((found) => [`${found.code} ${found.subject}`, found])).values()].slice(
    0,
    MAX_FINDINGS,
  );
}

export function checkRequired({ commands }: Evidence, required: string[], level: number): Finding[] {
  return [...new Set(required)]
    .filter((wanted) => !commands.some((entry) => satisfies(entry.command, wanted)))
    .map((wanted) => ({
      code: 'required-command-missing',
      subject: wanted,
      message: say`Level ${level} requires ${excerpt(wanted)}, which is not listed.`,
      suggestion: say`Run it in full and list it with its result, or run ${code('signalbox verify')}.`,
    }));
}
