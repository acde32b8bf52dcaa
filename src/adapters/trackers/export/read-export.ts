import { InputError } from '../../../lib/errors.ts';
import { type Export, readEntries } from './entries.ts';
import { readJsonValues } from './json-values.ts';

export const MAX_EXPORT_BYTES = 256 * 1024 * 1024;
export const EXPORT_COMMAND =
  'gh issue list --state all --limit 10000 --json number,title,body,state,stateReason,labels,assignees,author,createdAt,url';

export function readExport(bytes: Uint8Array, name: string, mayLackBodies = false): Export {
  try {
    const guesses: string[] = [];
    const values = readJsonValues(bytes, name, (guess) => {
      guesses.push(`${name} ${guess}. If names look wrong, save it as UTF-8.`);
    });
    const { records, warnings } = readEntries(values, name, mayLackBodies);
    return { records, warnings: [...warnings, ...guesses] };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${error.message}\nExport the issues with:\n  ${EXPORT_COMMAND} > issues.json`);
  }
}
