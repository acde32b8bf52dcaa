import { wordSet } from '../../../lib/text/words.ts';
import { COMPLETIONS, saysCompleted, VERB_GROUP } from './completion.ts';
import { inverseOf, phraseAt, typeOf } from './syntax/phrases.ts';
import { endsClause } from './syntax/sentences.ts';
import { skipSelf } from './syntax/subject.ts';
import { isClosing, isOpening, isWordAt, skip, type Token, textAt, textOf } from './syntax/tokens.ts';
import type { RelationType } from './syntax/types.ts';
import { ISSUE_NOUNS, PRESENT_AUXILIARIES } from './syntax/words.ts';

const OWN_ACTIVITY = wordSet('we can start starting begin beginning merge merging work working on');
const MAX_OPENING = 8;
const CLAUSE_TAKING = wordSet('until till after once');
/** What a reference can be, with nothing after it to say for whom: "#1 is a prerequisite." */
const ROLES = new Map<string, RelationType>([
  ['prerequisite', 'depends_on'],
  ['required', 'depends_on'],
  ['related', 'related_to'],
]);

/** Whether "first", "before this" or "prior to starting" stands at `at`. */
export function comesFirst(tokens: Token[], at: number): boolean {
  if (textAt(tokens, at) === 'first') return endsClause(tokens, at + 1);
  const isPrior = textOf(tokens, at, at + 2) === 'prior to';
  if (!isPrior && textAt(tokens, at) !== 'before') return false;
  const activity = at + (isPrior ? 2 : 1);
  const self = skip(tokens, activity, OWN_ACTIVITY);
  const end = skipSelf(tokens, self);
  if (end === self) return self > activity && tokens[self]?.kind !== 'ref' && !isWordAt(tokens, self);
  return endsClause(tokens, end) || PRESENT_AUXILIARIES.has(textAt(tokens, end));
}

/** Whether a sentence opens with "Before merging this," and that comma is at `comma`. */
export function opensWithBefore(tokens: Token[], comma: number): boolean {
  if (comma > MAX_OPENING || textAt(tokens, comma) !== ',' || textAt(tokens, 0) === 'first') return false;
  return comesFirst(tokens, 0) && tokens.slice(0, comma).every(({ kind }) => kind === 'word');
}

/** "#1 first, then this one" */
function precedesSelf(tokens: Token[], at: number): boolean {
  const then = textAt(tokens, at + 1) === ',' ? at + 2 : at + 1;
  if (textAt(tokens, at) !== 'first' || textAt(tokens, then) !== 'then') return false;
  const end = skipSelf(tokens, then + 1);
  return end > then + 1 && endsClause(tokens, end);
}

/** The edge that a predicate at `at` gives when references are its subject: "#1 blocks this". */
export function predicateType(tokens: Token[], at: number): RelationType | undefined {
  const verb = skip(tokens, at, VERB_GROUP);
  // "needs" is both an auxiliary and a phrase.
  for (let start = at; start <= verb; start++) {
    const phrase = phraseAt(tokens, start);
    if (!phrase) continue;
    const end = skipSelf(tokens, phrase.end);
    const takesClause = CLAUSE_TAKING.has(textAt(tokens, phrase.end - 1));
    const isComplete = endsClause(tokens, end) || (takesClause && saysCompleted(tokens, end));
    if (end > phrase.end && isComplete) return inverseOf(phrase);
  }
  if (precedesSelf(tokens, at)) return 'depends_on';
  if (verb === at) return undefined;
  if (verb + 1 === tokens.length) return ROLES.get(textAt(tokens, verb));
  const completed = skip(tokens, verb, COMPLETIONS);
  return completed > verb && comesFirst(tokens, completed) ? 'depends_on' : undefined;
}

/** The edge that a remark at `at` gives its entry: "#1 (blocked by)", "#1 - this blocks it". */
export function remarkType(tokens: Token[], at: number): RelationType | undefined {
  const mark = textAt(tokens, at);
  if (!isOpening(mark) && mark !== '-' && mark !== ':') return undefined;
  const reversed = predicateType(tokens, textAt(tokens, at + 1) === 'it' ? at + 2 : at + 1);
  if (reversed) return reversed;

  const afterSelf = skipSelf(tokens, at + 1);
  const start = textAt(tokens, afterSelf) === 'is' ? afterSelf + 1 : afterSelf;
  const phrase = phraseAt(tokens, start);
  // A bare "(blocking)" is as often said of a blocker as of a dependent.
  if (!phrase || (start === at + 1 && textAt(tokens, start) === 'blocking')) return undefined;
  const hasObject = afterSelf > at + 1 && /^(?:it|that|them)$/.test(textAt(tokens, phrase.end));
  const end = skip(tokens, phrase.end + (hasObject ? 1 : 0), ISSUE_NOUNS);
  const after = textAt(tokens, end);
  return end >= tokens.length || isClosing(after) || after === ',' ? typeOf(phrase) : undefined;
}
