const NEEDS_WORK = /[\r\uFEFF\u00a0\u2007\u202f]/;
/** The marks that start a quotation, heading, list item or task, and the gap after a key's colon. */
const SYNTAX =
  /^(?:[ \t>#*+\u00a0\u2007\u202f-]|\d{1,9}[.)]|\[[ x\u00a0\u2007\u202f]\])+|:[ \u00a0\u2007\u202f]+/gim;

/**
 * With `\n` for line ends and no byte order mark. In markdown, unlike code, a lone CR ends a line.
 * Pasted text often has no-break spaces, which markdown and YAML take for letters.
 */
export function normalizeDocument(text: string): string {
  if (!NEEDS_WORK.test(text)) return text;
  return text
    .replace(/^\uFEFF/, '')
    .replace(/\r+\n?/g, (ends) => (ends.endsWith('\n') ? '\n' : '\n'.repeat(ends.length)))
    .replace(SYNTAX, (marks) => marks.replace(/[\u00a0\u2007\u202f]/g, ' '));
}
