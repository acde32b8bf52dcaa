import { reportsFailedTests } from './contradictions.ts';
import { isRecorded } from './entries.ts';
import { unmarked, withoutCode } from './inline.ts';
import { isOwnWords, type Line } from './lines.ts';
import { readMark, withoutMarks } from './marks.ts';
import { isPlaceholder } from './placeholders.ts';
import { CHECKED, isOutput, isSpecific, PRAISE } from './specifics.ts';
import { isStamp } from './stamp.ts';

const DISMISSAL =
  /^\W{0,4}(?:n\/a\b|(?:none|no|nothing|pending|skipped|later)(?:$| ?[-–—.,:;(]| (?:needed|required|yet|for|to|available|provided|necessary)\b)|not (?:yet )?(?:applicable|needed|required|necessary|available|tested|run|done|verified|relevant)|no (?:real|external|live)[ -]services? (?!were mocked)(?:w|is|are|inv|use|nee|to|evi)|(?:I |we )?(?:did|have|could|can|was) ?(?:not|n't|'t) (?:yet |able to )?(?:test|run|verif|access|reach)|unable to|(?:I |we )?(?:will (?:be|add|test|verify|do|run|check|update|provide|attach|follow|fill|confirm|validate)|plan to|need to)\b|(?:I|we)'ll |to be (?:added|done|tested|filled|provided|verified|determined)|coming soon|(?:it |this )?should (?:work|be)|todo\b(?! (?:list|app|item))|tbd\b)/i;
const INSTRUCTION =
  /^\W{0,4}(?:please )?(?:describe|paste|insert(?! into)|provide|explain|fill in|replace this|add your|e\.g\.)\s|\b(?:goes|evidence|output|logs?|details) here\W{0,3}$/i;
const ONLY_MOCKS =
  /^\W{0,4}(?:(?:all|everything|services?|is|was|are|were|only|tested|verified|used|with|using|against|via|the|a|unit tests) ){0,5}(?:mock|stub)(?:s|ed|bed)?\b(?!.{0,80}\b(?:removed|replaced|disabled|off)\b)/i;
const EXPECTED = /\b(?:expected|intended|correctly|reject\w*|refus\w*|denied|blocked|4\d\d)\b/i;

/** Not a label, a plan, a placeholder or an excuse. */
function isAccount(line: Line): boolean {
  const text = withoutMarks(unmarked(line.text));
  if (line.kind === 'heading' || line.kind === 'summary' || isStamp(line) || text.endsWith(':')) return false;
  if (line.kind === 'text' && readMark(line.text) === 'unmarked' && /^(?:\[ \]|\W)/.test(line.text))
    return false;
  const value = text.replace(/^[\w -]{1,30}: /, '');
  return ![text, value].some(
    (part) => isPlaceholder(part) || DISMISSAL.test(part) || INSTRUCTION.test(part) || ONLY_MOCKS.test(part),
  );
}

function hasSubstance(line: Line): boolean {
  const isPasted = line.kind === 'output' && isOutput(line.text);
  return isAccount(line) && (isPasted || isSpecific(withoutMarks(line.text)));
}

/** A line that says that the change worked against a real service, where nothing shows that it did. */
export function findBareClaim(lines: Line[]): string | undefined {
  if (readRealService(lines) !== '' || DISMISSAL.test(unmarked(lines[0]?.text ?? ''))) return undefined;
  const isClaim = ({ text }: Line): boolean =>
    PRAISE.test(text) || (CHECKED.test(text) && !/\b(?:no|not|nothing|none)\b|n't/i.test(text));
  return lines.find((line) => isAccount(line) && isClaim(line))?.text;
}

/** The author's account, or '' where it is empty, a placeholder or an excuse. */
export function readRealService(lines: Line[]): string {
  const shown = lines.filter((line) => line.text !== '');
  const isDismissed = DISMISSAL.test(unmarked(shown[0]?.text ?? ''));
  const candidates = isDismissed ? shown.filter((line) => line.kind === 'output') : shown;
  const isReal = shown.some(isRecorded) || candidates.some(hasSubstance);
  return isReal ? shown.map((line) => unmarked(line.text)).join('\n') : '';
}

/** An error from a service is often the very proof, so only a cross or a failed test run counts. */
export function findRealServiceFailure(lines: Line[]): string | undefined {
  let isUnderRecord = false;
  for (const line of lines) {
    if (isOwnWords(line)) isUnderRecord = isRecorded(line);
    if (isUnderRecord) continue;
    const isCrossed =
      isOwnWords(line) && readMark(line.text) === 'failed' && !EXPECTED.test(withoutCode(line.text));
    if (isCrossed || reportsFailedTests(line.text)) return unmarked(line.text);
  }
  return undefined;
}
