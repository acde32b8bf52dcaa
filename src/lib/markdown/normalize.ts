const NEEDS_WORK = /[\r\uFEFF\u00a0\u2007\u202f]/;

/**
 * With `\n` for line ends and no byte order mark. In markdown, unlike code, a lone CR ends a line.
 * Pasted text is often indented with no-break spaces, which YAML takes for letters.
 */
export function normalizeDocument(text: string): string {
  if (!NEEDS_WORK.test(text)) return text;
  return text
    .replace(/^\uFEFF/, '')
    .replace(/\r+\n?/g, (ends) => (ends.endsWith('\n') ? '\n' : '\n'.repeat(ends.length)))
    .replace(/^[ \t>\u00a0\u2007\u202f-]+/gm, (margin) => margin.replace(/[\u00a0\u2007\u202f]/g, ' '));
}
