import { unique } from '../collections.ts';
import { splitFrontMatter } from '../markdown/front-matter.ts';
import { oneLine, shorten } from '../text/words.ts';
import { languageOf } from './languages.ts';
import { listed, tidy } from './signature.ts';
import type { Source } from './types.ts';

export interface Outline {
  lines: string[];
  /** As `resolveImport` takes them. */
  imports: string[];
}

/** Not an address, which may carry a token. */
const SPECIFIER = /^(?!.*:\/\/)[\p{L}\d_@#$~./:\\+[\]()-]{1,200}$/u;
const HEADING = /^ {0,3}#{1,6}[ \t]+\S.*|^[^\s#>|`~*-].*\n(=|-)\1{2,}[ \t]*$/gm;
const NO_DECLARATIONS = /^(?:data|hcl|hashes|config|sql|lua|s?css|html|text)$/;
const MAX_HEADING_LENGTH = 200;
const DECLARING_LINE =
  /^([ \t]{0,4})((?:[a-z]{1,12} ){0,4}(?:class|interface|object|struct|enum|protocol|extension|trait|contract|message|service|model|fun|func|fn|def|function|rpc|const va[lr]) [^\n{]{1,300})/gm;

/** It goes by the name, so that other files need not be read. */
export function hasOutline(path: string): boolean {
  return !NO_DECLARATIONS.test(languageOf(path, ''));
}

function headings({ text, code, uncommented }: Source): Outline {
  const skipped = code.length - splitFrontMatter(text).body.text.length;
  const lines = [...code.matchAll(HEADING)]
    .filter(({ index }) => index >= skipped)
    .map(({ index, 0: found, 1: underline }) => {
      const [line = ''] = uncommented.slice(index, index + found.length).split('\n');
      return (underline ? (underline === '=' ? '# ' : '## ') : '') + shorten(line, MAX_HEADING_LENGTH);
    });
  return { lines, imports: [] };
}

/** With no tree, the lines that start with a declaring keyword have to do. */
function declaringLines({ code }: Source): Outline {
  const lines = Array.from(code.matchAll(DECLARING_LINE), ({ 1: indent, 2: line = '' }) => {
    const valueless = line
      .replace(/(["'`]) *\1/g, '"…"')
      .replace(/\b\d{4,}\b/g, '…')
      .replace(/ = [^()]*$|\) = .*/, (cut) => (cut[0] === ')' ? ')' : ''));
    return (indent ? '  ' : '') + tidy(valueless);
  });
  return {
    lines,
    imports: Array.from(code.matchAll(/^import (\w+(?:\.\w+){0,20})/gm), ({ 1: name = '' }) => name),
  };
}

/** A file's signatures and types, with no bodies and no values. The first line names its imports, if it has any. */
export function outlineOf(source: Source): Outline | undefined {
  if (!hasOutline(source.path)) return undefined;
  const { structure, language } = source;
  const found = structure
    ? { lines: structure.outline, imports: structure.imports.map(({ specifier }) => specifier) }
    : (language === 'markdown' ? headings : declaringLines)(source);
  const imports = unique(found.imports).filter((name) => SPECIFIER.test(name));
  const lines = found.lines.map((line) => line.slice(0, line.search(/\S/)) + oneLine(line)).filter(Boolean);
  return { lines: imports.length > 0 ? [`imports ${listed(imports)}`, ...lines] : lines, imports };
}
