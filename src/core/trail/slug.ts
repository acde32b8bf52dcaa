import { plainLetters } from '../../lib/text/words.ts';

const MAX_SLUG_LENGTH = 40;

/** In lower case and without accents. */
export function wordsOf(text: string): string[] {
  return plainLetters(text).match(/[\p{L}\p{N}]+/gu) ?? [];
}

/** Safe in a path, a ref and a shell. */
export function slugOf(title: string): string {
  const words = plainLetters(title.replace(/^\s*(?:\[[^\]]*\]|\w+(?:\([^)]*\))?!?:)\s+(?=\S)/, '')).match(
    /[a-z0-9]+/g,
  );
  const whole = words?.join('-') ?? 'issue';
  return whole.length <= MAX_SLUG_LENGTH
    ? whole
    : whole.slice(0, MAX_SLUG_LENGTH + 1).replace(/-[^-]*$|.$/, '');
}
