import { isScript, type Language, languageOf } from './languages.ts';
import { lexJavaScript } from './lex-javascript.ts';
import { lexByRules } from './lex-rules.ts';
import { matchAt } from './positions.ts';
import { blank, type Span } from './spans.ts';

/** Three views of one file. They have the same length and the same lines. */
export interface Source {
  path: string;
  language: Language;
  /** As written, with `\n` for line ends and no byte order mark. */
  text: string;
  /** Comments and docstrings are spaces. */
  uncommented: string;
  /** So are the insides of strings, regular expressions and JSX text. */
  code: string;
}

const REST_OF_LINE_IS_EMPTY = /[ \t]*(?:[#\n]|$)/y;

export function normalizeText(text: string): string {
  return text.replace(/^\uFEFF/, '').replace(/\r+\n|\r+/g, (ends) => (ends.endsWith('\n') ? '\n' : ' '));
}

/** A Python string that is a statement by itself says something and does nothing. */
function withDocstrings(text: string, spans: Span[]): Span[] {
  let depth = 0;
  let at = 0;
  return spans.map((span) => {
    const gap = text.slice(at, span.start);
    const isFirst = at === 0;
    at = span.end;
    for (const character of gap) {
      if ('([{'.includes(character)) depth++;
      else if (')]}'.includes(character)) depth = Math.max(0, depth - 1);
    }
    if (span.kind === 'comment' || depth > 0) return span;
    const newline = gap.lastIndexOf('\n');
    if ((newline < 0 && !isFirst) || gap[newline - 1] === '\\') return span;
    const [, prefix = '', quote] = /^[ \t]*([rRuU]?)("""|'''|"|')$/.exec(gap.slice(newline + 1)) ?? [];
    if (!quote || !text.startsWith(quote, span.end)) return span;
    const end = span.end + quote.length;
    if (!matchAt(REST_OF_LINE_IS_EMPTY, text, end)) return span;
    return { kind: 'comment', start: span.start - quote.length - prefix.length, end };
  });
}

function spansOf(text: string, language: Language): Span[] {
  if (language === 'javascript' || language === 'typescript')
    return lexJavaScript(text, language === 'javascript');
  const spans = lexByRules(text, language);
  return language === 'python' ? withDocstrings(text, spans) : spans;
}

export function readSource(path: string, written: string): Source {
  const text = normalizeText(written);
  const language = languageOf(path, text);
  const spans = spansOf(text, language);
  const comments = spans.filter((span) => span.kind === 'comment');
  return { path, language, text, uncommented: blank(text, comments), code: blank(text, spans) };
}

/** Single-file components count: their script is lexed as JavaScript. */
export function containsScript({ language, path }: Source): boolean {
  return isScript(language) || /\.(?:vue|svelte)$/.test(path);
}

/** In markdown, unlike code, a lone CR ends a line. Pasted text is often indented with no-break spaces, which YAML takes for letters. */
export function normalizeDocument(text: string): string {
  return text
    .replace(/^\uFEFF/, '')
    .replace(/\r+\n?/g, (ends) => (ends.endsWith('\n') ? '\n' : '\n'.repeat(ends.length)))
    .replace(/^[ \t>\u00a0\u2007\u202f-]+/gm, (margin) => margin.replace(/[\u00a0\u2007\u202f]/g, ' '));
}
