import { readFile } from 'node:fs/promises';
import { stringify } from 'yaml';
import { packageFile } from '../../../adapters/session/package.ts';
import { showMeaning } from '../../../core/backlog/labels/categories.ts';
import type { ShownReading } from '../../../usecases/setup/label-readings.ts';

/** Keeps the file under its size limit. Any other label is still read by its words. */
const MAX_MEANINGS = 1000;

export async function packageText(path: string): Promise<string> {
  return (await readFile(packageFile(path), 'utf8')).replaceAll('\r\n', '\n');
}

export function template(name: string): Promise<string> {
  return packageText(`templates/${name}`);
}

/** The starter file, with the meaning of each label that has one. */
export async function configFile(readings: ShownReading[], isObserving: boolean): Promise<string> {
  const meanings = readings.filter(({ meaning }) => meaning !== showMeaning({})).slice(0, MAX_MEANINGS);
  const table = stringify(new Map(meanings.map(({ label, meaning }) => [label, meaning])), { lineWidth: 0 });
  return (await template('signalbox.yml'))
    .replace('observe: false', `observe: ${isObserving}`)
    .replace('meanings: {}\n', (empty) =>
      meanings.length > 0 ? `meanings:\n${table.replace(/^(?=.)/gm, '    ')}` : empty,
    );
}
