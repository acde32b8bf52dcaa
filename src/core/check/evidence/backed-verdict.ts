import type { Claim } from './claims.ts';
import { ranNothing } from './contradictions.ts';
import { withoutCode } from './inline.ts';
import { hasLiteral, saysItPassed, TESTS_PASS } from './specifics.ts';

const OTHER_CHECK = /\b(?:lint\w*|type[- ]?check\w*|compil\w+|builds?)\b/i;
const WHICH_TESTS =
  /\b(?:unit|integration|regression|e2e|end-to-end|conformance|snapshot)\b|\b(?:new|add(?:s|ed|ing)?) (?:\w+ ){0,3}(?:tests?|specs?|UTs?)\b/i;
const NO_TESTS = /\b(?:no|not|none|without)\b|n't\b/i;

/**
 * "The tests pass" is a bare verdict alone. It is a result once the author's own words add which tests those are,
 * or what else was checked. A template's box may give the verdict, but not the detail.
 */
export function findBackedVerdict(claims: Claim[], own: Claim[]): Claim | undefined {
  const isLoose = ({ kind, text, output }: Claim): boolean =>
    (kind === 'vague' || kind === 'remark') && !ranNothing(withoutCode(text), output);
  const verdict = claims.find(
    (claim) =>
      isLoose(claim) &&
      (claim.isTicked || own.includes(claim)) &&
      TESTS_PASS.test(claim.text) &&
      saysItPassed(claim.text),
  );
  const addsDetail = (claim: Claim): boolean => {
    const isBox = claim.line.text.startsWith('[') && !hasLiteral(claim.text);
    if (OTHER_CHECK.test(claim.text) && saysItPassed(claim.text)) return !isBox || claim !== verdict;
    return !isBox && claim !== verdict && WHICH_TESTS.test(claim.text) && !NO_TESTS.test(claim.text);
  };
  return own.some((claim) => isLoose(claim) && addsDetail(claim)) ? verdict : undefined;
}
