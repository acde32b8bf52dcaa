import { wordSet } from '../../../../lib/text/words.ts';
import { phraseAt } from './phrases.ts';
import { type Token, textAt } from './tokens.ts';
import { ARTICLES, FILLERS, HEDGES, NEGATIONS, PAST, POINTERS, RELATIVES, WORK_NOUNS } from './words.ts';

const MAX_TITLE_WORDS = 10;
const NOT_IN_TITLES = new Set([...POINTERS, ...NEGATIONS, ...HEDGES, ...PAST, ...RELATIVES]);
export const PREPOSITIONS = wordSet('in from of to with into by');
const STAGES = wordSet('review merge release resolution outcome');
const DELIVERED = wordSet(
  'added introduced provided defined delivered implemented created settled established',
);
const MESSAGES = wordSet('feedback reply answer response comment comments confirmation logs screenshot');

/** Whether a word may be part of a name for the referenced work, as in "the cart storage (#1)". */
export function isTitleWord(token: Token | undefined): boolean {
  if (token?.kind !== 'word') return token?.kind === 'opaque' || token?.text === '/';
  return !NOT_IN_TITLES.has(token.text);
}

export function skipTitle(tokens: Token[], at: number, stops?: ReadonlySet<string>): number {
  let next = at;
  while (next - at < MAX_TITLE_WORDS && isTitleWord(tokens[next]) && !stops?.has(textAt(tokens, next))) {
    if (phraseAt(tokens, next)?.usage === 'plain' && textAt(tokens, next) !== 'fix') break;
    next++;
  }
  return next;
}

/**
 * Whether the words from `start` up to a reference at `end` name what that issue delivers: "the parser in",
 * "completion of". Anything longer than one noun phrase ("a reply from the author of") only mentions it.
 */
export function namesContent(tokens: Token[], start: number, end: number): boolean {
  let last = end - 1;
  while (last > start && FILLERS.has(textAt(tokens, last))) last--;
  const name = tokens.slice(start, last).map(({ text }) => text);
  const head = name.at(-1);
  if (head === undefined || MESSAGES.has(head) || textAt(tokens, end + 1) === "'s") return false;
  if (name.some((word, at) => PREPOSITIONS.has(word) || (at > 0 && ARTICLES.has(word)))) return false;
  const preposition = textAt(tokens, last);
  if (preposition === 'of' || preposition === 'for') return WORK_NOUNS.has(head) || STAGES.has(head);
  if (preposition === 'by') return name.length > 1 && DELIVERED.has(head);
  return preposition === 'in' || preposition === 'from';
}
