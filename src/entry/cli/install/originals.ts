import * as z from 'zod';
import { InputError } from '../../../lib/errors.ts';
import { ORIGINALS_PATH } from './paths.ts';

const originals = z.object({ version: z.literal(1), files: z.record(z.string(), z.array(z.string())) });

/** The files as `init` wrote them, which is how an upgrade tells the user's edits from its own changes. */
export function originalsText(files: Map<string, string>): string {
  const record = {
    about: 'Written by signalbox init. With it, init --upgrade can tell your edits. Commit it unchanged.',
    version: 1,
    files: Object.fromEntries([...files].map(([path, text]) => [path, text.split('\n')])),
  };
  return `${JSON.stringify(record, undefined, 2)}\n`;
}

export function readOriginals(text: string): Map<string, string> {
  try {
    const { files } = originals.parse(JSON.parse(text));
    return new Map(Object.entries(files).map(([path, lines]) => [path, lines.join('\n')]));
  } catch {
    throw new InputError(
      `${ORIGINALS_PATH} is damaged or from a newer Signalbox. Restore it with git, or install the newer version.`,
    );
  }
}
