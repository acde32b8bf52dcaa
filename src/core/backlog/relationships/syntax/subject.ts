import { wordSet } from '../../../../lib/text/words.ts';
import type { Phrase } from './phrases.ts';
import { isOpening, isWordAt, skip, type Token, textAt } from './tokens.ts';
import {
  ARTICLES,
  DETERMINERS,
  HEDGES,
  NEGATIONS,
  NEUTRAL_WORDS,
  NOTICES,
  PAST,
  PRESENT_AUXILIARIES,
  QUALIFIERS,
  SELF_NOUNS,
} from './words.ts';

/** What has been read before a phrase, as far as it decides whom the phrase is about. */
export interface Discourse {
  /** The sentence began by speaking of this issue, and has not turned to anything else. */
  ownVoice: boolean;
  /** The sentence has named another issue. */
  namedOther: boolean;
  /** The line has named another issue, which "it" might mean. */
  itIsAmbiguous: boolean;
  /** The line has been speaking of some thing ("The exporter is slow"), which "it" might mean. */
  hasTopic: boolean;
  /** The line is a list item or names work left to others, so it may not describe the whole issue. */
  listed: boolean;
  /** The position after the last list of references that was about this issue. */
  lastListEnd: number;
}

/** `denied` is about this issue but negated or past; `other` is about something else. */
export type Stance = 'asserted' | 'hedged' | 'denied' | 'other';

const MAX_VERB_GROUP = 8;
const MAX_INTERJECTION = 4;
const MAX_SELF_WORDS = 4;
const CONJUNCTIONS = wordSet('and but so yet &');
const PAUSES = wordSet(', ; - . /');
const CLAUSE_OPENERS = wordSet('because since as however therefore also note currently now unfortunately');
const GERUNDS = wordSet('merging landing fixing implementing doing completing finishing starting shipping');
const OPINIONS = wordSet('think believe guess suspect like');
const BARE_SUBJECTS = wordSet('we i implementation work merging pr');
const POSSESSION = wordSet('need needs has have');
const FIELD_NAMES = wordSet('size effort estimate priority type status area component phase owner labels');
const NO_TOPICS = new Set([...SELF_NOUNS, ...wordSet('this it there here that goal aim plan')]);
const FILING = wordSet('spun split filed filing opened opening created raised');
const RUNNING = wordSet('work pass build compile');
const OWN_WORK = wordSet('fix implementation work change changes pr');

/** The position after the words at `at` that mean this issue ("this", "this pull request"), or `at`. */
export function skipSelf(tokens: Token[], at: number): number {
  if (textAt(tokens, at) !== 'this' && textAt(tokens, at) !== 'these') return at;
  let end = at + 1;
  while (end - at < MAX_SELF_WORDS && SELF_NOUNS.has(textAt(tokens, end))) end++;
  return end;
}

/** Whether a sentence starts with a thing other than this issue: "The exporter", "Search is", not "The fix". */
export function opensWithTopic(tokens: Token[]): boolean {
  const first = textAt(tokens, 0);
  if (ARTICLES.has(first)) return !SELF_NOUNS.has(textAt(tokens, skip(tokens, 1, DETERMINERS)));
  return isWordAt(tokens, 0) && textAt(tokens, 1) === 'is' && !NO_TOPICS.has(first);
}

function withArticle(tokens: Token[], start: number): number {
  return textAt(tokens, start - 1) === 'the' ? start - 1 : start;
}

/** Where a subject that means this issue starts, given its last word. */
function selfStart(tokens: Token[], last: number, discourse: Discourse): number | undefined {
  const word = textAt(tokens, last);
  if (word === 'it') return discourse.itIsAmbiguous ? undefined : last;
  for (let start = last; start > last - MAX_SELF_WORDS; start--) {
    if (skipSelf(tokens, start) !== last + 1) continue;
    const isWithin = OWN_WORK.has(textAt(tokens, start - 2)) && /^(?:on|in)$/.test(textAt(tokens, start - 1));
    if (isWithin) return withArticle(tokens, start - 2);
    return GERUNDS.has(textAt(tokens, start - 1)) ? start - 1 : start;
  }
  const isHere = word === 'here' && OWN_WORK.has(textAt(tokens, last - 1));
  if (isHere || (SELF_NOUNS.has(word) && textAt(tokens, last - 1) === 'current'))
    return withArticle(tokens, last - 1);
  if (discourse.itIsAmbiguous || discourse.listed) return word === 'we' || word === 'i' ? last : undefined;
  if (OWN_WORK.has(word) && textAt(tokens, last - 1) === 'the') return last - 1;
  return BARE_SUBJECTS.has(word) ? last : undefined;
}

