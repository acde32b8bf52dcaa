import { readLines } from '../markdown/lines.ts';
import type { Language } from './languages.ts';
import { blank, type Span } from './spans.ts';

/** No pattern has a capturing group. One that finds no closer runs to the end, which keeps the work linear. */
interface Syntax {
  comments: RegExp[];
  strings: RegExp[];
}

const SLASHES = /\/\/.*/;
const BLOCK = /\/\*[\s\S]*?(?:\*\/|$(?!\n))/;
const HASH = /(?<!\S)#.*/;
const DASHES = /--.*/;
const MARKUP = /<!--[\s\S]*?(?:-->|$(?!\n))/;
const DOUBLE = /"(?:[^"\\\n]|\\.){0,5000}"?/;
const SINGLE = /(?<!\w)'(?:[^'\\\n]|\\.){0,5000}'?/;
const TRIPLE = /"""[\s\S]*?(?:"""|$(?!\n))/;

const LIKE_C: Syntax = { comments: [SLASHES, BLOCK], strings: [TRIPLE, DOUBLE, SINGLE, /`[^`]*`?/] };
const LIKE_SHELL: Syntax = { comments: [HASH], strings: [TRIPLE, DOUBLE, SINGLE] };

/** Any other language is read as C is. */
const SYNTAX: Partial<Record<Language, Syntax>> = {
  python: LIKE_SHELL,
  ruby: LIKE_SHELL,
  shell: LIKE_SHELL,
  hashes: LIKE_SHELL,
  config: LIKE_SHELL,
  hcl: { comments: [SLASHES, BLOCK, HASH], strings: [DOUBLE] },
  sql: { comments: [DASHES, BLOCK], strings: [/'[^']*'?/, /"[^"]*"?/] },
  lua: { comments: [/--\[\[[\s\S]*?(?:\]\]|$(?!\n))/, DASHES], strings: [DOUBLE, SINGLE] },
  css: { comments: [BLOCK], strings: [DOUBLE, SINGLE] },
  scss: { comments: [/(?<![:(])\/\/.*/, BLOCK], strings: [DOUBLE, SINGLE] },
  html: { comments: [MARKUP], strings: [] },
  component: { comments: [MARKUP], strings: [] },
  markdown: { comments: [MARKUP], strings: [/`[^`\n]{1,500}`/] },
  text: { comments: [], strings: [] },
};

const EMBEDDED = /(<(script|style)\b[^<>]{0,300}>)([\s\S]*?)(?:<\/\2|$)/g;

/** The `<script>` and `<style>` blocks of a page, by their insides. */
export function embeddedBlocks(markup: string): { tag: string; start: number; end: number }[] {
  return [...markup.matchAll(EMBEDDED)].map(({ index, 1: tag = '', 3: inside = '' }) => ({
    tag,
    start: index + tag.length,
    end: index + tag.length + inside.length,
  }));
}

/** The comments and strings of a text that starts at `offset`, by patterns alone. */
export function spansByText(text: string, language: Language, offset = 0): Span[] {
  const { comments, strings } = SYNTAX[language] ?? LIKE_C;
  if (comments.length === 0) return [];
  const fenced = language === 'markdown' ? fencedLines(text) : [];
  const either = (patterns: RegExp[]): string => patterns.map(({ source }) => source).join('|') || '(?!)';
  const pattern = new RegExp(`(${either(comments)})|${either(strings)}`, 'gm');
  const spans = [...blank(text, fenced).matchAll(pattern)].map(({ index, 0: found, 1: comment }): Span => {
    const [start, end] = [offset + index, offset + index + found.length];
    if (comment) return { kind: 'comment', start, end };
    return { kind: 'string', start: start + 1, end: found.endsWith(found.charAt(0)) ? end - 1 : end };
  });
  if (language !== 'html' && language !== 'component') return [...fenced, ...spans];
  const embedded = embeddedBlocks(blank(text, spans)).flatMap(({ tag, start, end }) =>
    spansByText(text.slice(start, end), tag.startsWith('<style') ? 'css' : 'javascript', start),
  );
  return [...spans, ...embedded];
}

/** A fenced block counts as a string, as inline code does. */
function fencedLines(text: string): Span[] {
  const fenced: Span[] = [];
  let start = 0;
  for (const { text: line, kind } of readLines(text)) {
    if (kind !== 'text') fenced.push({ kind: 'string', start, end: start + line.length });
    start += line.length + 1;
  }
  return fenced;
}
