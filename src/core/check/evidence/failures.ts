import { admitsFailure, reportsFailedTests, reportsFailure } from './contradictions.ts';
import { unmarked, withoutCode } from './inline.ts';
import { saysFailed } from './marks.ts';

/** Named as older than the change. */
const KNOWN =
  /(?<!\b(?:not|no) )\b(?:pre-?existing|unrelated|not (?:related|caused|introduced)|known (?:\w+ )?(?:fail|flak|issue)\w*|already (?:fail\w*|broken|red)|(?:fail\w*|errors?|red|broken|same|identical\w*|also|present|exists?|occurs?|happens?|reproduc\w+) (?:[\w-]{1,20} ){0,4}(?:on|against|as|from|to|in) (?:a |the )?(?:clean |unmodified |upstream |origin\/){0,2}(?:main|master|trunk|develop|base(?:line)?)\b(?! (?:page|menu|screen|window|thread)))/i;
/** Provoked to show that a test can fail, or seen before the change. */
const PROVOKED =
  /^\W{0,4}baseline\b|\b(?:before(?! (?:merg|releas|ship|land|deploy|we |I |the (?:merge|release|next)))|previously|originally|tests? first|now (?:all (?:\d+ )?(?:tests )?)?pass\w*|initially|used to|(?:without|prior to) (?:the|this|my|that|it)\b|pre-(?:fix|change|patch)|unpatched|unfixed|(?:old|previous|original) (?:code|version|implementation|behaviou?r)|revert\w*|stash\w*|mutat\w+|mutants?|deliberate\w*|intentional\w*|on purpose|expected(?! to pass|:)|xfail|reproduc\w+|red.{1,10}green)/i;
/** What a test case is about: "returns an error when the token has expired". */
const TEST_CASE =
  /\b(?:fail(?:s|ed|ing)?|errors?|exits? (?:with )?(?:code )?\d+|non-zero(?: exit)?) (?:\w+ ){0,4}(?:when|if|unless|for (?:an?|invalid|bad|missing|unknown))\b|\b(?:correctly|properly|reject\w*|refus\w*|denied|invalid|malformed|asserts?|covers?|covering|simulat\w+|(?:with|returns?|answer\w*|gets?|HTTP|→) (?:an? )?[45]\d\d)\b/i;
const FAILED_ABROAD =
  /(?<![\d.])[1-9]\d{0,5} ?(?:(?:件|个|個|개)[^\d,、，。]{0,6}(?:失敗|失败|실패)|(?:\p{L}{1,12} ){0,2}(?:fehlgeschlagen|échou|en échec|fall(?:an|aron|id|ó)|falh(?:a|ou)|упал|провал))|(?:失敗|失败|실패)[:： ]{0,2}[1-9]/iu;
const ENDS_FAILED =
  /(?:[-–—:(,|→]|\bbut(?: it)?) ?(?:still |currently )?(?:failed|failing|broken|(?:does|did) ?n[o']t (?:pass|work))\W{0,4}$|\b(?:FAIL(?:ED|S)?|[1-9]\d{0,5} fail(?:ed|ing|ures?))\W{0,4}$/;
const CLAUSE_END = /(?<=[.;]) | [-–—] /;

export function isExcused(text: string): boolean {
  const words = unmarked(text);
  return KNOWN.test(words) || PROVOKED.test(words);
}

export function isExpectedFailure(text: string): boolean {
  return isExcused(text) || TEST_CASE.test(text);
}

/**
 * The words that say that a run failed, unless they also say that it was meant to or always has.
 * Of a command that checks, any error is a failure. Of anything else it may be the very proof.
 */
export function findFailure(
  remark: string,
  { isCheck, isTicked }: { isCheck: boolean; isTicked: boolean },
): string | undefined {
  const clauses = remark.split(CLAUSE_END);
  const hasExcuse = isExpectedFailure(remark);
  return clauses.find((clause, index) => {
    const isCase = !/\bfail/i.test(clause) && TEST_CASE.test(clause);
    const isCounted = (reportsFailedTests(clause) && !isCase) || FAILED_ABROAD.test(clause);
    const isLast = index === clauses.length - 1;
    const isVerdict =
      isTicked && isLast && ENDS_FAILED.test(`${index > 0 ? '— ' : ''}${withoutCode(clause)}`);
    // A count needs its own excuse, so that one about another run cannot cover for it.
    if (isCounted || isVerdict) {
      const next = clauses.slice(index + 1, index + 3).join(' ');
      const lead = /:$|^\S{1,20}(?: \S{1,20}){0,3}$/.test(clauses[index - 1] ?? '') ? clauses[index - 1] : '';
      return (
        !isExcused(`${lead} ${clause}`) && !KNOWN.test(next) && !/^(?:after|with (?:the|this))\b/i.test(next)
      );
    }
    if (hasExcuse) return false;
    if (isCheck) return reportsFailure(clause) || saysFailed(clause) || admitsFailure(clause);
    return /\b(?:tests|specs|suite|build|CI|still)\b/.test(clause) && admitsFailure(clause);
  });
}

/** A comment such as `# before the fix` excuses what follows it, up to one such as `# after`. */
export function findFailedOutput(output: string[], isCheck: boolean): string | undefined {
  let isBefore = false;
  return output.find((line) => {
    if (/^\W{0,4}(?:before|without|on (?:main|master))\b/i.test(line)) isBefore = true;
    else if (/^\W{0,4}(?:after|with (?:the|this))\b/i.test(line)) isBefore = false;
    return !isBefore && !isExcused(line) && (isCheck ? reportsFailure(line) : reportsFailedTests(line));
  });
}

export function isKnownFailure(text: string): boolean {
  return KNOWN.test(text) && /\bfail|\bflak|\berror/i.test(text);
}
