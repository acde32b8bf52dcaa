import { decodeText } from '../../../lib/text/decode.ts';
import { type AddedLine, type Change, type FileContent, MAX_FILE_BYTES } from './change.ts';

/** The hunks of one file's unified diff. */
export function readHunks(patch: string): Pick<Change, 'added' | 'removed'> & { added: AddedLine[] } {
  const added: AddedLine[] = [];
  const removed: string[] = [];
  let line: number | undefined;
  for (const row of patch.split('\n')) {
    const text = row.slice(1).replace(/\r$/, '');
    if (row.startsWith('@@')) line = Number(/\+(\d+)/.exec(row)?.[1]);
    else if (line === undefined) continue;
    else if (row.startsWith('+')) added.push({ line: line++, text });
    else if (row.startsWith('-')) removed.push(text);
    else if (!row.startsWith('\\')) line++;
  }
  return { added, removed };
}

export function fileContent(bytes: Uint8Array): FileContent {
  if (bytes.length > MAX_FILE_BYTES) return { kind: 'too_large' };
  const { text } = decodeText(bytes);
  // UTF-16 is full of zero bytes, so they are looked for after decoding.
  return text.includes('\0') ? { kind: 'binary', size: bytes.length } : { kind: 'text', text };
}
