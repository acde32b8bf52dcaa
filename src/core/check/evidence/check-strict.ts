import { code, say } from '../../../lib/markdown/build.ts';
import type { Finding } from '../changes/finding.ts';
import { checkCommands } from './check-commands.ts';
import type { Field } from './fields.ts';
import type { Level } from './level.ts';
import type { Line } from './lines.ts';
import {
  checkCi,
  checkRealServiceResult,
  checkRequired,
  checkStamp,
  checkStatedLevel,
  type EvidenceFacts,
  excerpt,
  fault,
  levelHeading,
  requiredAt,
  VERIFY,
} from './policy.ts';
import { type Description, ownAccount } from './read.ts';
import { readRealService } from './real-service.ts';

function checkLevel(level: Level | undefined, facts: EvidenceFacts): Finding[] {
  if (level !== undefined) return checkStatedLevel(level, facts);
  return fault(
    'no-level',
    say`The evidence does not state one level from 1 to 3.`,
    say`Add ${levelHeading(facts.least.level)}, or a higher level.`,
  );
}

function checkRealService(lines: Line[], level: Level): Finding[] {
  const failures = checkRealServiceResult(lines);
  if (failures.length > 0 || level < 2 || readRealService(lines) !== '') return failures;
  const first = lines.find((line) => line.text !== '');
  return fault(
    'no-real-service',
    first
      ? say`Level ${level} needs Real-Service Evidence, and ${excerpt(first.text)} does not show any.`
      : say`Level ${level} needs Real-Service Evidence, and there is none.`,
    say`Under ${code('**Real-Service Evidence**:')}, say what you ran against a real database, API or process, and what it answered.`,
  );
}

/** Choosing a level is no evidence, so the level's own line is left out. */
function contentOf(fields: Field[]): string[] {
  return fields
    .flatMap((field) => field.lines.slice(field.name === 'level' ? 1 : 0))
    .map((line) => line.text)
    .filter((text) => text !== '');
}

/** Demands the Validation Evidence section, with a level, marked commands and, from level 2, a real service. */
export function checkStrict(
  description: Description,
  templates: Description[],
  facts: EvidenceFacts,
): Finding[] {
  const { fields, section } = description;
  const fillIn = say`${levelHeading(facts.least.level)}, the commands that you ran with their results and, from level 2, Real-Service Evidence. ${VERIFY} writes the section for you.`;
  if (fields.length === 0)
    return fault(
      'no-evidence',
      say`The description has no Validation Evidence section.`,
      say`Add ${code('## Validation Evidence')} with ${fillIn}`,
    );

  const content = contentOf(fields).join('\n');
  if (
    templates.some(
      (template) => template.fields.length > 0 && contentOf(template.fields).join('\n') === content,
    )
  )
    return fault(
      'untouched-template',
      say`The Validation Evidence section is still as the template has it.`,
      say`Fill it in with ${fillIn}`,
    );

  const level = Math.max(section.level ?? 1, facts.least.level) as Level;
  return [
    ...checkLevel(section.level, facts),
    ...checkCommands(section, requiredAt(level, facts)),
    ...checkRequired(
      section.commands.map(({ command }) => command),
      level,
      facts,
    ),
    ...checkRealService(ownAccount(description, templates), level),
    ...(section.commands.some(({ outcome }) => outcome === 'passed') ? checkCi(facts) : []),
    ...checkStamp(section.stamp, facts),
  ];
}
