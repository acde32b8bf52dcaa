import { wordSet } from '../../../lib/text/words.ts';
import { isOnTrunk, saysCompleted } from './completion.ts';
import { LEAD_WORDS } from './entries.ts';
import { type ReferenceList, readList } from './reference-list.ts';
import { comesFirst } from './reversed.ts';
import { type Meaning, type Phrase, phraseAt } from './syntax/phrases.ts';
import { endsClause } from './syntax/sentences.ts';
import { isOpening, isWordAt, skip, skipGroup, type Token, textAt, textOf } from './syntax/tokens.ts';
import {
  AWAITED_LIST,
  CONNECTIVES,
  FINITE_VERBS,
  ISSUE_NOUNS,
  NEUTRAL_WORDS,
  WORK_NOUNS,
} from './syntax/words.ts';

/** What follows a phrase. */
export interface Complement {
  /** Where the references should start. */
  start: number;
  /** Whether a colon or the like makes the phrase a field name. */
  isField: boolean;
}

export const AFTER_LABEL = wordSet(': - → =');
const COPULAS = wordSet('is are');
const SOFTENERS = wordSet('soft optional non');
const ADVERBS = new Set([...NEUTRAL_WORDS, 'already']);
const NUMBERED_NOUNS = wordSet('blocker prerequisite dependency');
const GREY = /^#(\d\d)\1\1$/;
const COLOUR_WORDS = wordSet('colour color hex shade');
/** "Blocked by this issue: #1" may head a list of dependents, so only these point forwards. */
const POINTS_FORWARD = /^this (?:pr|pull|upstream)$/;
/** Words that stand for the issue named after them: "blocks progress on #1", "needs a release with #1". */
const STAND_INS: Partial<Record<Meaning, RegExp>> = {
  blocks:
    /^(?:(?:(?:the|all|any|further|starting) ){0,2}(?:progress|work|working|acting|release|rollout|completion) (?:on|in|of)|starting|implementing|tackling)(?= |$)/,
  depends_on:
    /^(?:a|the) (?:new |next )?release (?:containing|including|with|that (?:contains|includes))(?= |$)/,
};
const FINISHED = /^(?:be )?(?:complete|completed|finished|merged|done)(?: first)?(?: [^a-z]|$)/;
const MAX_LEAD_IN = 9;

/** The position after words that only lead up to the references, or the end of the phrase. */
function skipLeadIn(tokens: Token[], { meaning, usage, end }: Phrase): number {
  const pattern = STAND_INS[meaning];
  if (!pattern || usage === 'noun' || !isWordAt(tokens, end)) return end;
  const ahead = textOf(tokens, end, end + MAX_LEAD_IN);
  const [beforeColon = ''] = ahead.split(' :');
  const leadIn =
    beforeColon !== ahead && AWAITED_LIST.test(beforeColon) ? beforeColon : pattern.exec(ahead)?.[0];
  return leadIn ? end + leadIn.split(' ').length : end;
}

export function complementOf(tokens: Token[], phrase: Phrase): Complement {
  let at = skipLeadIn(tokens, phrase);
  if (POINTS_FORWARD.test(textOf(tokens, at, at + 2))) return { start: at + 1, isField: false };
  const named = skip(tokens, at, ISSUE_NOUNS);
  // "Related issue(s):", "Depends on (hard):"
  const noted = skipGroup(tokens, named);
  const isSoft = tokens.slice(named, noted).some(({ ref, text }) => ref || SOFTENERS.has(text));
  if (textAt(tokens, noted) === ':' && !isSoft) {
    at = noted;
  } else if (phrase.usage === 'noun' && COPULAS.has(textAt(tokens, named))) {
    return { start: named + 1, isField: true };
  }
  const start = skip(tokens, at, AFTER_LABEL);
  const bracketed = isOpening(textAt(tokens, start)) && tokens[start + 1]?.ref !== undefined;
  return { start: bracketed ? start + 1 : start, isField: start > at };
}

/** "Replaces the hack from #1" does not replace #1, whereas "depends on the fix in #1" depends on it. */
function allowsTitle(
  tokens: Token[],
  phrase: Phrase,
  { start, isField }: Complement,
  isUnderLabel: boolean,
): boolean {
  if (phrase.meaning === 'supersedes' || phrase.meaning === 'closes') return false;
  if (isField || phrase.usage === 'plain' || (isUnderLabel && phrase.usage !== 'noun')) return true;
  if (textAt(tokens, phrase.end - 1) === 'requires') return true;
  // Code relies on much that has long been merged.
  if (/^rel(?:y|ies)$/.test(textAt(tokens, phrase.end - 2))) return false;
  if (phrase.meaning !== 'depends_on' || phrase.usage === 'noun') return false;
  const first = textAt(tokens, start);
  if (first === 'the' || WORK_NOUNS.has(first)) return true;
  // "Needs card storage (#1) to land first", but not "Needs more tests (#1)"
  const end = readList(tokens, start, 'name')?.end;
  return end !== undefined && (comesFirst(tokens, end) || saysCompleted(tokens, end));
}

