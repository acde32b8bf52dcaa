import { wordSet } from '../../../lib/text/words.ts';
import { groupsEntries, introducesBlockers, type Label, readLabel } from './labels.ts';
import { readList } from './reference-list.ts';
import type { Line } from './syntax/lines.ts';
import { phraseAt } from './syntax/phrases.ts';
import { sentencesOf } from './syntax/sentences.ts';
import { isTitleWord } from './syntax/titles.ts';
import { isNumberAt, isWordAt, textAt, textOf } from './syntax/tokens.ts';
import { FINITE_VERBS, NEGATIONS, NOTICES, PRESENT_AUXILIARIES } from './syntax/words.ts';

const REPORTING = wordSet(
  'says said wrote writes reads states quote quoting quoted posted commented example examples e.g.',
);
const PLAN_PARTS = wordSet('issue task story ticket pr phase wave milestone');
const OTHER_WORK = /^(?:out of scope|not in scope|non goals?|future|next steps|alternatives)\b/;
const OPTIONS = /\b(?:options|alternatives?|workarounds?|possible (?:solutions|fixes))\b/;
const MAX_SUB_LABEL_TOKENS = 4;
const MAX_ATTRIBUTION_TOKENS = 11;

export function endsWithColon(line: Line): boolean {
  return textAt(line, line.length - 1) === ':';
}

function reports(line: Line): boolean {
  return line.some(({ text }) => REPORTING.has(text));
}

/** Whether a line is the title of another issue: "#12 Add the API", "2. #12 Add the API", "Task 2: API (#12)". */
export function titlesOther(line: Line): boolean {
  if (textAt(line, line.length - 1) === '.') return false;
  const endsWithReference = line.at(-2)?.ref !== undefined && textAt(line, line.length - 3) === '(';
  if (endsWithReference && isNumberedPart(line)) return true;
  const list = readList(line, isNumberAt(line, 0) ? 2 : 0);
  if (!list || list.items.length > 1 || list.end === line.length) return false;
  return !FINITE_VERBS.has(textAt(line, list.end)) && !PRESENT_AUXILIARIES.has(textAt(line, list.end));
}

/** The label that a line ends with: "Depends on:", "Adds a cache. This needs the following PRs:". */
export function trailingLabel(line: Line): Label | undefined {
  const whole = readLabel(line);
  if (whole || !endsWithColon(line)) return whole;
  const last = sentencesOf(line).at(-1) ?? [];
  if (introducesBlockers(last)) return { type: 'depends_on', broad: false };
  return readLabel(NOTICES.has(textAt(last, 0)) && textAt(last, 1) === ':' ? last.slice(2) : last);
}

/** Whether a line under a label leaves that label in force for the lines after it. */
export function keepsLabel(line: Line, label: Label): boolean {
  if (NEGATIONS.has(textAt(line, 0))) return false;
  if (groupsEntries(line, label)) return true;
  const isPlain = line.every(
    (token) => token.kind !== 'word' || token.text === 'before' || isTitleWord(token),
  );
  if (endsWithColon(line))
    return isPlain && line.some(({ text }) => /^(?:first|before|requires|needs)$/.test(text));
  return isPlain && (line.length > MAX_SUB_LABEL_TOKENS || !isWordAt(line, 0));
}

/** Whether a line introduces someone else's words or an example: "The ticket says:". */
export function introducesReport(line: Line): boolean {
  return endsWithColon(line) && reports(line);
}

/** Whether a block quote after this line would be someone else's words. */
export function attributesQuote(line: Line, isLabel: boolean): boolean {
  if (line.length <= MAX_ATTRIBUTION_TOKENS && reports(line)) return true;
  return !isLabel && endsWithColon(line) && !NOTICES.has(textAt(line, line.length - 2));
}

export function isNumberedPart(line: Line): boolean {
  return PLAN_PARTS.has(textAt(line, 0)) && isNumberAt(line, 1);
}

/** Whether a heading could be one of a plan's parts: "Task 2: API", "The API (#12)". */
export function namesPlanPart(line: Line): boolean {
  return isNumberedPart(line) || (line.some(({ ref }) => ref) && !line.some((_, at) => phraseAt(line, at)));
}

/** Whether a line introduces courses of action of which none is chosen: "Options to weigh:". */
export function announcesOptions(line: Line): boolean {
  return OPTIONS.test(textOf(line, 0, MAX_ATTRIBUTION_TOKENS));
}

/** Whether a line announces work that this issue leaves to others: "Out of scope". */
export function announcesOtherWork(line: Line): boolean {
  return OTHER_WORK.test(textOf(line, 0, 3));
}
