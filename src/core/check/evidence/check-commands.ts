import { code, type Phrase, say } from '../../../lib/markdown/build.ts';
import type { Finding } from '../changes/finding.ts';
import { deniesPassing, findContradiction } from './contradictions.ts';
import type { Entry } from './entries.ts';
import { isPlaceholderCommand, isPlaceholderResult } from './placeholders.ts';
import { distinct, excerpt, fault, hollowCommands } from './policy.ts';
import type { SectionEvidence } from './read.ts';
import { provesNothing } from './shell.ts';

function checkEntry(entry: Entry, isFromVerify: boolean): Finding[] {
  const command = excerpt(entry.command);
  const about = (kind: string, message: Phrase, suggestion: Phrase): Finding[] =>
    fault(kind, message, suggestion, entry.command);
  if (!isFromVerify && (isPlaceholderCommand(entry.command) || isPlaceholderResult(entry.remark)))
    return about(
      'placeholder',
      say`${excerpt(`${entry.command} ${entry.remark}`)} holds a placeholder.`,
      say`Write the command that you ran and its real result, or remove the line.`,
    );
  if (entry.outcome === 'failed')
    return about(
      'command-failed',
      say`${command} is marked as failed.`,
      say`Fix the failure, run it again and record the new result.`,
    );
  if (entry.outcome === 'unmarked')
    return about(
      'command-unmarked',
      say`${command} is not marked as passed.`,
      say`Run it and put ✅ or ❌ beside it, or remove the line.`,
    );
  const contradiction = findContradiction(entry);
  if (contradiction === undefined) return [];
  return about(
    'result-contradicted',
    say`${command} is marked as passed, but the evidence says ${excerpt(contradiction)}.`,
    say`Run it until it passes, and replace that text with the new result.`,
  );
}

export function checkCommands({ commands, notes, stamp }: SectionEvidence, required: string[]): Finding[] {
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
  if (commands.every(isHollow)) findings.push(...hollowCommands(commands.map(({ command }) => command)));
  const denial = notes.find(deniesPassing);
  if (denial !== undefined)
    findings.push({
      code: 'result-contradicted',
      subject: 'notes',
      message: say`The evidence says ${excerpt(denial)}.`,
      suggestion: say`Run the commands until they pass, and replace that text with the new result.`,
    });
  return distinct(findings);
}
