import { wordSet } from '../../../lib/text/words.ts';
import { type Item, readList } from './reference-list.ts';
import { predicateType, remarkType } from './reversed.ts';
import type { Line } from './syntax/lines.ts';
import { phraseAt, typeOf } from './syntax/phrases.ts';
import { isClosing, isOpening, isWordAt, skip, textAt, textOf } from './syntax/tokens.ts';
import { isBinding } from './syntax/types.ts';
import { ISSUE_NOUNS } from './syntax/words.ts';

/** A line that stands for other issues. */
export interface Entry {
  items: Item[];
  /** "Cart API (#1)" may be a step that only cites #1, whereas "#1 Cart API" is that issue. */
  isNamedFirst: boolean;
}

const NOUNS = new Set([...ISSUE_NOUNS, ...wordSet('sub child subtask subissue github gh')]);
const SET_OFF = wordSet('- : → | / ,');
const PREDICATES = wordSet(
  `is are was were has have had does did will would can should must may might 's closed merged landed resolved
  fixed passes introduced no still`,
);
/** Before a reference, these make it a mention or a pull request. */
const POINTERS = wordSet(
  `see cf. e.g. ref refs reference references context source also per like in from of to with into by for on at
  via after before once until when than and or not about pr prs request upstream discussion note notes example`,
);
/** A step that does something to an issue is not that issue. */
const HANDLING = wordSet(
  'close reopen merge review rebase revert read reply comment ping link unblock wait update',
);
const NOT_AN_ISSUE = /\/pulls?\/|#(?:issuecomment|discussion)/i;
const MARKS_OWN_PLACE =
  /(?:[(←:-] |^)(?:this(?: issue| one| task| ticket| pr)?|you are here|current(?: issue)?)(?: [)-]|$)/;

/** Whether a line is the reader's own place in a list of its siblings: "Receipts (this issue)". */
export function marksOwnPlace(line: Line): boolean {
  return MARKS_OWN_PLACE.test(textOf(line).trim());
}

/** Whether the words up to `end` give the reference after them another part: "Blocked by the API (#1)". */
function statesRelationship(line: Line, end: number): boolean {
  for (let at = 0; at < end; at++) {
    const phrase = phraseAt(line, at);
    const type = phrase && typeOf(phrase);
    if (!phrase || !type || type === 'parent_of') continue;
    if (skip(line, phrase.end, NOUNS) >= end) return true;
    const opensClause = at === 0 || !isWordAt(line, at - 1);
    // "Follow-up emails" and "Blocks in the editor" are titles.
    if (opensClause && phrase.usage === 'plain' && type !== 'follow_up') return true;
    if (opensClause && phrase.usage === 'everyday' && /^(?:requires|needs)$/.test(textAt(line, at)))
      return true;
  }
  return false;
}

/** Whether the words before the reference at `start` are a name for it. `end` is the position after the list. */
function isName(line: Line, start: number, end: number): boolean {
  const before = textAt(line, start - 1);
  if (/^track(?:ed|ing) (?:in|by|at|as)$/.test(textOf(line, start - 2, start))) return true;
  const isSetOff = SET_OFF.has(before) || isOpening(before);
  const nameEnd = isSetOff ? start - 1 : start;
  // "I searched for duplicates (#1)"
  if (textAt(line, 0) === 'i' || POINTERS.has(textAt(line, nameEnd - 1)) || statesRelationship(line, nameEnd))
    return false;
  if (isOpening(before)) return !isWordAt(line, end) || isClosing(textAt(line, end));
  if (isSetOff) return true;
  const isInRemark =
    line.slice(0, start).findLast(({ text }) => isOpening(text) || isClosing(text))?.text === '(';
  return !isInRemark && !isWordAt(line, end) && !HANDLING.has(textAt(line, 0));
}

/** The issues that a line of a list stands for: "#1 Cart API", "Cart API (#1)", "Cart: #1, #2". */
export function entryOf(line: Line): Entry | undefined {
  const first = line.findIndex(({ ref }) => ref);
  const list = first < 0 ? undefined : readList(line, first);
  if (!list || list.alternatives || PREDICATES.has(textAt(line, list.end))) return undefined;
  const remarked = predicateType(line, list.end) ?? remarkType(line, first + 1);
  if (remarked && remarked !== 'parent_of' && (isBinding(remarked) || remarked === 'related_to'))
    return undefined;
  let start = first;
  while (NOUNS.has(textAt(line, start - 1))) start--;
  if (/(?:^| )(?:prs?|request)(?: |$)/.test(textOf(line, start, first))) return undefined;
  const isNamedFirst = line.slice(0, start).some(({ kind }) => kind !== 'mark');
  if (isNamedFirst && !isName(line, start, list.end)) return undefined;
  const items = list.items.filter((item) => !NOT_AN_ISSUE.test(line[item.start]?.source ?? ''));
  return items.length > 0 ? { items, isNamedFirst } : undefined;
}
