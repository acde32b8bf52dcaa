import { wordSet } from '../../../lib/text/words.ts';
import { withdraws } from './remarks.ts';
import { inverseOf, phraseAt, typeOf, VOCABULARY } from './syntax/phrases.ts';
import { skipSelf } from './syntax/subject.ts';
import { isTitleWord } from './syntax/titles.ts';
import { skip, skipGroup, type Token, textAt, textOf } from './syntax/tokens.ts';
import { FOREIGN_WORDS } from './syntax/translation.ts';
import type { RelationType } from './syntax/types.ts';
import {
  AWAITED_LIST,
  FILLERS,
  ISSUE_NOUNS,
  NEUTRAL_WORDS,
  PRESENT_AUXILIARIES,
  QUALIFIERS,
  SELF_NOUNS,
} from './syntax/words.ts';

/** A heading, lead-in or table cell that says what the references after it are. */
export interface Label {
  /** Undefined when each entry must give its own direction, as under "Relationships". */
  type: RelationType | undefined;
  /** A section name such as "Dependencies", under which people list both directions. */
  broad: boolean;
  /** It is in another language, as its entries will be. */
  isTranslated?: boolean;
}

const MAX_LABEL_TOKENS = 20;
const NUMBERING = /^(?:[\d.]+|[-+>)])$/;
const JOINERS = wordSet('/ & and or , +');
const BEFORE_PHRASE = new Set([
  ...PRESENT_AUXILIARIES,
  ...NEUTRAL_WORDS,
  ...QUALIFIERS,
  ...wordSet('a issue pr task story ticket feature'),
]);
const AFTER_PHRASE = new Set([
  ...FILLERS,
  ...wordSet('work links link changes other being merged first number s spec'),
]);
const LISTED_THINGS = new Set([...ISSUE_NOUNS, 'things', 'work', 'that', 'which', 'what']);
const FIELD_NOTE = /^(?:(?:s|optional|required|if any|if applicable)$|e\.g|(?:for )?example|like )/;
const NEUTRAL_SECTIONS = wordSet('relationships relationship relations links linked references');
/** Every word that a label can have, as it is written. */
export const LABEL_WORDS: ReadonlySet<string> = new Set([
  ...VOCABULARY.flatMap(([, , patterns]) => patterns.join(' ').split(/[ |?]/)),
  ...FOREIGN_WORDS,
  ...BEFORE_PHRASE,
  ...AFTER_PHRASE,
  ...LISTED_THINGS,
  ...NEUTRAL_SECTIONS,
  ...SELF_NOUNS,
  ...JOINERS,
  ...wordSet(
    'this cannot dont sequencing order ordering risks constraints assumptions completed done finished starting',
  ),
]);
/** Beside a label, these leave its direction as it is: "Dependencies and risks". */
const ASIDES = wordSet('sequencing order ordering risks constraints assumptions');
const COME_FIRST =
  /^must (?:be (?:completed|done|merged|finished)|complete|land|merge) (?:first|before (?:starting|this))$/;
const ENDINGS = wordSet(': - .. ?');
const BLOCKERS_LEAD_IN = new RegExp(
  [
    String.raw`^(?:the following|these|\w+ that)(?: \w+){0,2}`,
    '(?:must|should|needs? to|ha(?:s|ve) to)',
    String.raw`(?:be \w+|land|merge|happen)`,
    String.raw`(?:first|before this(?: \w+){0,4}) :$`,
  ].join(' '),
);

/** A label's words without numbering, bracketed notes and the final colon. */
function labelWords(line: Token[]): Token[] | undefined {
  if (line.length > MAX_LABEL_TOKENS) return undefined;
  const kept: Token[] = [];
  for (let at = 0; at < line.length; at++) {
    const token = line[at] as Token;
    const groupEnd = skipGroup(line, at);
    if (groupEnd > at) {
      const group = line.slice(at + 1, groupEnd - 1);
      const isFieldNote = FIELD_NOTE.test(textOf(group));
      if (!isFieldNote && (withdraws(line, at, groupEnd) || group.some(({ ref }) => ref))) return undefined;
      at = groupEnd - 1;
    } else if (token.ref) {
      return undefined;
    } else if (kept.length > 0 || !NUMBERING.test(token.text)) {
      kept.push(token);
    }
  }
  return ENDINGS.has(textAt(kept, kept.length - 1)) ? kept.slice(0, -1) : kept;
}

