import type { Ref } from '../../../tracker/ref.ts';

export interface Token {
  /**
   * `lookalike` resembles a reference but is none (`# 12`, `lib#12`, a reference in code). `opaque` is text
   * that is not read, such as code, a quotation or a link elsewhere. `struck` stands for deleted text.
   */
  kind: 'word' | 'mark' | 'ref' | 'lookalike' | 'opaque' | 'struck';
  /** What the grammar compares: a lower-case word or a normalised mark. Empty for the other kinds. */
  text: string;
  /** As written, for excerpts. */
  source: string;
  /** Whether white space comes before it. */
  spaced: boolean;
  ref?: Ref;
  /** Whether `text` is the English for what was written. */
  isTranslated?: boolean;
}

export function textAt(tokens: Token[], at: number): string {
  // A negative index is looked up as a property, which is many times slower.
  return at >= 0 && at < tokens.length ? (tokens[at] as Token).text : '';
}

/** The texts from `from` up to `to`, joined by spaces, for matching a run of words. */
export function textOf(tokens: Token[], from = 0, to = tokens.length): string {
  return tokens
    .slice(Math.max(0, from), to)
    .map(({ text }) => text)
    .join(' ');
}

/** The tokens as they were written. */
export function sourceOf(tokens: Token[]): string {
  return tokens.map(({ source, spaced }) => (spaced ? ` ${source}` : source)).join('');
}

export function isWordAt(tokens: Token[], at: number): boolean {
  return tokens[at]?.kind === 'word';
}

export function startsWithDigit(text: string): boolean {
  return text >= '0' && text < ':';
}

export function isNumberAt(tokens: Token[], at: number): boolean {
  return /^\d+$/.test(textAt(tokens, at));
}

/** No run of filler words, title or remark that the grammar steps over is longer than this. */
export const REACH = 60;

/** The first position from `at` whose token is not among `texts`. */
export function skip(tokens: Token[], at: number, texts: ReadonlySet<string>): number {
  let next = at;
  while (next - at < REACH && texts.has(textAt(tokens, next))) next++;
  return next;
}

export function isOpening(text: string): boolean {
  return text === '(' || text === '[';
}

export function isClosing(text: string): boolean {
  return text === ')' || text === ']';
}

/** The position after the bracketed group that opens at `at`, or `at` when there is none. */
export function skipGroup(tokens: Token[], at: number): number {
  if (!isOpening(textAt(tokens, at))) return at;
  let depth = 0;
  for (let next = at; next < Math.min(tokens.length, at + REACH); next++) {
    if (isOpening(textAt(tokens, next))) depth++;
    else if (isClosing(textAt(tokens, next)) && --depth === 0) return next + 1;
  }
  return at;
}