/** The references that a phrase leads to. `isUnderLabel` says that the line is in a section of relationships. */
export function listAfter(
  tokens: Token[],
  phrase: Phrase,
  complement: Complement,
  isUnderLabel: boolean,
): ReferenceList | undefined {
  const { start, isField } = complement;
  if (!allowsTitle(tokens, phrase, complement, isUnderLabel)) return readList(tokens, start);
  const list = readList(tokens, start, phrase.meaning === 'child_of' ? 'pointer' : 'name');
  // "Dependencies: after #1"
  const leadWords = isField && phrase.meaning === 'depends_on' ? LEAD_WORDS.depends_on : undefined;
  return list ?? (leadWords && readList(tokens, skip(tokens, start, leadWords), 'name'));
}

/** "Depending on #1, we may…", "Waiting for #1 would take too long" */
function isParticipleClause(tokens: Token[], at: number, list: ReferenceList): boolean {
  const [keyword, next] = [textAt(tokens, at), textAt(tokens, list.end)];
  if (keyword === 'depending' && next === ',') return true;
  return /^waiting (?:on|for)$/.test(textOf(tokens, at, at + 2)) && FINITE_VERBS.has(next);
}

/** "Blocker #1: the API is slow" */
function isOrdinal(tokens: Token[], at: number, list: ReferenceList): boolean {
  const follows = AFTER_LABEL.has(textAt(tokens, list.end)) || isWordAt(tokens, list.end);
  return follows && NUMBERED_NOUNS.has(textAt(tokens, at)) && list.items[0]?.start === at + 1;
}

/** "Replaces #333 with #444", "replaces #333 with the brand colour" */
function swapsColours(tokens: Token[], phrase: Phrase, list: ReferenceList): boolean {
  if (phrase.meaning !== 'supersedes' || textAt(tokens, list.end) !== 'with') return false;
  if (GREY.test(tokens[list.end - 1]?.source ?? '')) return true;
  const replacement = tokens.slice(list.end + 1, list.end + 6);
  return replacement.some(({ text, source }) => COLOUR_WORDS.has(text) || /^`?#/.test(source));
}

/** Whether what follows the list shows that the phrase at `at` had another sense: "Blocks #1 and #2 overlap". */
export function isEverydayUse(tokens: Token[], at: number, phrase: Phrase, list: ReferenceList): boolean {
  if (
    isParticipleClause(tokens, at, list) ||
    isOrdinal(tokens, at, list) ||
    swapsColours(tokens, phrase, list)
  )
    return true;
  // "Split into #1" moves some work there.
  if (textAt(tokens, phrase.end - 1) === 'into' && list.items.flatMap(({ refs }) => refs).length < 2)
    return true;
  // "This flag, part of #1, is temporary"
  const isApposition = textAt(tokens, at - 1) === ',' && textAt(tokens, list.end) === ',';
  if (
    isApposition &&
    phrase.meaning === 'child_of' &&
    /^(?:is|are|was|were|has|will)$/.test(textAt(tokens, list.end + 1))
  )
    return true;
  const next = skip(tokens, list.end, ADVERBS);
  const word = textAt(tokens, next);
  const joint = textAt(tokens, phrase.end - 1);
  if (joint === 'that') return !saysCompleted(tokens, next);
  // The first word may be a noun: "Start after #1 takes a minute".
  if ((joint === 'after' && phrase.end === 2) || textOf(tokens, at, phrase.end) === 'do this before')
    return !endsClause(tokens, next) && !saysCompleted(tokens, next);
  if (phrase.meaning === 'depends_on' && isOnTrunk(tokens, next) && endsClause(tokens, next + 2))
    return false;
  if (!isWordAt(tokens, next) || CONNECTIVES.has(word) || textOf(tokens, next, next + 3) === 'in order to')
    return false;
  if (word === "'s") return phrase.meaning !== 'depends_on';
  const nextPhrase = phraseAt(tokens, next);
  if (nextPhrase && textAt(tokens, nextPhrase.end) === ':') return false;
  // "Requires #1 complete"
  if (phrase.meaning === 'depends_on' && FINISHED.test(textOf(tokens, next, next + 3))) return false;
  if (phrase.usage === 'everyday') return !CONNECTIVES.has(textAt(tokens, list.end));
  if (phrase.usage === 'noun') return FINITE_VERBS.has(word) || /(?:s|ed|^are|^were)$/.test(word);
  const isFamily = phrase.meaning === 'child_of' || phrase.meaning === 'parent_of';
  return isFamily && (FINITE_VERBS.has(word) || /(?:ed|fails)$/.test(word));
}