/** Whether only bullets, brackets and struck text stand at or before `at`. */
function isSentenceStart(tokens: Token[], at: number): boolean {
  if (at > MAX_VERB_GROUP) return false;
  return tokens.slice(0, at + 1).every(({ kind, text }) => kind === 'struck' || /^[-+/>([\]!→]$/.test(text));
}

function followsNotice(tokens: Token[], at: number): boolean {
  const mark = textAt(tokens, at);
  return NOTICES.has(textAt(tokens, mark === ':' || mark === '-' || mark === ']' ? at - 1 : -1));
}

/** How a clause with an explicit "this" stands, judged by the token before its subject. */
function stanceOfClause(tokens: Token[], before: number): Stance {
  const at = textAt(tokens, before) === 'that' ? before - 1 : before;
  const text = textAt(tokens, at);
  if (OPINIONS.has(text) || HEDGES.has(text))
    return NEGATIONS.has(textAt(tokens, at - 1)) ? 'denied' : 'hedged';
  if (at < before) return text === 'note' || text === 'means' ? 'asserted' : 'other';
  const opens =
    isSentenceStart(tokens, at) ||
    followsNotice(tokens, at) ||
    isOpening(text) ||
    PAUSES.has(text) ||
    CONJUNCTIONS.has(text) ||
    CLAUSE_OPENERS.has(text);
  return opens ? 'asserted' : 'other';
}

/** Whether a phrase with no subject of its own, whose verb group follows `at`, is about this issue. */
function impliesSelf(tokens: Token[], at: number, phrase: Phrase, discourse: Discourse): boolean {
  if (isSentenceStart(tokens, at)) return true;
  if (followsNotice(tokens, at)) return !discourse.namedOther;
  const text = textAt(tokens, at);
  const isField = textAt(tokens, phrase.end) === ':';
  if (at + 1 === discourse.lastListEnd) return isField;
  if (CONJUNCTIONS.has(text)) return discourse.ownVoice;
  if (text === 'which') return discourse.ownVoice && !discourse.namedOther;
  // "Size: M  Depends on: #1"
  if (isField && FIELD_NAMES.has(textAt(tokens, 0)) && textAt(tokens, 1) === ':')
    return !discourse.namedOther;
  if (phrase.meaning === 'follow_up' && text === 'as')
    return at === 0 || (FILING.has(textAt(tokens, 0)) && !discourse.namedOther);
  if (!PAUSES.has(text) && !isOpening(text)) return false;
  // A bracket or dash straight after a reference opens a remark on that reference.
  if (at === discourse.lastListEnd && (text === '-' || isOpening(text))) return isField && text === '-';
  if (discourse.ownVoice) return true;
  // What "will not build until" is the thing at hand: "Here is a sample (will not build until #1)".
  if (RUNNING.has(textAt(tokens, phrase.end - 2))) return false;
  return !discourse.namedOther && !discourse.listed && !ARTICLES.has(textAt(tokens, 0));
}

/** Steps back over an interjection inside a verb group: "does not, however, depend on". */
function beforeInterjection(tokens: Token[], at: number): number {
  if (textAt(tokens, at) !== ',') return at;
  for (let comma = at - 2; comma >= at - 1 - MAX_INTERJECTION; comma--) {
    if (textAt(tokens, comma) !== ',') continue;
    const word = textAt(tokens, comma - 1);
    return word === 'not' || HEDGES.has(word) || PRESENT_AUXILIARIES.has(word) ? comma - 1 : at;
  }
  return at;
}

/** Reads backwards from the phrase at `start`, through its verb group, to its subject. */
export function stanceOf(tokens: Token[], start: number, phrase: Phrase, discourse: Discourse): Stance {
  let stance: Stance = 'asserted';
  let governed = false;
  let at = start - 1;
  for (; start - at <= MAX_VERB_GROUP; at--) {
    at = beforeInterjection(tokens, at);
    const word = textAt(tokens, at);
    if (NEGATIONS.has(word) || PAST.has(word) || word === 'longer') stance = 'denied';
    else if (HEDGES.has(word)) stance = stance === 'denied' ? stance : 'hedged';
    // "This needs part of #1" does not say that it is part of it.
    else if (POSSESSION.has(word) && !governed && stance === 'asserted') return 'other';
    else if (PRESENT_AUXILIARIES.has(word)) governed = true;
    else if (phrase.usage === 'noun' && QUALIFIERS.has(word)) continue;
    else if (!NEUTRAL_WORDS.has(word) && !DETERMINERS.has(word)) break;
  }
  const subject = selfStart(tokens, at, discourse);
  if (subject !== undefined) {
    if (stance === 'asserted' && discourse.hasTopic && textAt(tokens, subject) === 'it') stance = 'hedged';
    const clause = phrase.usage === 'noun' ? 'other' : stanceOfClause(tokens, subject - 1);
    return clause === 'asserted' || (clause === 'hedged' && stance === 'denied') ? stance : clause;
  }
  if (phrase.usage === 'governed' && !governed && stance === 'asserted') return 'other';
  if (impliesSelf(tokens, at, phrase, discourse)) return stance;
  // "The crash is related to #1": whatever the subject, the issue that says so is related too.
  return phrase.meaning === 'related_to' && governed && !discourse.namedOther ? stance : 'other';
}
