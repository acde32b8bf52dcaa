import type { Root } from 'mdast';
import type { Home } from '../../tracker/ref.ts';
import { saysCompleted } from './completion.ts';
import type { Findings } from './findings.ts';
import { type ReferenceList, readList } from './reference-list.ts';
import { declareList } from './remarks.ts';
import { LineReader } from './syntax/lines.ts';
import { sentencesOf } from './syntax/sentences.ts';
import { skipSelf } from './syntax/subject.ts';
import { type Token, textAt, textOf } from './syntax/tokens.ts';
import { PAST } from './syntax/words.ts';

const MAX_CLAUSE = 20;
const GOES_AHEAD =
  /^(?:can|should|will|is|becomes) (?:then |now )?(?:be )?(?:merged?|land|start|started|begin|proceed|go|done|implemented|picked|tackled|unblocked|ready|ship)\b/;
const PLANS_WORK = /^we (?:will )?(?:can|should|need|must|have to|want)(?! also| not| no | see| still)/;
const ORDERS_WORK =
  /^(?:add|remove|drop|delete|update|switch|migrate|replace|move|enable|implement|bump|revert)\b/;
/** A body whose first words, after any heading, may be such a sentence. */
export const OPENS_WITH_SEQUENCE = /^\s*(?:#.*\n\s*)?(?:once|after) /i;

/** "Once A, B": the position of B. */
function mainClause(tokens: Token[]): number | undefined {
  const first = textAt(tokens, 0);
  if (first !== 'once' && first !== 'after') return undefined;
  const comma = tokens
    .slice(0, MAX_CLAUSE)
    .findIndex(({ text }, at) => text === ',' && !(tokens[at - 1]?.ref && tokens[at + 1]?.ref));
  const isPast = tokens.slice(0, comma).some(({ text }) => PAST.has(text));
  return comma < 0 || isPast ? undefined : comma + 1;
}

/** The issues in "Once #1 and #2 have landed". */
function awaited(tokens: Token[]): ReferenceList | undefined {
  const list = readList(tokens, 1, 'name');
  // "After #1 landed" is history.
  const isPast = !!list && textAt(tokens, list.end).endsWith('ed');
  return list && !isPast && saysCompleted(tokens, list.end) ? list : undefined;
}

function goesAhead(tokens: Token[], at: number): boolean {
  return GOES_AHEAD.test(textOf(tokens, at, at + 4));
}

/** Reads "Once #1 lands, this can start" and "Once this lands, #1 can be merged". False for any other sentence. */
export function readSequence(tokens: Token[], isListed: boolean, findings: Findings): boolean {
  const main = mainClause(tokens);
  if (main === undefined) return false;
  const list = awaited(tokens);
  const afterSelf = skipSelf(tokens, main);
  if (list && afterSelf > main && goesAhead(tokens, afterSelf)) {
    declareList('depends_on', list, tokens, findings);
    return true;
  }
  const freed = readList(tokens, main);
  if (freed && goesAhead(tokens, freed.end)) {
    if (skipSelf(tokens, 1) > 1) declareList('blocks', freed, tokens, findings);
    else if (main === 3 && saysCompleted(tokens, 1)) findings.report('not-understood', tokens);
    else return false;
    return true;
  }
  // What "we" do next may be this whole work, or an aside.
  const isPending = list !== undefined || /\b(?:is|are)\b/.test(textOf(tokens, 0, main));
  // In "Once #1 is fixed (via #2)" it is #2 that is awaited.
  const via = tokens.slice(0, main).findIndex(({ text }, at) => text === 'via' && tokens[at + 1]?.ref);
  const isLost = tokens.slice(via + 1, main).some(({ ref }) => ref && !findings.has('depends_on', ref));
  if (isListed || !isPending || !isLost || !PLANS_WORK.test(textOf(tokens, main, main + 5))) return false;
  findings.report('not-understood', tokens);
  return true;
}

/** As the first words of a body, "Once #1 lands, remove the shim" is the whole of its work. */
export function readOpeningSequence(root: Root, home: Home, findings: Findings): void {
  const paragraph = root.children.slice(0, 2).find(({ type }) => type === 'paragraph');
  if (paragraph?.type !== 'paragraph') return;
  const [tokens = []] = sentencesOf(new LineReader(home).read(paragraph.children)[0] ?? []);
  const main = mainClause(tokens);
  const list = awaited(tokens);
  if (main === undefined || !list) return;
  const plan = textOf(tokens, main, main + 5);
  if (PLANS_WORK.test(plan) || ORDERS_WORK.test(plan)) declareList('depends_on', list, tokens, findings);
}
