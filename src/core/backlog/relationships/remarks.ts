import { wordSet } from '../../../lib/text/words.ts';
import type { Findings } from './findings.ts';
import type { ReferenceList } from './reference-list.ts';
import { isOpening, REACH, skipGroup, type Token, textAt } from './syntax/tokens.ts';
import { hasForeignCaveat } from './syntax/translation.ts';
import { isBinding, type RelationType } from './syntax/types.ts';

const LEAD = '^(?:(?:but|though|although|and|it|this|that|is|are|a|only|just|now) )*';
/** Whole clauses, so that a title such as "optional fields" withdraws nothing. */
const WITHDRAWAL = new RegExp(
  `${LEAD}(?:${[
    '(?:optional|optionally|soft|weak)(?: (?:dep|dependency|blocker|prerequisite|requirement))?$',
    '(?:maybe|perhaps|possibly|probably|ideally|preferred|recommended|tentative|i think|not sure)$',
    '(?:partially|partly|in part|related|unrelated|independent|informational)(?: only)?$',
    '(?:for )?(?:context|reference)(?: only)?$',
    '(?:no|not really|no longer)$|no (?:hard |strict )?(?:dependency|ordering|order|blocker)$',
    'nice to have|non blocking$|no longer (?:a|applies|block|need|requir|relevant|the case)|not any ?more',
    '(?:does |do )?not (?:(?:a|strictly|really|actually|hard|strict|true) )*(?:block|requir|need|depend|prereq|necessary)',
    '(?:can|may) (?:be done|be merged|land|proceed|run|start|ship) (?:in parallel|independently|without)',
  ].join('|')})`,
);
const CLAUSE_BREAKS = wordSet('but and , ;');
const CONDITION = /^(?:only )?(?:if|unless) /;

/** Whether the remark at `from` up to `to` takes back the reference before it: "#1 (optional)". */
export function withdraws(tokens: Token[], from: number, to: number): boolean {
  if (from >= to) return false;
  const clauses = tokens
    .slice(from, Math.min(to, from + REACH))
    .map((token) => (token.kind === 'mark' ? ',' : token.text || '…'))
    .join(' ')
    .replace(/ (?=but |though )/g, ',')
    .split(',')
    .map((clause) => clause.trim())
    .filter(Boolean);
  const conditional = textAt(tokens, from) !== '-' && CONDITION.test(clauses[0] ?? '');
  return conditional || clauses.some((clause) => WITHDRAWAL.test(clause));
}

/** Where the remark after a list ends: at the next reference, which any further words are about. */
function remarkEnd(tokens: Token[], from: number): number {
  if (textAt(tokens, from) === 'and') return from;
  const rest = tokens.slice(from, from + REACH);
  const nextRef = rest.findIndex((token) => token.kind === 'ref');
  if (nextRef < 0) return from + rest.length;
  const lastBreak = rest.slice(0, nextRef).findLastIndex(({ text }) => CLAUSE_BREAKS.has(text));
  return from + Math.max(0, lastBreak);
}

/** Declares each member of a list that its remarks do not withdraw. */
export function declareList(
  type: RelationType,
  list: ReferenceList,
  tokens: Token[],
  findings: Findings,
): void {
  const binding = isBinding(type);
  const remarksEnd = remarkEnd(tokens, list.end);
  // "See the parent issue #1 for context" takes nothing back.
  const isPurpose = type === 'child_of' && textAt(tokens, list.end) === 'for';
  if (binding && !isPurpose && withdraws(tokens, list.end, remarksEnd)) return;
  const from = Math.max(0, (list.items[0]?.start ?? 0) - REACH);
  const isDoubted =
    type === 'depends_on' && hasForeignCaveat(tokens.slice(from, Math.max(remarksEnd, list.end + 2)));
  if (isDoubted || (binding && list.alternatives)) {
    findings.report('not-understood', tokens);
    return;
  }
  for (const { refs, fault, start, end } of list.items) {
    if (fault) findings.report(fault, tokens, start, end);
    const remarked = binding && isOpening(textAt(tokens, end));
    const groupEnd = remarked ? skipGroup(tokens, skipGroup(tokens, end)) : end;
    if (withdraws(tokens, end, groupEnd)) continue;
    if (remarked && textAt(tokens, end + 1) === '?') continue;
    for (const ref of refs) findings.declare(type, ref);
  }
}
