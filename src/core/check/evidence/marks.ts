import { withoutCode } from './inline.ts';

export type Outcome = 'passed' | 'failed' | 'unmarked';

const TICK =
  /[✅✔☑✓🟢🗸👍]|:(?:white_check_mark|heavy_check_mark|ballot_box_with_check|check(?:_?mark)?|green_circle|\+1):|\[x\]/iu;
const CROSS =
  /[❌✖✗✘❎🔴⛔🚫☒]|:(?:x|heavy_multiplication_x|negative_squared_cross_mark|cross_mark|red_circle|no_entry(?:_sign)?):/iu;
const UNTICKED =
  /\[ ?\]|[☐⬜⏭⏳⏸❓🚧]|:(?:hourglass(?:_flowing_sand)?|white_large_square|question|construction):/u;
const ANY_MARK = new RegExp(`${TICK.source}|${CROSS.source}|${UNTICKED.source}`, 'giu');
const PASS_WORD =
  /\b(?:pass(?:ed|es|ing)?|ok|success(?:ful(?:ly)?)?|succeed(?:ed|s)|green|clean|exit(?:ed)?(?: with)?(?: code| status)?:? 0|(?:no|0) (?:errors|failures|issues|problems|offenses))\b/i;
const FAIL_WORD =
  /(?:^|[-–—:|(,;→>[] ?|(?<!\b(?:no|0|zero|nothing is|none (?:is|are)) )\b(?:but|still|currently|tests?|build|it) )(?:fail(?:ed|s|ing|ure)?|errored|timed out|crashe[ds]|broken|segfault(?:s|ed)?|panic(?:s|ked)|hangs|hung|aborted|(?:could|does|did|would) ?n[o']t (?:compile|build|start|finish))(?: ?(?:$|[|),;.(–—\]]|- |: ?(?!\d| \d))| (?:with|on|in|at|due|because|locally|but)\b)|\b(?:not|n't) (?:yet )?(?:pass(?:ing|ed)?|ok|green|clean|succe\w+)\b|n't pass/i;

/** The worst symbol on the line, outside code. */
export function readMark(text: string): Outcome | undefined {
  const prose = withoutCode(text);
  if (CROSS.test(prose)) return 'failed';
  if (UNTICKED.test(prose)) return 'unmarked';
  return TICK.test(prose) ? 'passed' : undefined;
}

export function withoutMarks(text: string): string {
  return text.replace(ANY_MARK, ' ').trim();
}

export function isLegend(text: string): boolean {
  return (
    TICK.test(text) &&
    CROSS.test(text) &&
    /^\W{0,3}(?:legend|key|use|mark)\b|[✅❌] ?(?:=|means|for)/iu.test(text)
  );
}

export function saysFailed(remark: string): boolean {
  return FAIL_WORD.test(remark);
}

export function saysPassed(remark: string): boolean {
  return PASS_WORD.test(remark) && !/⚠|:warning:/.test(remark);
}
