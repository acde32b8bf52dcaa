/*
 * Signs in raw markdown of what the grammar could find there. Each may be true in vain, and is never false
 * in error. Whoever teaches the grammar a word that none of the keywords starts must add it here.
 */
import { remembering } from '../../../lib/collections.ts';
import { LABEL_WORDS } from './labels.ts';
import { FOREIGN_KEYWORDS, patternFor } from './syntax/translation.ts';
import { CONNECTIVES } from './syntax/words.ts';

const ENGLISH_KEYWORD = [
  'dep(?:end|s)|(?:un)?block|unlock|a?wait|gated|stacked|pending|req(?!uest)|pre(?:req|ced|cond|decessors)|need',
  'until|till|after|once|before|without|prior(?!it)|contingent|rel(?:y|ies|at)',
  'super[sc]|replac|child|belong|parent|epic|follow|link|references|subissue|subtask',
  'track(?:e[dr]|ing)|umbrella|split(?=[^a-z]{1,9}(?:up|down|into|off|out|from))',
  '(?:part|phase|step|sub|task|slice|story|stage|meta)(?![a-z])',
  // It counts where it ends a clause: "Merge #1 first", not "first seen in #1".
  `first(?! (?!${[...CONNECTIVES, 'then'].join('|')})[a-z]+ )`,
].join('|');
const HAS_ENGLISH_KEYWORD = new RegExp(`(?<![a-z])(?:${ENGLISH_KEYWORD})`, 'i');
const FOREIGN_KEYWORD = patternFor(
  FOREIGN_KEYWORDS.filter(({ written }) => !HAS_ENGLISH_KEYWORD.test(written)),
);
/** An East Asian word straight after a Latin letter may be one too. */
const KEYWORD = new RegExp(
  String.raw`(?<![a-z])(?:${ENGLISH_KEYWORD}|${FOREIGN_KEYWORD})[a-z]*|[a-z][\u3040-\ud7ff]`,
  'i',
);
const EACH_KEYWORD = new RegExp(KEYWORD, 'gi');
/** What comes before the digits of a reference, or of a number that was meant as one: "PR 12", "Blocked by: 12". */
const BEFORE_TARGET =
  '[#:：=>→–—)-]|(?<![a-z])(?:(?:up|depends)?on|with|(?:contain|includ)[a-z]{1,3}|(?:issue|pr|pull|request)s?)';
// Looking back from the digit keeps a long run of marks from costing its square.
const TARGET = new RegExp(String.raw`\d(?<=(?:${BEFORE_TARGET})[^a-z\d]*\d)`, 'i');
/** Emoji and images give no tokens, so they may follow the colon. */
const FINAL_COLON = /[:：][^a-z\d\n:：]*$|!\[/im;
/** The end of a line that is no label by its last token: a full stop or a reference. */
const CLOSED_LINE = /(?:[a-z\d](?<!etc|vs|cf|e\.g|i\.e)\)?\.|#\d+)$/i;
/** Room for the longest reference. Searching a whole line for its end is several times slower. */
const LINE_END = 11;
/** What may hide words or join sentences, and the plainest spans of that kind, which are known to end. */
const MARKUP = /[`"“”~[\]()（）|\\]/;
const CLOSED_SPAN = /`[^`\n]+`|\[[^`"“”~[\]()|\\\n]*\]|\([^`"“”~[\]()|\\\n]*\)/g;
const FULL_STOP = /(?<=[a-z\d])(?<!etc|vs|cf|e\.g|i\.e)\. /i;
/** After these a label may have any words, and an emoji shortcode is no word at all. */
const ANY_WORDS = /following|these|:\w/i;
const WORD_BEFORE = /(?<=(?:^|[ \n])([a-z]+) )/iy;
const WORD_AFTER = / ([a-z]+)(?=[ ,]|\.?$)/imy;
const WITH_REFERENCE = / #[1-9]\d{0,8}(?:[ ,]|\.?$)/;
/** Words that may mean this issue or one just mentioned, and quotes, which may have been attributed. */
const LEANING = /(?<![a-z])(?:it|implementation|work|merging|pr|fix|changes?|tracked)(?![a-z])|>/i;
const OTHER_WORK = /scope|goal|future|next|alternative|option|workaround|possible/i;

export function hasKeyword(text: string): boolean {
  return KEYWORD.test(text);
}

export function hasTarget(text: string): boolean {
  return TARGET.test(text);
}

export function mayEndWithColon(text: string): boolean {
  return FINAL_COLON.test(text);
}

export function closesEveryLine(text: string): boolean {
  for (let start = 0, end = 0; end < text.length; start = end + 1) {
    end = text.indexOf('\n', start);
    if (end < 0) end = text.length;
    if (!CLOSED_LINE.test(text.slice(Math.max(start, end - LINE_END), end))) return false;
  }
  return true;
}

function withoutSpans(text: string): string | undefined {
  if (!MARKUP.test(text)) return text;
  const rest = text.replace(CLOSED_SPAN, '%');
  return MARKUP.test(rest) ? undefined : rest;
}

/** For text with a keyword and a target: whether they may be in one sentence. */
export function mayContainStatement(text: string): boolean {
  return text
    .split(FULL_STOP)
    .some(
      (sentence) => (hasTarget(sentence) && hasKeyword(sentence)) || withoutSpans(sentence) === undefined,
    );
}

/** Only a table's cell can be a label in a line that is closed. */
export function hasRoomForLabel(text: string): boolean {
  return text.includes('|') || !closesEveryLine(text);
}

/** For text with a keyword and room. A label has few possible words and no reference, unless it ends with a colon. */
export function mayContainLabel(text: string): boolean {
  const plain = withoutSpans(text);
  if (plain === undefined || mayEndWithColon(text) || ANY_WORDS.test(plain)) return true;
  EACH_KEYWORD.lastIndex = 0;
  for (let found = EACH_KEYWORD.exec(plain); found; found = EACH_KEYWORD.exec(plain)) {
    const [start, end] = [found.index, EACH_KEYWORD.lastIndex];
    if (isOtherWord(WORD_AFTER, plain, end) || isOtherWord(WORD_BEFORE, plain, start)) continue;
    const lineBreak = plain.indexOf('\n', end);
    const lineEnd = lineBreak < 0 ? plain.length : lineBreak;
    if (!WITH_REFERENCE.test(plain.slice(end, lineEnd))) return true;
    EACH_KEYWORD.lastIndex = lineEnd;
  }
  return false;
}

/** Whether the pattern finds a word at `at` that no label has. */
function isOtherWord(pattern: RegExp, text: string, at: number): boolean {
  pattern.lastIndex = at;
  const word = pattern.exec(text)?.[1];
  return word !== undefined && !LABEL_WORDS.has(word.toLowerCase());
}

export function mayLeanOnEarlierText(text: string): boolean {
  return LEANING.test(text);
}

/** Whether a heading may change how the text under it reads. */
export const mayGovern = remembering((heading) => hasKeyword(heading) || OTHER_WORK.test(heading));
