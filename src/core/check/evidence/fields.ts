import { type FieldName, isTitle, readLabel } from './labels.ts';
import { namesLevel } from './level.ts';
import type { Line } from './lines.ts';

export interface Field {
  name: FieldName;
  label: Line;
  /** With what follows the label on its own line. */
  lines: Line[];
}

function opensField(line: Line, current: Field | undefined): { name: FieldName; rest: string } | undefined {
  if (isTitle(line)) return { name: 'commands', rest: line.text.replace(/^.{0,60}?evidence/i, '') };
  const label = readLabel(line);
  if (current?.name !== 'realService') return label;
  // An account of a real call has its own "Command:" and "Note:" items.
  const isOwnItem = line.depth > current.label.depth || /^\W{0,4}command:/i.test(line.text);
  if (label)
    return isOwnItem && (label.name === 'notes' || !/commands|level/i.test(line.text)) ? undefined : label;
  if (line.kind !== 'heading') return undefined;
  const isSibling = (line.headingDepth ?? 0) <= (current.label.headingDepth ?? 0);
  return isSibling || namesLevel(line) ? { name: 'commands', rest: line.text } : undefined;
}

/** Cuts a section at its labels. What stands under no label is searched for commands. */
export function splitFields(lines: Line[]): Field[] {
  const fields: Field[] = [];
  for (const line of lines) {
    const opened = opensField(line, fields.at(-1));
    if (!opened) fields.at(-1)?.lines.push(line);
    else {
      const rest: Line = {
        ...line,
        kind: 'text',
        text: opened.rest.trim(),
        startsItem: opened.name === 'commands',
      };
      fields.push({ name: opened.name, label: line, lines: rest.text ? [rest] : [] });
    }
  }
  return fields;
}
