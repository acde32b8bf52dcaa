import { readWording } from '../shared/wording.ts';

/** Languages that put no spaces between words are compared by pairs of characters. */
const UNSPACED =
  /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Hangul}\p{Script=Thai}ー]+/gu;
/** Comparing only the start of a word allows for the endings of languages that have no stemmer here. */
const TERM_LENGTH = 6;

export type Terms = ReadonlySet<string>;

/** The words of a sentence or of code, with identifiers taken apart. */
export function termsOf(text: string): Terms {
  const pairs = (text.match(UNSPACED) ?? []).flatMap((run) =>
    Array.from({ length: Math.max(1, run.length - 1) }, (_, index) => run.slice(index, index + 2)),
  );
  const spaced = text.replace(UNSPACED, ' ').replace(/(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})/g, ' ');
  return new Set([...[...readWording(spaced).words].map((word) => word.slice(0, TERM_LENGTH)), ...pairs]);
}

export function sharedTerms(a: Terms, b: Terms): string[] {
  return [...a].filter((term) => b.has(term));
}

/** How much of `claim` is in `said`, from 0 to 1. `said` may merge several claims, or shorten this one. */
export function similarity(claim: Terms, said: Terms): number {
  const shared = sharedTerms(claim, said).length;
  if (shared === 0 || shared < Math.min(2, claim.size)) return 0;
  const mutual = (2 * shared) / (claim.size + said.size);
  // The mutual share also puts the sentence that adds least first.
  return 0.9 * Math.max(shared / claim.size, mutual) + 0.1 * mutual;
}

/** From here on, two sentences are taken to be about the same thing. */
export const SAME_SUBJECT = 0.6;
