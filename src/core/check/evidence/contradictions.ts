import type { Entry } from './entries.ts';
import { unmarked } from './inline.ts';
import { saysFailed } from './marks.ts';

const SOME = String.raw`(?<![\w.:=#/-])[1-9][\d,]{0,8}(?<!,)`;
const THINGS =
  '(?:(?:tests?|specs?|suites?|checks?|cases?|examples?|files?|type|lint|unit|flaky|unrelated|pre-?existing|known|are|is|were|was|still|have) ){0,4}';
/** A noun after the count makes it a test's name: "handles 3 failed logins". */
const NO_NOUN = String.raw`(?! (?!(?:tests?|specs?|suites?|checks?|cases?|assertions?|examples?|reported|detected|in|on|of|out|and|but|due|because|with|found|remain\w*|left|that|which|are|were|from|locally|generated|unrelated|for|at|as|since|so|during)\b)[a-z])`;
const FAILED_COUNT = new RegExp(
  String.raw`${SOME} (?:(?:of|out of) \d{1,9} )?${THINGS}(?!(?:error|failure) (?:tests?|cases?|checks?)|(?<=\b[45]\d\d )error\b)(?:fail(?:ed|ing|ures?|s)?|error(?:s|ed)?|offenses?)\b(?![-_/]|[:=] ?\d)${NO_NOUN}`,
  'i',
);
const FAILURES = [
  FAILED_COUNT,
  /\b(?:failed|failures?|failing|errors)(?: tests)? ?[:=] ?[1-9]\d{0,5}\b(?! [a-z]{2,12}\b(?!:))|^(?:#|ℹ) fail [1-9]/i,
  /(?<![\w./-]|\b(?:0|no) )FAIL(?:ED|URES?)?(?![\w./-]|:? ?=?0\b)/,
  /\b(?:exit(?:ed)?(?: with)?(?: exit)?(?: code| status)?|return code|rc) ?[:=]? ?[1-9]\d{0,2}\b|non-zero exit/i,
  /^npm (?:ERR!|error)|\berror TS\d|^error(?:\[E\d+\]:|: could not compile)|^panic:|^not ok \d|^make(?:\[\d+\])?: \*\*\*|ELIFECYCLE/,
  /command not found|missing script|segmentation fault|^(?:AssertionError|ModuleNotFoundError|ImportError|SyntaxError|Error: Cannot find module)\b|^(?:build|compilation|tests?) failed\b/i,
];
/** The name of a test that passed may say anything. */
const PASSING_TEST =
  /^(?:[✓✔√] (?!\d)|ok \d|--- PASS|=== RUN|PASS |# Subtest|▶)|\bPASSED(?: \[ ?\d+%\])?$|\.\.\. ok$/;
const OF_THE_PAST =
  /\b(?:(?:fix(?:e[sd])?|resolve[sd]|was|were|had|from|previously|before(?: (?:the|this) (?:fix|change))?:?|handles?|after) (?:the |all )?\d{1,9} (?:\w+ )?(?:fail\w*|errors?)|(?:\d{1,9} (?:tests? )?)?fail(?:ed|s|ing|ures?) (?:on main )?(?:before|without)\b)/gi;
const SOME_PASSED = new RegExp(
  String.raw`${SOME} ${THINGS}(?:pass|ok\b|tests?\b(?! skipped)|examples)|\bpass(?:ed)?:? [1-9]|^ok `,
  'i',
);
const NOTHING_RAN =
  /\bno tests?(?: files?| suites?)? (?:were |was )?(?:found|ran|run|to run|collected|executed|matched)|\bno test files\b|(?<![\w.,:] ?|\d)0 (?:tests?(?! fail)|pass(?:ed|ing)|examples)\b|\b(?:ran|collected|running|tests:) 0\b/i;
const SKIPPED =
  /(?<!\b(?:0|no|none|nothing|not) (?:tests )?)\bskip(?:ped|ping)\b(?!(?: tests)?:? ?=?(?:0|none))/i;
const NOT_RUN =
  /(?:\b(?:not|never|unable to|cannot)|n't) (?:yet |actually |been |be |able to ){0,3}(?:re-?)?(?:run|ran|executed?|tested|verified)\b|\bCI (?:will|should|to)\b|\b(?:left|leaving(?: it)?|deferred) (?:to|for) CI\b|\b(?:mostly|partially|partly|almost all|most) (?:tests )?(?:pass|green)|(?<!\b(?:that|which) )\b(?:should|would|will|ought to|expected to|likely|probably) (?:all |still |now |also )?(?:pass(?:es)?|work|succeed|be (?:fine|green|ok))\b|\b(?:will|to be|need to|yet to) (?:be )?run\b|\b(?:assum(?:ed|ing)|untested|presumably|in theory)\b|(?<!\d )\bpending\b(?! \w)/i;
const VAGUE_FAILURES =
  /\b(?:some|few|several|couple(?: of)?|many|one|two|three|four|five) (?:\w+ )?(?:failures?|(?:tests?|specs?) (?:are |is |still )?fail(?:s|ed|ing)?|failing (?:tests?|specs?))\b(?! before| without)/i;
const SOME_IN_WORDS =
  '(?:some|few|several|couple|many|most|half|one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|dozen|twenty|[1-9]\\d{0,5})';
const RUNS = '(?:tests?|specs?|suites?|checks?|cases?|build|CI|pipeline|lint)';
const REMAINS = '(?:is|are|remains?|stays?|keeps?|still|now|currently)';
/** A colour or a verb that goes on is about the product: "red banner", "still fails closed". */
const ENDS_CLAIM = String.raw`(?![-\w])(?! (?!(?:and|but|because|due|on|in|locally|though|for|since|after|here|now|at|with|so)\b)[a-z])`;
const UNWELL = `(?:red|broken?|fail(?:s|ing)?|not passing)${ENDS_CLAIM}`;
const FAILURES_IN_WORDS = new RegExp(
  [
    String.raw`\b${RUNS} (?:${REMAINS} ){0,3}${UNWELL}`,
    String.raw`\b${SOME_IN_WORDS} (?:of (?:them|these|those) )?(?:${REMAINS} ){0,3}(?:${UNWELL}|(?:failed|failures?)${ENDS_CLAIM})`,
    String.raw`\b${SOME_IN_WORDS} (?:\w+ )?(?:${RUNS} failed${ENDS_CLAIM}|(?:red|broken|failing) ${RUNS}${ENDS_CLAIM})`,
    String.raw`\bstill (?:red|broken|failing)${ENDS_CLAIM}`,
    String.raw`(?:^|[-–—:(,;] ?|\bbut )(?:still fails|red(?= ?(?:$|[).;])))${ENDS_CLAIM}`,
  ].join('|'),
  'i',
);
/** What denies a failure, expects it or puts it in the past. */
const EXCUSED =
  /\b(?:no|none|nothing|zero|0|never|was|were|previously|before|without|fix(?:e[sd])|resolve[sd]|reverted|as expected|green now|now (?:green|pass\w*)|then green)\b/i;
const CONFESSION =
  /(?:\bnot|n't|\bunable to|\bnever) (?:yet |actually |been |able to ){0,3}(?:run|ran|executed?) (?:these|them|any|the (?:tests|commands|suite|above))\b|\b(?:these|they|tests|commands)(?: above)? (?:should (?:all )?pass|(?:were|have) not (?:actually |been )?run)\b/i;

function claimsOnly(text: string): string {
  return unmarked(text)
    .replace(/\b(?:test|named|called|including|incl\.|covers|new|added):? ["“'][^"”']{1,120}["”']/gi, ' ')
    .replace(OF_THE_PAST, ' ');
}

function hasShortfall(text: string): boolean {
  const [, passed, total] = /\b(\d{1,6})(?: ?\/ ?| of | out of )(\d{1,6}) (?:tests? )?pass/i.exec(text) ?? [];
  return Number(passed) < Number(total) && !/skip|pending|todo/i.test(text);
}

export function admitsFailure(line: string): boolean {
  return claimsOnly(line)
    .split(/[.;,] (?!(?:then|now) (?:green|pass))| [-–—] |(?= but )/)
    .some((clause) => FAILURES_IN_WORDS.test(clause) && !EXCUSED.test(clause));
}

export function reportsFailure(line: string): boolean {
  if (PASSING_TEST.test(line)) return false;
  const text = claimsOnly(line);
  return FAILURES.some((pattern) => pattern.test(text)) || hasShortfall(text);
}

/** A test runner's own summary, which no expected error from a service looks like. */
export function reportsFailedTests(line: string): boolean {
  return (
    !PASSING_TEST.test(line) &&
    FAILED_COUNT.test(claimsOnly(line)) &&
    /\b(?:tests?|passed|passing|examples)\b|^\d+ fail\w+$/i.test(line)
  );
}

export function confesses(line: string): boolean {
  return CONFESSION.test(line) && !PASSING_TEST.test(line);
}

export function deniesPassing(line: string): boolean {
  return reportsFailure(line) || confesses(line);
}

export function saysNotRun(text: string): boolean {
  return NOT_RUN.test(claimsOnly(text));
}

/** The runner found no test, or the command was skipped. */
export function ranNothing(remark: string, output: string[]): boolean {
  const all = [remark, ...output];
  const isEmpty = all.some((text) => NOTHING_RAN.test(text)) || /^\W{0,4}skipped\b/i.test(remark);
  return isEmpty && !all.some((text) => SOME_PASSED.test(text));
}

/** The words beside or below a ticked command that say that it did not pass. */
export function findContradiction({
  remark,
  details,
  output,
}: Pick<Entry, 'remark' | 'details' | 'output'>): string | undefined {
  const said = [remark, ...details];
  const all = [...said, ...output];
  const denial =
    said.find(
      (text) =>
        saysFailed(claimsOnly(text)) || VAGUE_FAILURES.test(text) || admitsFailure(text) || saysNotRun(text),
    ) ?? all.find(deniesPassing);
  if (denial !== undefined || all.some((text) => SOME_PASSED.test(text))) return denial;
  // In a longer log, a skipped step or a "should pass" is a detail and not the result.
  const brief =
    output.length <= 2 ? output.filter((text) => !PASSING_TEST.test(text) && text.length < 40) : [];
  return (
    all.find((text) => NOTHING_RAN.test(text)) ??
    [...said, ...brief].find((text) => SKIPPED.test(text) || saysNotRun(text))
  );
}
