import { withoutComments } from './comments.ts';
import type { Excerpt } from './front-matter.ts';
import { tokenizeBlocks } from './parse-tokens.ts';

/** A line as it was typed, for readers to whom the tree would lose signs or line numbers. */
export interface Line extends Excerpt {
  /** `open` and `close` are the two fences of a code block, and `code` is between them. */
  kind: 'text' | 'open' | 'code' | 'close';
  /** On an opening fence: its language, and the code without the margin of a list or quote. */
  block?: { info: string; code: string };
  /** On a heading written with `#`. */
  heading?: { depth: number; title: string };
}

const HEADING = /^ {0,3}(#{1,6})(?:[ \t]+(.*))?$/s;

/** The parser says where the fenced blocks are. Lines must end in `\n`. */
export function readLines(markdown: string, firstLine = 1): Line[] {
  const lines = markdown
    .split('\n')
    .map((text, index): Line => ({ text, line: firstLine + index, kind: 'text' }));
  const mayHaveFence = markdown.includes('```') || markdown.includes('~~~');
  // With a final line end, each line of code has one.
  const ended = markdown.endsWith('\n') ? markdown : `${markdown}\n`;
  for (const { type, map, info, content } of mayHaveFence ? tokenizeBlocks(ended) : []) {
    if (type !== 'fence' || !map) continue;
    const closer = content.split('\n').length;
    for (const [index, line] of lines.slice(...map).entries()) {
      line.kind = index === 0 ? 'open' : index === closer ? 'close' : 'code';
      if (index === 0) line.block = { info: info.trim(), code: content };
    }
  }
  for (const line of lines) {
    const [, marks, title = ''] = (line.kind === 'text' && HEADING.exec(line.text)) || [];
    if (marks) line.heading = { depth: marks.length, title };
  }
  return lines;
}

/** The lines of a document's body, without its HTML comments. */
export function visibleLines(body: Excerpt): Line[] {
  return readLines(withoutComments(body.text, { keepsLines: true }), body.line);
}
