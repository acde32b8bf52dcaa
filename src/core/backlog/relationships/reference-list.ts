import { wordSet } from '../../../lib/text/words.ts';
import { type Ref, refNumber, refRepo } from '../../tracker/ref.ts';
import { afterName, opensWithClaim } from './names.ts';
import { MAX_RANGE } from './syntax/limits.ts';
import { phraseAt } from './syntax/phrases.ts';
import { endsClause } from './syntax/sentences.ts';
import { namesContent, PREPOSITIONS, skipTitle } from './syntax/titles.ts';
import {
  isClosing,
  isNumberAt,
  isOpening,
  isWordAt,
  REACH,
  skip,
  skipGroup,
  type Token,
  textAt,
  textOf,
} from './syntax/tokens.ts';
import { CONNECTIVES, FILLERS, FINITE_VERBS, ISSUE_NOUNS, WORK_NOUNS } from './syntax/words.ts';

/** One reference or range, at positions `start` up to `end`. */
export interface Item {
  /** Empty for a range that is too long or runs backwards. */
  refs: Ref[];
  fault?: 'range-too-long' | 'not-understood';
  start: number;
  end: number;
  /** Whether a name for it comes first. */
  isNamed?: boolean;
}

export interface ReferenceList {
  items: Item[];
  /** The position after the last item and its bracketed remarks. */
  end: number;
  /** Whether the items are joined or followed by "or", so that none is certain. */
  alternatives: boolean;
  /** Whether a name comes before the first item: "the parser (#1)". */
  titled: boolean;
}

/** What may come before a reference: nothing, a name for it, or a name and "see" as well. */
export type Naming = 'none' | 'name' | 'pointer';

const SEPARATORS = wordSet(', ; & + / and or plus then');
const REPEATED_PREPOSITIONS = wordSet('on by');
const RANGE_MARKS = wordSet('- .. to through thru');
const TITLE_MARKS = wordSet('- :');

/** Where the range that starts with `first` ends, if one does: `#1-#4`, `#1-4`, `#1 through issue #4`. */
function rangeEnd(tokens: Token[], first: Ref, at: number, lastAt: number): number | undefined {
  const [mark, last] = [tokens[at + 1], tokens[lastAt]];
  if (!mark || !last || !RANGE_MARKS.has(mark.text)) return undefined;
  const tight = !mark.spaced && !last.spaced;
  if (!last.ref) {
    const counts = tight && isNumberAt(tokens, at + 2) && Number(last.text) > refNumber(first);
    return counts && (!isWordAt(tokens, at + 3) || CONNECTIVES.has(textAt(tokens, at + 3)))
      ? Number(last.text)
      : undefined;
  }
  const opensRemark = mark.text === '-' && !tight && isWordAt(tokens, lastAt + 1);
  const sameRepo = refRepo(last.ref) === undefined || refRepo(last.ref) === refRepo(first);
  return sameRepo && !opensRemark ? refNumber(last.ref) : undefined;
}

function itemAt(tokens: Token[], start: number): Item | undefined {
  const first = tokens[start]?.ref;
  if (!first) return undefined;
  const noun = textAt(tokens, start + 2);
  const repeatsNoun = ISSUE_NOUNS.has(noun) && textAt(tokens, start - 1).startsWith(noun);
  const end = start + (repeatsNoun ? 4 : 3);
  const last = rangeEnd(tokens, first, start, end - 1);
  if (last === undefined) return { refs: [first], start, end: start + 1 };
  const length = last - refNumber(first) + 1;
  if (length < 1 || length > MAX_RANGE) {
    return { refs: [], fault: length < 1 ? 'not-understood' : 'range-too-long', start, end };
  }
  const [repo, from] = [refRepo(first) ?? '', refNumber(first)];
  return { refs: Array.from({ length }, (_, offset): Ref => `${repo}#${from + offset}`), start, end };
}

/** A member of a list that names nothing: struck out, or a placeholder such as `#0`. */
function isVoidMember(tokens: Token[], at: number): boolean {
  const token = tokens[at];
  const isPlaceholder =
    token?.kind === 'opaque' && token.source.startsWith('#') && textAt(tokens, at + 1) === ',';
  return token?.kind === 'struck' || isPlaceholder;
}

/** Steps over filler words and void members. */
function skipToItem(tokens: Token[], at: number): number {
  let next = skip(tokens, at, FILLERS);
  if (next > at && textAt(tokens, next) === ':') next++;
  while (isVoidMember(tokens, next) && next - at < REACH) {
    next = skip(tokens, skip(tokens, skipGroup(tokens, next + 1), SEPARATORS), FILLERS);
  }
  return next;
}

/** An item that follows a name for it: "the parser (#1)", "the fix in #1". */
function titledItemAt(tokens: Token[], at: number, naming: Naming): Item | undefined {
  if (naming === 'none' || opensWithClaim(tokens, at)) return undefined;
  const start = afterName(tokens, at, naming === 'pointer');
  return start === undefined ? describedItemAt(tokens, at) : itemAt(tokens, start);
}

