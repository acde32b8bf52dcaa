import { unique } from '../../collections.ts';
import { oneLine } from '../../text/words.ts';
import { type Language, languageOf } from '../languages.ts';
import { readSource } from '../source.ts';
import { outlineBraces } from './braces.ts';
import { outlineGo } from './go.ts';
import { outlineScript } from './javascript.ts';
import { outlineMarkdown } from './markdown.ts';
import { outlinePython } from './python.ts';
import { listed, type Outline, Reader } from './reader.ts';
import { outlineRuby } from './ruby.ts';
import { outlineRust } from './rust.ts';

export type { Outline } from './reader.ts';
export { resolveImport } from './resolve.ts';

/** Adds its lines to the reader, and returns the imports. */
type Outliner = (reader: Reader) => string[];

const OUTLINERS: Partial<Record<Language, Outliner>> = {
  javascript: outlineScript,
  typescript: outlineScript,
  python: outlinePython,
  go: outlineGo,
  rust: outlineRust,
  ruby: outlineRuby,
  c: outlineBraces,
  php: outlineBraces,
  markdown: outlineMarkdown,
};
/** These are lexed as C is, and hold values where code has declarations. */
const DATA = /\.(?:json[c5]?|gradle)$/i;
/** Not an address, which may carry a token. */
const SPECIFIER = /^(?!.*:\/\/)[\p{L}\d_@#$~./:\\+[\]()-]{1,200}$/u;

/**
 * A file's signatures and types, with no bodies and no values. The first line names its imports, if it has
 * any. Undefined for a kind of file that has no outline.
 */
export function outlineOf(path: string, text: string): Outline | undefined {
  const outliner = /\.(?:vue|svelte)$/i.test(path) ? outlineScript : OUTLINERS[languageOf(path, text)];
  if (!outliner || DATA.test(path)) return undefined;
  const reader = new Reader(readSource(path, text));
  const imports = unique(outliner(reader)).filter((name) => SPECIFIER.test(name));
  const lines = reader.lines.map((line) => line.slice(0, line.search(/\S/)) + oneLine(line));
  return { lines: imports.length > 0 ? [`imports ${listed(outermost(imports))}`, ...lines] : lines, imports };
}

/** `a.b` adds little beside `a`. */
function outermost(imports: string[]): string[] {
  const all = new Set(imports);
  return imports.filter((name) => !all.has(/^(.*\w)(?:\.|::)\w+$/.exec(name)?.[1] ?? ''));
}
