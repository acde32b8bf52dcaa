/** A comment with its delimiters, or the inside of a string without them. */
export interface Span {
  kind: 'comment' | 'string';
  start: number;
  end: number;
}

export function lineEnd(text: string, from: number): number {
  const end = text.indexOf('\n', from);
  return end < 0 ? text.length : end;
}

/** Just past the next `closer`, or the end of the text. */
export function past(text: string, closer: string, from: number): number {
  const at = text.indexOf(closer, from);
  return at < 0 ? text.length : at + closer.length;
}

/** Where the unescaped `quote` is, or where an unclosed string has to stop. */
export function closingQuote(text: string, quote: string, from: number, isMultiline: boolean): number {
  for (let at = from; at < text.length; at++) {
    if (text[at] === '\\') at++;
    else if (text.startsWith(quote, at) || (!isMultiline && text[at] === '\n')) return at;
  }
  return text.length;
}

/** Spaces in place of the spans, so that offsets and line numbers stay. */
export function blank(text: string, spans: Span[]): string {
  const parts: string[] = [];
  let at = 0;
  for (const { start, end } of spans) {
    const inside = text.slice(start, end);
    const spaces = inside.includes('\n')
      ? inside.replace(/[^\n]+/g, (run) => ' '.repeat(run.length))
      : ' '.repeat(inside.length);
    parts.push(text.slice(at, start), spaces);
    at = end;
  }
  return parts.join('') + text.slice(at);
}
