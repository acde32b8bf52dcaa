import { setFlagsFromString } from 'node:v8';
import { Language, Parser } from 'web-tree-sitter';
import { grammarOf } from '../../lib/source/grammars/index.ts';
import { parseSource } from '../../lib/source/source.ts';
import type { Source } from '../../lib/source/types.ts';
import { readAsText } from '../../lib/source/views.ts';
import { RUNTIME, readGrammar } from './grammar-files.ts';

type Reader = (path: string, text: string, isLate: () => boolean) => Source;

let runtime: Promise<void> | undefined;
/** Grammars are linked into one memory, so they load one after another. */
let loading: Promise<unknown> = Promise.resolve();
const languages = new Map<string, Promise<Language | undefined>>();

function startRuntime(): Promise<void> {
  // Optimising a grammar's lexer takes V8 seconds, which the next grammar and the process's exit wait for.
  setFlagsFromString('--wasm-tiering-budget=2000000000');
  return Parser.init({ wasmBinary: readGrammar(RUNTIME), printErr: () => undefined });
}

async function load(name: string): Promise<Language> {
  runtime ??= startRuntime();
  await runtime;
  return Language.load(readGrammar(name));
}

function languageNamed(name: string): Promise<Language | undefined> {
  const language = languages.get(name) ?? loading.then(() => load(name)).catch(() => undefined);
  if (!languages.has(name)) loading = language;
  languages.set(name, language);
  return language;
}

/** Loads the grammar that this file needs. The result reads any file of that grammar. */
export async function readerFor(path: string, text: string): Promise<Reader> {
  const grammar = grammarOf(path, text);
  const language = grammar && (await languageNamed(grammar.name));
  return (path, text, isLate) => {
    const parser = language && new Parser().setLanguage(language);
    try {
      return parseSource(path, text, grammar, parser, isLate);
    } catch (error) {
      // A grammar's own code can trap or run out of stack on a hostile file.
      if (!(error instanceof RangeError) && (error as Error).name !== 'RuntimeError') throw error;
      return { ...readAsText(path, text), unparsed: 'too-complex' };
    } finally {
      parser?.delete();
    }
  };
}
