import { readLines } from '../markdown/lines.ts';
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

/** A fenced block counts as a string, and so does inline code. */
function markdownSpans(text: string): Span[] {
  const fenced: Span[] = [];
  let start = 0;
  for (const { text: line, kind } of readLines(text)) {
    if (kind !== 'text') fenced.push({ kind: 'string', start, end: start + line.length });
    start += line.length + 1;
  }
  const spans = [...fenced, ...lexByRules(blank(text, fenced), 'markdown')].sort((a, b) => a.start - b.start);
  // A comment may have a fenced block inside it.
  let end = 0;
  return spans.filter((span) => {
    const isOutside = span.start >= end;
    end = Math.max(end, span.end);
    return isOutside;
  });
}

function spansOf(text: string, language: Language): Span[] {
  if (language === 'javascript' || language === 'typescript')
    return lexJavaScript(text, language === 'javascript');
  if (language === 'markdown') return markdownSpans(text);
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
