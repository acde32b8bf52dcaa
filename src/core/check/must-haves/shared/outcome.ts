import { code, type Phrase, say } from '../../../../lib/markdown/build.ts';
import type { Source, Unparsed } from '../../../../lib/source/types.ts';
import { shorten } from '../../../../lib/text/words.ts';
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

const UNPARSED: Record<Unparsed, [why: Phrase, fix: Phrase]> = {
  'out-of-time': [say`the time for parsing ran out`, say`Name fewer or smaller files.`],
  'too-complex': [say`it nests too deeply`, say`Name another file, or simplify this one.`],
  'grammar-missing': [
    say`this installation lacks the grammar of its language`,
    say`Run ${code('signalbox init --upgrade')} and commit the Action's ${code('grammars')} folder, or install Signalbox again.`,
  ],
};

/** For a source that has `unparsed` set, where a rule needs its structure. */
export function unparsedFile({ path, unparsed = 'too-complex' }: Source): Fault {
  const [why, fix] = UNPARSED[unparsed];
  return fault('file-unparsed', say`${quote(path)} was not parsed: ${why}.`, fix, { isUnevaluated: true });
}
