import { readerFor } from '../../src/adapters/source/tree-sitter.ts';
import { grammarOf } from '../../src/lib/source/grammars/index.ts';
import type { Source } from '../../src/lib/source/types.ts';
import { readAsText } from '../../src/lib/source/views.ts';

const readers = new Map();
for (const extension of 'ts tsx py go rs rb java c cs php sh'.split(' '))
  readers.set(grammarOf(`a.${extension}`, ''), await readerFor(`a.${extension}`, ''));

/** Parses with the grammars that ship, and with no time limit unless one is given. */
export function readSource(path: string, text: string, isLate = () => false): Source {
  return (readers.get(grammarOf(path, text)) ?? readAsText)(path, text, isLate);
}
