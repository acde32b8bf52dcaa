import { existsSync, lstatSync, mkdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import { InputError, messageOf } from '../../../lib/errors.ts';
import { decodeText } from '../../../lib/text/decode.ts';
import type { Outcome } from './edit-outcome.ts';

/** The new text, from the old (empty for a new file). What it adds must be ASCII. */
export type Edit = (text: string, newline: string) => string;

interface StoredText {
  text: string;
  encode(text: string): Buffer;
}

/** Writes in place, so that a link stays a link and the mode is kept. */
export function editFile(root: string, path: string, edit: Edit, { isDryRun = false } = {}): Outcome {
  const file = join(root, path);
  try {
    const exists = existsSync(file);
    const { text, encode } = readStored(exists ? readFileSync(file) : Buffer.alloc(0));
    const edited = edit(text, /\r\n|\r|\n/.exec(text)?.[0] ?? '\n');
    if (edited === text) return { path, status: 'kept' };
    if (!exists && lstatSync(file, { throwIfNoEntry: false }))
      throw new InputError('It is a link to nothing. Mend or delete the link.');
    if (!isWithin(root, file))
      return { path, status: 'manual', message: 'It leads outside the repository. Edit it by hand.' };
    if (!isDryRun) {
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, encode(edited));
    }
    return { path, status: exists ? 'updated' : 'created' };
  } catch (error) {
    return { path, status: 'failed', message: messageOf(error) };
  }
}

/** Once links are followed. The path need not exist. */
export function isWithin(folder: string, path: string): boolean {
  if (!existsSync(path)) return path !== dirname(path) && isWithin(folder, dirname(path));
  const way = relative(realpathSync(folder), realpathSync(path));
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

/** Anything but UTF-16 is read a byte to a character, which gives every byte back whatever the code page. */
function readStored(bytes: Buffer): StoredText {
  const { encoding } = decodeText(bytes);
  const unit = encoding.startsWith('utf-16') ? 'utf16le' : 'latin1';
  const inOrder = (data: Buffer): Buffer => (encoding === 'utf-16be' ? Buffer.from(data).swap16() : data);
  const whole = unit === 'utf16le' && bytes.length % 2 ? undefined : inOrder(bytes).toString(unit);
  if (whole === undefined || whole.includes('\0'))
    throw new InputError('It is not text in an encoding that Signalbox knows. Save it as UTF-8.');
  const mark = /^(?:\ufeff|\xef\xbb\xbf)/.exec(whole)?.[0] ?? '';
  return { text: whole.slice(mark.length), encode: (text) => inOrder(Buffer.from(mark + text, unit)) };
}
