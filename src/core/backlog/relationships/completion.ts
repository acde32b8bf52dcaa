import { wordSet } from '../../../lib/text/words.ts';
import { endsClause } from './syntax/sentences.ts';
import { skip, type Token, textAt, textOf } from './syntax/tokens.ts';
import { NEUTRAL_WORDS, PRESENT_AUXILIARIES } from './syntax/words.ts';

export const VERB_GROUP = new Set([...PRESENT_AUXILIARIES, ...NEUTRAL_WORDS, 'a', 'get', 'gets', 'been']);

/** What is said of an issue that others can stop waiting for. */
export const COMPLETIONS =
  wordSet(`merge merges merged land lands landed done complete completes completed finished finishes fixed
  resolved closed closes implemented merging fixing go goes in ship ships shipped released deployed published
  approved accepted reviewed passes ready available out live required needed`);

const PARTICLES = wordSet('in out');
const DEMAND = /\b(?:must|should|to)\b(?! have)/;

/** Whether the words at `at` put a change on the default branch: "on main". */
export function isOnTrunk(tokens: Token[], at: number): boolean {
  return /^(?:on|in|into|to) (?:main|master|trunk)$/.test(textOf(tokens, at, at + 2));
}

/** Whether the predicate at `at` has its subject finished: "lands", "has been merged", "is on main". */
export function saysCompleted(tokens: Token[], at: number): boolean {
  const verb = skip(tokens, at, VERB_GROUP);
  if (isOnTrunk(tokens, verb) || textOf(tokens, verb, verb + 2) === 'in place') return true;
  // "is out", but not "is out of scope"
  return PARTICLES.has(textAt(tokens, verb))
    ? endsClause(tokens, verb + 1)
    : COMPLETIONS.has(textAt(tokens, verb));
}

/** Whether the predicate at `at` demands that and no more: "must land", "has to be merged". */
export function demandsCompletion(tokens: Token[], at: number): boolean {
  const verb = skip(tokens, at, VERB_GROUP);
  const end = skip(tokens, verb, COMPLETIONS);
  return DEMAND.test(textOf(tokens, at, verb)) && end > verb && endsClause(tokens, end);
}
