import { readLines } from '../../../../lib/markdown/lines.ts';
import { normalizeDocument } from '../../../../lib/markdown/normalize.ts';

const TYPED_BREAK = '\\n';
const INDENTED = /^(?: {4}|\t)/;
const INLINE_CODE = '(?<!`)`[^`]{1,200}`(?!`)';
/** It starts at a drive or at a backslash that is no escape, and ends at a `\n` that no name follows. */
const WINDOWS_PATH = String.raw`(?:(?<![\w\\])[a-zA-Z]:|\\(?![nrt])[\w.-]+)(?:\\(?!r\\n|n[^a-z])[\w.-]+){0,20}`;
const LITERAL_OR_BREAK = new RegExp(String.raw`${INLINE_CODE}|\\\\|${WINDOWS_PATH}|((?:\\r)?\\n)`, 'g');
const QUOTATION = /"[^"]*"/g;
/** A break with markdown or a new sentence straight after it. Prose about `\n` has a space or a mark there. */
const STARTS_LINE = /\n(?:[-*+] |#|\*\*|\d+\. |> |\||```|[A-Z][a-z])/g;

/**
 * Mends a body that went through a shell which left each line break as a backslash and an `n`.
 * Any other body comes back as it is.
 */
export function withLineBreaks(body: string): string {
  if (!body.includes(TYPED_BREAK)) return body;
  const lines = readLines(normalizeDocument(body));
  // An author who has real line breaks may well be speaking of one typed one.
  const least = body.trimEnd().includes('\n') ? 2 : 1;
  const mendedLines = lines.map(({ text: line, kind }) => {
    if (kind === 'code' || INDENTED.test(line) || !line.includes(TYPED_BREAK)) return line;
    const mended = line.replace(LITERAL_OR_BREAK, (text, typed) => (typed ? '\n' : text));
    const prose = mended.replace(QUOTATION, '');
    const signs = (prose.match(STARTS_LINE)?.length ?? 0) * (prose.includes('\n\n') ? 2 : 1);
    return signs >= least ? mended : line;
  });
  return mendedLines.some((line, index) => line !== lines[index]?.text) ? mendedLines.join('\n') : body;
}
