import { CODE_START } from './html.ts';
import { replaceCode } from './inline.ts';
import { saysItPassed } from './specifics.ts';

const BELIEVED =
  /\b(?:(?:I|we)(?:'d| would)? (?:\w+ly )?(?:expect|assume|believe|think|hope|guess|trust|suspect)|hopefully|presumably)\b[^,:;(]{0,120}\b(?:pass(?:es)?|green|succeeds?)\b/i;
const PREDICTED =
  /(?:^|\uE000 )(?:should|would|will) (?:\w+ )?(?:report|print|show|give|output|say|end with)\b(?![^;]{0,200}\b(?:and|which) (?:it )?(?:does|did)\b)/i;
const HEARD =
  /^according to (?!\uE000|(?:the )?(?:CI|logs?|output|report)\b)|\b(?:reportedly|(?:I was|I'm|I am) told)\b|\b(?:author|agent|reviewer|reporter|colleague|somebody|someone|they|he|she)\b[^,:;]{0,30} (?:said|says|claim(?:s|ed)|told me)\b[^,:;]{0,120}\b(?:pass(?:e[sd])?|green)\b/i;
const IMAGINED =
  /\b(?:in my (?:head|mind)|mentally)\b|^(?:an? )?(?:simulated|hypothetical|illustrative|imagined|predicted) (?:test )?(?:run|output|results?)\b/i;
const ASKED = /^(?:do(?:es)?|did|can|could|will|would|should|is|are)\b[^,;:]{0,300}\?$/i;
const PREVENTED = /\uE000\W{0,4}(?:(?:is|was) )?(?:blocked|prevented) by\b/i;

/** Whether a result is only believed, heard of, imagined or asked about, however exact its count is. */
export function isSupposed(sentence: string): boolean {
  const prose = replaceCode(sentence, () => CODE_START);
  return [BELIEVED, PREDICTED, HEARD, IMAGINED, ASKED, PREVENTED].some((pattern) => {
    const start = prose.search(pattern);
    // "It passes, and I expect CI to pass too" has reported its run by then.
    return start >= 0 && !saysItPassed(prose.slice(0, start));
  });
}

/** Whether the words above pasted output say that no run made it. */
export function introducesImagined(lead: string): boolean {
  return lead.endsWith(':') && IMAGINED.test(lead);
}