/** "Issues that depend on this" */
function invertedLabel(tokens: Token[], at: number): Label | undefined {
  const phrase = phraseAt(tokens, skip(tokens, at, PRESENT_AUXILIARIES));
  if (!phrase || phrase.end === tokens.length || skipSelf(tokens, phrase.end) < tokens.length)
    return undefined;
  return { type: inverseOf(phrase), broad: false };
}

function endsLabel(tokens: Token[], at: number): boolean {
  return skip(tokens, at, AFTER_PHRASE) === tokens.length || AWAITED_LIST.test(textOf(tokens, at));
}

function singleLabel(tokens: Token[]): Label | undefined {
  const afterNoun = skip(tokens, 0, LISTED_THINGS);
  const inverted = afterNoun > 0 ? invertedLabel(tokens, afterNoun) : undefined;
  if (inverted) return inverted;
  // "This depends on", "Issues that this depends on", "What does this depend on?"
  const subject = afterNoun > 0 ? skip(tokens, afterNoun, PRESENT_AUXILIARIES) : 0;
  const afterSubject = skipSelf(tokens, textAt(tokens, subject) === 'this' ? subject : 0);
  for (let at = afterSubject; at < tokens.length; at++) {
    const phrase = phraseAt(tokens, at);
    if (phrase) {
      const type = typeOf(phrase);
      if (!type || !endsLabel(tokens, phrase.end)) return undefined;
      if (phrase.usage === 'governed' && at === 0) return undefined;
      // "Blocking issues" is used for both directions.
      const twoWay = textAt(tokens, at) === 'blocking' && ISSUE_NOUNS.has(textAt(tokens, at + 1));
      if (twoWay && afterSubject === 0) return { type: undefined, broad: true };
      return { type, broad: phrase.usage === 'noun', isTranslated: tokens[at]?.isTranslated };
    }
    if (NEUTRAL_SECTIONS.has(textAt(tokens, at)) && skip(tokens, at + 1, AFTER_PHRASE) === tokens.length) {
      return { type: undefined, broad: true };
    }
    if (!BEFORE_PHRASE.has(textAt(tokens, at))) return undefined;
  }
  return undefined;
}

/** The label that a whole line amounts to. "Blockers / dependencies" has a type; "Blocks / related" has none. */
export function readLabel(line: Token[]): Label | undefined {
  const tokens = textAt(line, line.length - 1) === '.' ? undefined : labelWords(line);
  if (!tokens) return undefined;
  if (textAt(tokens, 0) === 'must' && COME_FIRST.test(textOf(tokens)))
    return { type: 'depends_on', broad: false };
  const parts: Token[][] = [[]];
  for (const token of tokens) {
    if (JOINERS.has(token.text)) parts.push([]);
    else parts.at(-1)?.push(token);
  }
  const labels = parts
    .filter((part) => skip(part, 0, ISSUE_NOUNS) < part.length || singleLabel(part))
    .filter((part) => skip(part, 0, ASIDES) < part.length)
    .map(singleLabel);
  const first = labels.find((label) => label !== undefined);
  if (!first || labels.length === 1) return first;
  return {
    ...first,
    type: labels.every((label) => label?.type === first.type) ? first.type : undefined,
    broad: true,
  };
}

/** Whether a sub-label such as "Hard:" or "Backend" only groups the entries of the label above it. */
export function groupsEntries(line: Token[], label: Label): boolean {
  const tokens = labelWords(line);
  if (!tokens || tokens.length === 0) return false;
  if (tokens.every(({ text }) => QUALIFIERS.has(text) && text !== 'other')) return true;
  const last = textAt(tokens, tokens.length - 1);
  if (label.broad || /^(?:by|with|to|on|of|for|in)$/.test(last)) return false;
  return tokens.every((token, at) => isTitleWord(token) && !phraseAt(tokens, at));
}

/** Whether a line such as "These must be merged first:" introduces a list of blockers. */
export function introducesBlockers(line: Token[]): boolean {
  return line.length <= MAX_LABEL_TOKENS && BLOCKERS_LEAD_IN.test(textOf(line));
}