function describedItemAt(tokens: Token[], at: number): Item | undefined {
  const end = skipTitle(tokens, at);
  if (tokens.slice(at, end).some(({ text }) => FINITE_VERBS.has(text) && !WORK_NOUNS.has(text)))
    return undefined;
  if (isOpening(textAt(tokens, end))) {
    const item = itemAt(tokens, skip(tokens, end + 1, FILLERS));
    const after = item ? textAt(tokens, item.end) : '';
    return isClosing(after) || after === ',' ? item : undefined;
  }
  return namesContent(tokens, at, end) ? itemAt(tokens, end) : undefined;
}

function skipRemarks(tokens: Token[], at: number): number {
  return skipGroup(tokens, skipGroup(tokens, at));
}

/** "… and #2 depends on #3". After a semicolon or ", and", almost any word is taken for the verb. */
function isSubjectOfClause(tokens: Token[], item: Item, mayJoinClauses: boolean): boolean {
  const next = skipRemarks(tokens, item.end + (closesName(tokens, item) ? 1 : 0));
  const phrase = phraseAt(tokens, next);
  if (!isWordAt(tokens, next) || (phrase && textAt(tokens, phrase.end) === ':')) return false;
  const word = textAt(tokens, next);
  return FINITE_VERBS.has(word) || (mayJoinClauses && !CONNECTIVES.has(word) && word !== 'are');
}

function closesName(tokens: Token[], item: Item): boolean {
  return item.isNamed === true && isClosing(textAt(tokens, item.end));
}

function namedItemAt(tokens: Token[], at: number, naming: Naming): Item | undefined {
  const item = titledItemAt(tokens, at, naming);
  return item && { ...item, isNamed: true };
}

/** Among bare references only the plainest name counts, "the queue (#2)": any other words may open a clause. */
function nextNamedItem(tokens: Token[], at: number, previous: Item, naming: Naming): Item | undefined {
  const item = namedItemAt(tokens, at, naming);
  if (!item || tokens.slice(at, item.start).some(({ text }) => text === ':')) return undefined;
  if (!previous.isNamed) {
    const isPlain =
      textAt(tokens, at) === 'the' && closesName(tokens, item) && endsClause(tokens, item.end + 1);
    return isPlain ? item : undefined;
  }
  return closesName(tokens, previous) ||
    !tokens.slice(at, item.start).some(({ text }) => PREPOSITIONS.has(text))
    ? item
    : undefined;
}

/** The item after `previous`, unless the list ends there or the next reference opens a new clause. */
function nextItem(tokens: Token[], previous: Item, naming: Naming): Item | undefined {
  const closesTitle = closesName(tokens, previous);
  const remarksEnd = skipRemarks(tokens, previous.end + (closesTitle ? 1 : 0));
  const titleMark = TITLE_MARKS.has(textAt(tokens, remarksEnd)) ? textAt(tokens, remarksEnd) : '';
  const separatorsStart = skipTitle(tokens, remarksEnd + (titleMark ? 1 : 0), SEPARATORS);
  let separatorsEnd = skip(tokens, separatorsStart, SEPARATORS);
  if (textOf(tokens, separatorsEnd, separatorsEnd + 3) === 'as well as') {
    separatorsEnd += 3;
  }
  const separated = separatorsEnd > separatorsStart;
  if (!separated && separatorsStart > remarksEnd) return undefined;

  const start = separated ? skip(tokens, separatorsEnd, REPEATED_PREPOSITIONS) : separatorsEnd;
  // After a bare reference and a remark in words, a name more likely belongs to the remark.
  const mayBeNamed = separated && (previous.isNamed || (separatorsStart === remarksEnd && !titleMark));
  const item =
    itemAt(tokens, skipToItem(tokens, start)) ??
    (mayBeNamed ? nextNamedItem(tokens, start, previous, naming) : undefined);
  // "#1, epic #2" starts another field.
  if (!item || phraseAt(tokens, start)?.usage === 'noun') return undefined;
  const following = textAt(tokens, item.end);
  if (titleMark && following !== titleMark) return undefined;

  const firstSeparator = textAt(tokens, separatorsStart);
  const mayJoinClauses =
    firstSeparator === ';' || (firstSeparator === ',' && separatorsEnd - separatorsStart > 1);
  return isSubjectOfClause(tokens, item, mayJoinClauses) ? undefined : item;
}

/** Reads the references that start at `at`. */
export function readList(tokens: Token[], at: number, naming: Naming = 'none'): ReferenceList | undefined {
  const direct = itemAt(tokens, skipToItem(tokens, at));
  const first = direct ?? namedItemAt(tokens, at, naming);
  if (!first) return undefined;
  const items = [first];
  let last = first;
  let alternatives = false;
  for (let item = nextItem(tokens, last, naming); item; item = nextItem(tokens, last, naming)) {
    const between = tokens.slice(skipRemarks(tokens, last.end), item.start);
    alternatives ||= between.some((token) => token.text === 'or');
    items.push(item);
    last = item;
  }
  const end = skipRemarks(tokens, last.end + (closesName(tokens, last) ? 1 : 0));
  return { items, alternatives: alternatives || textAt(tokens, end) === 'or', titled: !direct, end };
}
