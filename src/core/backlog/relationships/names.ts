import { wordSet } from '../../../lib/text/words.ts';
import { phraseAt } from './syntax/phrases.ts';
import { endsClause } from './syntax/sentences.ts';
import { isTitleWord, PREPOSITIONS } from './syntax/titles.ts';
import {
  isClosing,
  isOpening,
  isWordAt,
  skip,
  skipGroup,
  type Token,
  textAt,
  textOf,
} from './syntax/tokens.ts';
import { ARTICLES, CONNECTIVES, FILLERS, FINITE_VERBS, ISSUE_NOUNS, WORK_NOUNS } from './syntax/words.ts';

const MAX_NAME_TOKENS = 18;
const SET_OFF = wordSet('- : /');
const OPENS_REMARK = wordSet(', -');
const INSIDE_NAMES = wordSet('- : / & + .');
/** These point away from a reference when they open its name, and are ordinary nouns later in it. */
const PLAIN_LATER = wordSet('update upgrade history context background notes split sub child out');
/** What people number by hand, so that "rule #2" is no issue. */
const COUNTED = wordSet(
  `rule step decision criterion criteria option point question finding requirement goal principle priority case test
  scenario number no phase milestone sprint run build alert comment section line order attempt project stage wave`,
);
const JOINING = new Set([...PREPOSITIONS, ...wordSet('for on at and or')]);
/** A name that opens with one of these says how the issue is related, and it is not as the label says. */
const OTHER_ROLES = wordSet(
  `supports complements precedes prepares provides integrates interacts pairs aligns coordinates works benefits
  impacts helps allows leads next then successor successors spec source tracking milestone
  enhances powers gates duplicates improves alongside can should must will`,
);
const SERVES = /^(?:the |a )?(?:foundation|groundwork|basis|base|input|preparation) (?:for|of|to)\b/;
/** A verb before its object or a preposition: "Eases the cart", "Followed by". A few say what a dependency would. */
const VERB_FIRST =
  /^(?!(?:uses|reuses|extends|consumes|assumes|changes|fixes|updates|based) )(?:\w+[^s]s the|\w+ed (?:by|from|with|in|to))\b/;
const SPEAKERS = wordSet('we i you it this');

/** Whether the words at `at` make a statement of their own, rather than name an issue: "Integrates with the cart". */
export function opensWithClaim(tokens: Token[], at: number): boolean {
  const first = textAt(tokens, at);
  if (OTHER_ROLES.has(first) || SPEAKERS.has(first)) return true;
  const opening = textOf(tokens, at, at + 3);
  return SERVES.test(opening) || VERB_FIRST.test(opening);
}

function isName(tokens: Token[], from: number, to: number): boolean {
  for (let at = from; at < to; at++) {
    const text = textAt(tokens, at);
    const phrase = phraseAt(tokens, at);
    const opensGroup = isOpening(text) && skipGroup(tokens, at) > at && skipGroup(tokens, at) <= to;
    if (opensGroup || isClosing(text) || (at > from && (INSIDE_NAMES.has(text) || PLAIN_LATER.has(text))))
      continue;
    if (!isTitleWord(tokens[at]) || (FINITE_VERBS.has(text) && !WORK_NOUNS.has(text))) return false;
    if (!phrase || phrase.meaning === 'closes') continue;
    // "Epic 3: Cart" is a name, whereas "Cart - blocks: " and "chore(deps)" are not.
    if (phrase.usage === 'plain' || (at > from && !isWordAt(tokens, phrase.end) && text !== 'epic'))
      return false;
  }
  return to > from && !JOINING.has(textAt(tokens, to - 1));
}

/**
 * The position of a reference that follows a coded or many-part name: "E2-S1: Cart (#1)", "Cart - #1",
 * "cart storage #1". With `allowsPointer` it may be "(see #1)" too.
 */
export function afterName(tokens: Token[], at: number, allowsPointer: boolean): number | undefined {
  let found = at;
  while (found < tokens.length && found - at < MAX_NAME_TOKENS && !tokens[found]?.ref) found++;
  if (!tokens[found]?.ref) return undefined;
  let joint = found - 1;
  while (joint > at && FILLERS.has(textAt(tokens, joint))) joint--;
  const isPointer = allowsPointer && textAt(tokens, joint) === 'see';
  if (isPointer) joint--;
  const mark = textAt(tokens, joint);
  const wordCount = tokens
    .slice(at, found)
    .filter(({ kind, text }) => kind === 'word' && !ARTICLES.has(text)).length;

  if (isOpening(mark)) {
    const after = textAt(tokens, found + 1);
    return (isClosing(after) || OPENS_REMARK.has(after)) && isName(tokens, at, joint) ? found : undefined;
  }
  if (SET_OFF.has(mark) || (isPointer && mark === ',')) {
    // Without a code, words before a colon are a field of their own, and words after the reference a clause.
    const isCoded = /\d/.test(textOf(tokens, at, joint));
    const isSure = isCoded || ((isPointer || mark === '-') && endsClause(tokens, found + 1));
    return isSure && isName(tokens, at, joint) ? found : undefined;
  }
  const isCalledIssue = skip(tokens, found - 1, ISSUE_NOUNS) === found;
  const isCounted = !isCalledIssue && (wordCount < 2 || COUNTED.has(mark));
  if (isPointer || isCounted || !isWordAt(tokens, joint) || !endsClause(tokens, found + 1)) return undefined;
  const isOnePhrase = !tokens
    .slice(at, found)
    .some(({ text }) => PREPOSITIONS.has(text) || CONNECTIVES.has(text));
  return isOnePhrase && isName(tokens, at, joint + 1) ? found : undefined;
}
