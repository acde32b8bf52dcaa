import { InputError } from '../../lib/errors.ts';
import { readGlob } from '../../lib/globs/globs.ts';
import { oneLine, slug } from '../../lib/text/words.ts';
import { type Home, MAX_ISSUE_NUMBER, makeRef, type Ref } from '../tracker/ref.ts';
import { NOTE_TYPES, type NoteType } from './note.ts';

// One reading of each value, for a note's file and for the command line.

const REFERENCE = /^(?:([\w.-]+\/[\w.-]+)#|(?:issue ?|gh-)?#?)(\d{1,10})$/i;
const ADDRESS = /^https?:\/\/(?:www\.)?([^/]+)\/([\w.-]+\/[\w.-]+)\/(?:issues|pull)\/(\d{1,10})(?:[/#?]|$)/i;

export function readIssue(text: string, home: Home): Ref | undefined {
  const [, host, ...linked] = ADDRESS.exec(text.trim()) ?? [];
  const [repo, digits] =
    host?.toLowerCase() === home.host ? linked : (REFERENCE.exec(text.trim())?.slice(1) ?? []);
  const number = Number(digits);
  return number > 0 && number <= MAX_ISSUE_NUMBER ? makeRef(home, repo, number) : undefined;
}

/** Without what wiki links put around a name: brackets, a `|label` and a `#section`. */
export function readNoteName(text: string): string {
  return oneLine(text.replace(/^\[+|[|#\]].*/gs, ''))
    .normalize('NFC')
    .toLowerCase()
    .replaceAll('\\', '/')
    .replace(/^\.\/|\.(?:md|markdown)$/g, '');
}

export function readType(text: string): NoteType | undefined {
  return NOTE_TYPES.find((type) => type === slug(text).replace(/s$/, ''));
}

export function readTags(texts: readonly string[]): string[] {
  const tags = texts
    .flatMap((text) => text.split(/[,;#“”]/))
    .map((tag) => slug(oneLine(tag).normalize('NFC')));
  return [...new Set(tags)].filter(Boolean);
}

/** A note's paths are written as locks are. */
export function readPath(text: string): string {
  try {
    return readGlob(text);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(
      error.message
        .replace(/^Cannot lock/, 'Cannot use the path')
        .replace(/ (?:List the ones|Lock its|Give each|Use \* or).*$/, '')
        .replace('a lock cannot', 'it cannot'),
    );
  }
}
