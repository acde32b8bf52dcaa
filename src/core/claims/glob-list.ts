export const MAX_LOCKS = 100;

const PATH = new RegExp(
  [
    /\*{0,2}\[?`(?<code>[^`]+)`(?:\]\([^)]*\))?\*{0,2}/,
    /(?<quote>["'])(?<quoted>[^"']+)\k<quote>/,
    /\[(?<link>[^\]]+)\]\([^)]*\)/,
    /(?<bare>(?:\{[^\s}]{0,200}\}|[^\s,;{`])+)/,
  ]
    .map(({ source }) => source)
    .join('|'),
);
const SEPARATOR = /(?:\s+\([^()]*\)(?=,))?(?<separator>\s*[,;]|\s+and\b)?/;
const NEXT_PATH = new RegExp(`\\s*(?:${PATH.source})${SEPARATOR.source}`, 'gy');

const LINE_NUMBERS = /(?::\d+(?:[-:]\d+)?|#L\d+(?:-L\d+)?)$/;
const NO_PATH = /^(?:none|n\/a|tbd|todo|unknown|no|all|various|e\.g|i\.e|etc)$|^[#@]|:\/\/|\(\)$|[<>|=]/i;
/** A capital marks the start of prose, but for these. */
const PLAIN_NAME = /^(?:\.?[a-z][\w-]*|[A-Z]\w+file|LICENSE|CODEOWNERS)$/;
const REMARK = /^\s*(?:$|[:(#–—]|-+\s|\/\/)/;
const SENTENCE = /^(?:\s+[a-z]+)?\s+(?:is|are|was|has|must|should|stays?|remains?|can|will)\b/;

/** The paths that a person listed at the start of a line, up to the first remark. */
export function pathsIn(line: string): string[] {
  const isCommaList = /^[^\s,]+,(?:\s*[^\s,]+,)*\s*[^\s,]*$/.test(line.trim());
  const paths: string[] = [];
  for (const match of line.matchAll(NEXT_PATH)) {
    const { code, quoted, link, bare = '', separator } = match.groups ?? {};
    const path = (code ?? quoted ?? link ?? withoutMarkup(bare)).replace(LINE_NUMBERS, '');
    const rest = line.slice(match.index + match[0].length);
    const isLabel = bare.endsWith(':');
    // A plain word is a folder only in a list of paths, or on its own.
    const standsAlone = isCommaList || (!separator && !isLabel && REMARK.test(rest));
    const isPath = code || looksLikePath(path) || (PLAIN_NAME.test(path) && standsAlone);
    if (!isPath || NO_PATH.test(path) || (!isLabel && SENTENCE.test(rest))) break;
    if (paths.push(path) === MAX_LOCKS) break;
    if (isLabel || (!separator && (REMARK.test(rest) || /^\s+[\w-]+(?:\s|$)/.test(rest)))) break;
  }
  return paths;
}

export function looksLikePath(text: string): boolean {
  if (/^(?:and\/or|i\/o|ci\/cd)$/i.test(text)) return false;
  return (/[/\\*]|\.[a-z{[]/i.test(text) && /[\p{L}\d]/u.test(text)) || text === '**';
}

function withoutMarkup(word: string): string {
  return word
    .replace(/(?<=[^.])[.:]$/, '')
    .replace(/^\*\*([^*/][^*]*[^*/])\*\*$/, '$1')
    .replace(/(?<!\w)\\(?=[*_[\]])|\\(?=[_\]])/g, '');
}
