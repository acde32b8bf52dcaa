import { distance } from 'fastest-levenshtein';

const BAR_CELLS = 10;

/** `toLocaleString` loads the locale data, which takes longer than a small command does. */
export function withCommas(amount: number): string {
  return Number.isSafeInteger(amount)
    ? String(amount).replace(/\B(?=(?:\d{3})+$)/g, ',')
    : amount.toLocaleString('en-US');
}

export function count(amount: number, noun: string): string {
  return `${withCommas(amount)} ${noun}${amount === 1 ? '' : 's'}`;
}

/** Drops control and direction characters, which could rewrite a terminal or start a new line. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]+/gu, ' ').trim();
}

export function shorten(text: string, length: number): string {
  const characters = [...oneLine(text)];
  if (characters.length <= length) return characters.join('');
  return `${characters
    .slice(0, length - 1)
    .join('')
    .trimEnd()}…`;
}

/** The candidate that `word` is a slip of the finger away from, if there is one. */
export function likelyMeant(word: string, candidates: readonly string[]): string | undefined {
  const letters = (text: string): string => [...text].sort().join('');
  return candidates.find((candidate) => {
    const edits = distance(word, candidate);
    if (edits === 2 && letters(word) === letters(candidate)) return true;
    return edits <= Math.min(2, Math.floor(candidate.length / 4));
  });
}

/** Lower case with one kind of word gap, so that `In_Progress` and `in progress` compare equal. */
export function slug(text: string): string {
  return text
    .trim()
    .toLowerCase()
    .replace(/[\s_-]+/g, '-');
}

/** In lower case, without accents and apostrophes. */
export function plainLetters(text: string): string {
  return text
    .normalize('NFKD')
    .replace(/\p{M}|['’]/gu, '')
    .toLowerCase();
}

/** Its words in lower case, with one space between them. */
export function spacedWords(text: string): string {
  return text
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim();
}

/** One spelling for a bot: its App's name and `[bot]`. REST calls Copilot's coding agent just `Copilot`. */
export function botLogin(name: string): string {
  const app = name.toLowerCase().replace(/^@|^app\/|\[bot\]$/g, '');
  return `${app === 'copilot' ? 'copilot-swe-agent' : app}[bot]`;
}

export function shortSha(sha: string): string {
  return sha.slice(0, 7);
}

/** GitHub may hand back what was posted with other line endings, and trimmed. */
export function isSameText(stored: string | undefined, posted: string): boolean {
  return stored?.replaceAll('\r\n', '\n').trim() === posted;
}

export function capitalised(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}

/** The words of a vocabulary, written with spaces between them. */
export function wordSet(words: string): ReadonlySet<string> {
  return new Set(words.trim().split(/\s+/));
}

/** Full where there is nothing to do. */
export function progressBar(done: number, total: number, [full, empty]: [string, string]): string {
  const filled = total === 0 ? BAR_CELLS : Math.floor((BAR_CELLS * done) / total);
  return full.repeat(filled).padEnd(BAR_CELLS, empty);
}
