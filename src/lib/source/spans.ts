/** A comment with its delimiters, or the inside of a string without them. */
export interface Span {
  kind: 'comment' | 'string';
  start: number;
  end: number;
}

/** Spaces in place of the spans, so that offsets and line numbers stay. */
export function blank(text: string, spans: Span[]): string {
  const parts: string[] = [];
  let at = 0;
  for (const span of spans.toSorted((a, b) => a.start - b.start)) {
    // A span may lie inside another, as a fenced block does in a comment.
    const [start, end] = [Math.max(at, span.start), Math.max(at, span.start, span.end)];
    const inside = text.slice(start, end);
    const spaces = inside.includes('\n')
      ? inside.replace(/[^\n]+/g, (run) => ' '.repeat(run.length))
      : ' '.repeat(inside.length);
    parts.push(text.slice(at, start), spaces);
    at = end;
  }
  return parts.join('') + text.slice(at);
}
