import { append } from '../../../../lib/collections.ts';
import { wordSet } from '../../../../lib/text/words.ts';
import { LANGUAGES } from './languages.ts';
import { scanText } from './scan.ts';
import { isClosing, sourceOf, type Token, textAt } from './tokens.ts';

interface Term {
  written: string;
  /** The texts of its tokens. */
  parts: string[];
  english: string;
}

const CONJUNCTIONS = wordSet('and or');
const DECLARING_NOTHING = new Set([...CONJUNCTIONS, 'none', 'this']);

function termOf(written: string, english: string): Term {
  const tokens: Token[] = [];
  scanText(written, { repo: undefined, host: '' }, tokens);
  return { written, parts: tokens.map(({ text }) => text), english };
}

const TERMS = Object.values(LANGUAGES)
  .flatMap(({ caveats: _, ...terms }) => Object.entries(terms))
  .flatMap(([english, list]) => list.split(',').map((written) => termOf(written, english)))
  .sort((a, b) => b.parts.length - a.parts.length);
const BY_FIRST_WORD = new Map<string | undefined, Term[]>();
for (const term of TERMS) append(BY_FIRST_WORD, term.parts[0], term);
const CAVEAT = new RegExp(
  Object.values(LANGUAGES)
    .flatMap(({ caveats }) => caveats.split(','))
    .join('|'),
  'i',
);

export const FOREIGN_WORDS = TERMS.flatMap(({ parts }) => parts);
/** The terms that can declare something. */
export const FOREIGN_KEYWORDS = TERMS.filter(({ english }) => !DECLARING_NOTHING.has(english));

/** A pattern that finds any of the terms in raw markdown. */
export function patternFor(terms: Term[]): string {
  return terms.map(({ written }) => written.replace(/[ -]/g, '[^a-z]{0,6}')).join('|');
}

function termAt(line: Token[], at: number): Term | undefined {
  const term = BY_FIRST_WORD.get(textAt(line, at))?.find(({ parts }) =>
    parts.every((part, offset) => textAt(line, at + offset) === part),
  );
  if (!term || !CONJUNCTIONS.has(term.english)) return term;
  return line[at + 1]?.ref && (line[at - 1]?.ref || isClosing(textAt(line, at - 1))) ? term : undefined;
}

/** Gives each term of another language the text of its English, so that one grammar reads them all. */
export function translate(line: Token[]): Token[] {
  if (!line.some(({ text }) => BY_FIRST_WORD.has(text))) return line;
  const translated: Token[] = [];
  for (let at = 0; at < line.length; ) {
    const [token, term] = [line[at] as Token, termAt(line, at)];
    if (!term) {
      translated.push(token);
      at++;
      continue;
    }
    const [first = '', ...rest] = term.english.split(' ');
    const source = sourceOf(line.slice(at, at + term.parts.length)).trim();
    translated.push({ kind: 'word', text: first, source, spaced: token.spaced, isTranslated: true });
    for (const text of rest) translated.push({ kind: 'word', text, source: '', spaced: false });
    at += term.parts.length;
  }
  return translated;
}

/** Whether words that the grammar cannot parse may take an entry back: "#1 とは独立". */
export function hasForeignCaveat(line: Token[]): boolean {
  return CAVEAT.test(line.map(({ source }) => source).join(' '));
}
