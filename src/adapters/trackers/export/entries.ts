import { InputError } from '../../../lib/errors.ts';
import { shorten } from '../../../lib/text/words.ts';
import { FieldError, fieldsOf, isObject } from './fields.ts';
import { type ExportRecord, readRecord } from './record.ts';

export interface Export {
  records: ExportRecord[];
  /** What makes the answer less sure than it looks. */
  warnings: string[];
}

const GH_DEFAULT_LIMIT = 30;
const MAX_NESTING = 4;
/** What follows where no entry has a field. */
const ASSUMED: Record<string, string> = {
  body: 'no dependency is known',
  state: 'every issue counts as open',
  labels: 'no issue has labels',
  assignees: 'no issue has assignees',
};

/** The issues in JSON values that are already parsed. `name` says in messages where they came from. */
export function readEntries(values: Iterable<unknown>, name: string, mayLackBodies = false): Export {
  const records: ExportRecord[] = [];
  let lacking = Object.keys(ASSUMED);
  const take = (entry: Map<string, unknown>): void => {
    records.push(recordFrom(entry, records.length, name));
    if (lacking.length > 0) lacking = lacking.filter((field) => !entry.has(field));
  };
  for (const value of values) visitEntries(value, name, take);
  if (records.length === 0) return { records, warnings: [] };
  if (lacking.includes('body') && !mayLackBodies) {
    throw new InputError(
      `${name} has no "body" field, and relationships are read from bodies. To rank it by labels and titles alone, pass --without-bodies.`,
    );
  }
  return { records, warnings: warningsAbout(name, records.length, lacking) };
}

/** Unwraps pages (`--slurp`), search results (`items`) and PowerShell's list wrapper (`value`). */
function visitEntries(
  value: unknown,
  name: string,
  take: (entry: Map<string, unknown>) => void,
  depth = 0,
): void {
  if (Array.isArray(value) && depth < MAX_NESTING) {
    for (const each of value) visitEntries(each, name, take, depth + 1);
    return;
  }
  if (!isObject(value)) throw new InputError(`${name} is JSON, but not a list of issues.`);
  const entry = fieldsOf(value);
  if (entry.has('number')) {
    take(entry);
    return;
  }
  const wrapped = ['items', 'value', 'issues'].map((key) => entry.get(key)).find(Array.isArray);
  const message = entry.get('message');
  if (wrapped) visitEntries(wrapped, name, take, depth + 1);
  else if (typeof message === 'string')
    throw new InputError(`${name} holds an error from GitHub in place of issues: ${shorten(message, 120)}`);
  else throw new InputError(`${name} has an entry with no "number" field.`);
}

function recordFrom(entry: Map<string, unknown>, index: number, name: string): ExportRecord {
  try {
    return readRecord(entry);
  } catch (error) {
    if (!(error instanceof FieldError)) throw error;
    const number = entry.get('number');
    const which = Number.isInteger(number) ? `issue #${number}` : `entry ${index + 1}`;
    throw new InputError(`${name}: "${error.path.join('.')}" of ${which} cannot be read (${error.message}).`);
  }
}

function warningsAbout(name: string, size: number, lacking: string[]): string[] {
  const warnings = lacking.map(
    (field) => `${name} has no "${field}" field, so ${ASSUMED[field]}. Add it to gh's --json list.`,
  );
  if (size === GH_DEFAULT_LIMIT) {
    warnings.push(
      `${name} has exactly ${size} issues, which is where gh stops by default. Pass it --limit 10000.`,
    );
  }
  return warnings;
}
