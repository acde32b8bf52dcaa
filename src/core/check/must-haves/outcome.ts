import { code, type Phrase, say } from '../../../lib/markdown/build.ts';
import { shorten } from '../../../lib/text/words.ts';
import { MAX_FILES_READ } from './limits.ts';
import type { Fault, Outcome } from './types.ts';

/** The author's own words, safe to put in a message. */
export function quote(text: string): Phrase {
  return code(shorten(text, 120));
}

export function fault(name: string, message: Phrase, suggestion: Phrase, more: Partial<Fault> = {}): Fault {
  return { code: name, message, suggestion, ...more };
}

export function failed(...faults: Fault[]): Outcome {
  return { status: 'failed', note: faults[0]?.message ?? [], faults };
}

export function passed(status: Exclude<Outcome['status'], 'failed'>, note: Phrase): Outcome {
  return { status, note, faults: [] };
}

export function unreadFile(path: string): Fault {
  return fault(
    'file-unread',
    say`${quote(path)} could not be read as text.`,
    say`Name a text file of at most 1 MB, and at most ${MAX_FILES_READ} files in all.`,
    { isUnevaluated: true },
  );
}
