import { existsSync, readFileSync } from 'node:fs';
import { brotliDecompressSync } from 'node:zlib';
import { GRAMMARS } from '../../lib/source/grammars/index.ts';

/** Tree-sitter itself, which is stored as the grammars are. */
export const RUNTIME = 'runtime';

export function grammarFileName(name: string): string {
  return `${name}.wasm.br`;
}

/** The binary files of the `grammars` folder. */
export const GRAMMAR_FILES = [RUNTIME, ...GRAMMARS.map(({ name }) => name)].map(grammarFileName);

/**
 * The Action's copy has the folder beside its code, and the package has it at its root. A grammar is code, so a
 * folder of that name in the repository around a copy must never stand in for it.
 */
function grammarFolder(): URL {
  const beside = new URL('grammars/', import.meta.url);
  if (existsSync(beside)) return beside;
  const depth = [
    /\/src\/adapters\/source\/[^/]+$/,
    /\/action\/dist\/index\.mjs$/,
    /\/dist\/[^/]+\.js$/,
  ].findIndex((place) => place.test(import.meta.url));
  return depth < 0 ? beside : new URL(`${'../'.repeat(3 - depth)}grammars/`, import.meta.url);
}

/** Throws if the file is absent or damaged. */
export function readGrammar(name: string): Buffer {
  return brotliDecompressSync(readFileSync(new URL(grammarFileName(name), grammarFolder())));
}
