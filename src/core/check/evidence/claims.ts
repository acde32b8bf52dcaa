import { confesses, ranNothing, saysNotRun } from './contradictions.ts';
import { isRecorded, withBareCommand } from './entries.ts';
import { findFailedOutput, findFailure, isExcused, isExpectedFailure, isKnownFailure } from './failures.ts';
import { CODE_START } from './html.ts';
import { asCode, codeSpans, replaceCode, tidy, unmarked, withoutCode } from './inline.ts';
import { undecorated } from './labels.ts';
import type { Line } from './lines.ts';
import { isLegend, readMark, withoutMarks } from './marks.ts';
import { isPlaceholderCommand, isPlaceholderResult } from './placeholders.ts';
import {
  couldBeCommand,
  hasNoVerdict,
  isCheckCommand,
  isKnownCommand,
  provesNothing,
  runsTests,
} from './shell.ts';
import {
  ACTION,
  CHECKED,
  countsTests,
  hasLiteral,
  isEnglish,
  isOutput,
  isRunnerSummary,
  namesTest,
  PRAISE,
  saysItPassed,
  saysWhatWasSeen,
  TESTS_PASS,
  TOOL,
} from './specifics.ts';
import { isStamp } from './stamp.ts';
import { readStatements, type Statement } from './statements.ts';
import { saysMoreThanVerdict } from './stock-words.ts';
import { introducesImagined, isSupposed } from './supposed.ts';

/** What one statement of a description says about testing. */
export interface Claim {
  /**
   * Only the first three are evidence: a `command` that was run, a `result` of tests or of a named tool, and
   * a `manual` check with what was seen. A `hollow` command cannot fail, and a `vague` claim shows nothing.
   * A `remark` on tests may back another. Any `other` box is kept so that a template's can be known again once it is ticked.
   */
  kind:
    | 'command'
    | 'result'
    | 'manual'
    | 'hollow'
    | 'placeholder'
    | 'plan'
    | 'vague'
    | 'remark'
    | 'failure'
    | 'other';
  line: Line;
  /** Without its box or tick. */
  text: string;
  commands: string[];
  output: string[];
  isTicked: boolean;
  isCrossed: boolean;
  /** The words that say that it failed, or that deny its tick. */
  failure?: string;
}

const SENTENCE_END = /(?<=[.!?;])(?<!\b(?:e\.g|i\.e|vs)\.) (?![^\uE000\uE001]{0,200}\uE001)|(?<=。)/;
const IMPERATIVE =
  /^(?:(?:then|first|now|just|please) )?(?:run|try|use|verify|check|confirm|ensure|make sure|test(?! (?:suite|results?|run|plan|cases?)\b|\W*$| \uE000)|open|start|install|follow|see|refer|go to|set|click|visit|execute)\b(?![-:\p{L}]| (?:\w+ )?(?:pass|succe|clean|green))/iu;
const NOT_YET =
  /\b(?:to (?:test|verify|try|reproduce|check)(?: (?:it|this|locally))?(?=[,:])|(?:you|reviewers?|one|users?) (?:can|could|should|may|must)|(?:can|could|should|must|will|would|to) be (?:\w+ly )?(?:tested|verified|run|checked|validated)|(?:will|'ll|plan to|going to|needs? to|please) (?:\w+ )?(?:run|test|verify|check|pass|confirm|validate|exercise)|(?:not|n't|never) (?:yet |been |able to |\w+ly ){0,3}(?:run|ran|test(?:ed)?|verif(?:y|ied)|checked)|untested|unable to(?! reproduce)|todo|tbd|(?:can(?:not|'t)?|could|may|might) pass)\b|^(?:if|once|expected|next steps?)\b|\b(?:by|from) (?:reading|inspection|reasoning)\b|\b(?:after|until|unless|if|once|when) (?:the |all )?(?:\w+ ){1,2}pass(?:es)?\b/i;
const RAN =
  /\b(?:(?:re-?)?ran|executed|(?:tested|verified|validated|checked|confirmed) (?:\w+ )?(?:with|via|using|by)|(?<=\(|\bwere |\bwas )run (?:with|via|using)|by running)\b/i;
/** Outside a section on testing, a check has to be the point of its sentence. */
const REPORT =
  /^(?:(?:I|we|have|also|then|and|was|\w+ly|(?:this|the) \w+|this|it) ){0,4}(?:(?:re-?|smoke-)?(?:verified|tested|confirmed|validated|checked(?! (?:after|before|by|at|first|when))|ran)|reproduced|measured|benchmarked|profiled|started|deployed)\b|\b(?:I|we)(?:'ve| have)? (?:\w+ly |also )?(?:verified|tested|confirmed|ran|checked|clicked|tapped|visited|flashed)\b/i;
const WROTE = /^(?:add(?:s|ed)?|updated?|wrote|extend(?:s|ed)?|removed?|renamed?|new|fix(?:e[sd])?)\b/i;
const SUITE =
  /\b(?:UTs?|(?:unit|integration|regression|e2e|end-to-end|acceptance|snapshot|system|UI)[- ]?(?:tests?|specs?|suites?)|(?:full|whole|entire) (?:\w+ )?suite)\b/i;
/** "`:core:verifyApi` and `:docs:javadoc` both pass". */
const NAMED_PASS =
  /\uE001 (?:(?:all|both|now|still|also) )?(?:pass(?:e[sd])?|succeed(?:s|ed)?)(?:[.;,]|$| \(| locally)/;
/** "Unit tests, and deployed to the testbed". */
const TRIED_OUT =
  /\b(?:deploy(?:ed|ing)?|install(?:ed|ing)|load(?:ed|ing)|flash(?:ed|ing)|ran|running) (?:\w+ ){0,3}(?:on|to|in) (?!my |CI\b)/i;
const BY_HAND = /\b(?:manual(?:ly)?|by hand|smoke|e2e|end-to-end|live)\b/i;
const BEFORE_AND_AFTER =
  /\bfail(?:s|ed|ing)? (?:\w+ ){0,3}(?:before(?! (?!the|this|my|and)\w)|without|on \W?(?:main|master)|when (?:\w+ ){0,4}revert)/i;
const PASSES_WITH_CHANGE =
  /\bpasse[sd] (?:with|after) (?:this|the|my) (?:change|fix|patch|PR),? (?:and|but) /i;
const PICTURE =
  /https?:\/\/\S{0,200}(?:\/assets\/|user-images\.|\/actions\/runs\/|\.(?:png|jpe?g|gif|webp|mp4|mov)\b)/i;
const OUTPUT_LABEL = /\b(?:outputs?|logs?|results?|after|response)\b/i;
const MAX_COMMANDS = 12;

/** An unticked box, an instruction or a promise. A tick turns an instruction into a report. */
function isPlan(sentence: string, isTicked: boolean): boolean {
  if (isSupposed(undecorated(sentence))) return true;
  const prose = undecorated(replaceCode(sentence, () => CODE_START));
  if (countsTests(sentence) && saysItPassed(sentence) && !/\b(?:should|will|would|expect)\b/i.test(prose))
    return !isTicked && /^(?:verify|check|confirm|ensure|make sure|see that)\b/i.test(prose);
  const [mainClause = ''] = prose.split(/(?<!\uE000) \(|, (?:but|though|so) |(?<=\bpasse[sd]), and /, 1);
  return NOT_YET.test(mainClause) || saysNotRun(mainClause) || (!isTicked && IMPERATIVE.test(prose));
}

/** Finds a command without backticks, also after a label. "pytest should pass" is a sentence. */
function withCommandInCode(text: string): string {
  const label = /^[\p{L} ]{1,30}: /u.exec(text)?.[0] ?? '';
  const marked = [withBareCommand(text), label + withBareCommand(text.slice(label.length))].find(
    (each) => each !== text,
  );
  const [, subject, predicate] = /^(\S+ .{1,200}?)( (?:is|are|was|were) .*)/.exec(text) ?? [];
  if (
    subject &&
    !subject.includes(CODE_START) &&
    isKnownCommand(subject) &&
    runsTests(subject) &&
    / [-.]/.test(subject)
  )
    return `${asCode(subject)}${predicate}`;
  const isSentence = / (?:should|would|will|can|is|are|was|were|not|the|to|and)(?: |$)/.test(
    codeSpans(marked ?? '')[0] ?? '',
  );
  return marked === undefined || isSentence ? text : marked;
}

function commandsIn(text: string, isListed: boolean): string[] {
  return codeSpans(text)
    .slice(0, MAX_COMMANDS)
    .filter((span, index) => {
      if (!span.includes(' ')) return TOOL.exec(span)?.[0] === span || /^make$|^\.\/[\w./-]+$/.test(span);
      if (isKnownCommand(span)) return true;
      const isTyped = /^(?:[A-Z_]+=\S* )*[\w./\\-]+ [^=:(){}]/.test(span) && couldBeCommand(span);
      const isTried = /\b(?:verified|tested|confirmed)(?: that)? \uE000$/i.test(
        text.slice(0, text.indexOf(span)).slice(-30),
      );
      return (
        isTyped && (isTried || isCheckCommand(span) || / --?[a-z]/.test(span) || (isListed && index === 0))
      );
    });
}

/** Whether the statement starts with its code, after at most a label such as "Unit tests:". */
function leadsWithCode(text: string): boolean {
  return /^(?:[^\uE000.]{0,40}[:：|(–—-] ?|(?:using|with|via|by running|running) )?\uE000/i.test(
    undecorated(text),
  );
}

function isResult(sentence: string, isReport: boolean, isBox: boolean): boolean {
  // "Adds a test that it gives no warnings" says what the test is for.
  const hasPassed =
    saysItPassed(sentence) && (!WROTE.test(sentence) || /\b(?:pass|green|succe)/i.test(sentence));
  if (countsTests(sentence) && (hasPassed || isReport)) return hasPassed || !WROTE.test(sentence);
  const isNamed = TOOL.test(withoutCode(sentence)) || namesTest(sentence);
  if (isNamed && (hasPassed || (isReport && !/^(?:updated?|removed?|renamed?)\b/i.test(sentence))))
    return true;
  if (/\b(?:tests?|specs?)\b/i.test(sentence) && BEFORE_AND_AFTER.test(unmarked(sentence))) return true;
  if (PASSES_WITH_CHANGE.test(sentence)) return true;
  if (!isBox && isReport && RAN.test(sentence) && SUITE.test(sentence) && !PRAISE.test(sentence)) return true;
  if (!hasPassed || !TESTS_PASS.test(sentence)) return false;
  // Which tests, or where: "the `auth` tests pass". Every other template has a box for "unit tests pass".
  return hasLiteral(sentence) || /\b\d+\.\d/.test(sentence) || (!isBox && SUITE.test(sentence));
}

function isManualCheck(text: string, isTicked: boolean, output: string[]): boolean {
  const prose = withoutCode(text);
  const action = ACTION.exec(prose)?.[0] ?? '';
  const hasChecked = CHECKED.test(prose) || (isTicked && IMPERATIVE.test(text));
  if (WROTE.test(text) && !hasChecked) return false;
  const hasLooked = hasChecked || BY_HAND.test(prose);
  const hasActed = /(?:ed|ran|sent|built|down| in)$/i.test(action) || (isTicked && action !== '');
  // One verb cannot be both what was done and what was seen.
  const hasSeen = saysWhatWasSeen(hasLooked ? prose : prose.replace(action, ''));
  if (hasSeen && (hasLooked || hasActed || (isTicked && hasLiteral(text)))) return true;
  if (output.some(isOutput) && (hasLooked || hasActed || OUTPUT_LABEL.test(prose))) return true;
  if (/→|->/.test(text) && hasLiteral(text) && (hasLooked || isTicked || /(?:→|->) \W?\d/.test(text)))
    return true;
  const reports = prose.split(SENTENCE_END).filter((each) => REPORT.test(each.replace(/^yes\W{1,3}/i, '')));
  if (hasChecked && reports.some(saysMoreThanVerdict)) return true;
  if (PRAISE.test(prose)) return hasActed && hasLiteral(text) && /\b\d/.test(prose);
  const isReported = (hasLooked || hasActed) && (isTicked || REPORT.test(text) || /^manual/i.test(text));
  return (isReported && hasLiteral(text)) || (!isTicked && TRIED_OUT.test(prose) && SUITE.test(prose));
}

interface Reading {
  statement: Statement;
  /** The sentences that are not plans. */
  told: string[];
  commands: string[];
  isTicked: boolean;
  isOnTesting: boolean;
}

function isRun({ statement, told, commands, isTicked, isOnTesting }: Reading): boolean {
  const { topic, output, line, parent } = statement;
  return told.some((sentence) => {
    const own = commands.filter((command) => sentence.includes(command));
    if (own.length === 0) return false;
    const remark = withoutCode(sentence);
    const hasResult = saysItPassed(sentence) || output.some(isRunnerSummary);
    const wasRun = isTicked || RAN.test(remark) || (line.kind === 'output' && RAN.test(parent?.text ?? ''));
    const isListed = leadsWithCode(sentence) && !/^ *(?:is|are|does|needs|can|will)\b/.test(remark);
    if (isOnTesting) return hasResult || wasRun || isListed || !isEnglish(sentence);
    if (!own.some(isCheckCommand)) return wasRun && REPORT.test(sentence) && saysWhatWasSeen(remark);
    const isBare =
      topic === 'other' &&
      own.some(runsTests) &&
      !/[\p{L}\d]/u.test(remark) &&
      !/:$/.test(parent?.text ?? '');
    const isCounted =
      /\d/.test(remark) && (!isEnglish(sentence) || (leadsWithCode(sentence) && countsTests(remark)));
    return hasResult || wasRun || isBare || isCounted;
  });
}

function evidenceKind(reading: Reading): Claim['kind'] | undefined {
  const { statement, told, commands, isTicked, isOnTesting } = reading;
  const output = statement.output.filter((line) => line !== '' && !line.startsWith('> '));
  if (isRun(reading)) {
    const remark = withoutCode(told.join(' '));
    const hasOutcome =
      output.length > 0 || saysWhatWasSeen(remark) || saysItPassed(remark) || /→|->/.test(remark);
    const isHollow = (command: string): boolean =>
      provesNothing(command) || (!hasOutcome && hasNoVerdict(command));
    if (!commands.every(isHollow)) return 'command';
    // What `cat` or `ls` printed is something seen. What `echo` printed is not.
    const isShown = output.length > 0 && commands.every((command) => /^(?:cat|ls|head|tail) /.test(command));
    if (isShown) return 'manual';
    if (leadsWithCode(told[0] ?? '') || commands.some(isCheckCommand)) return 'hollow';
  }
  if (told.length === 0 && statement.text !== '') return undefined;
  if (output.some(isRunnerSummary)) return 'result';
  const isReport = (sentence: string): boolean =>
    (isOnTesting && (isTicked || /\b\d+\/\d+\b/.test(sentence))) || REPORT.test(sentence);
  if (told.some((sentence) => isResult(sentence, isReport(sentence), statement.text.startsWith('['))))
    return 'result';
  if (isOnTesting && told.some((sentence) => NAMED_PASS.test(sentence))) return 'result';
  const start = isOnTesting ? 0 : told.findIndex((sentence) => REPORT.test(sentence));
  if (start < 0) return undefined;
  const account = told.slice(start, start + 4).join(' ');
  const isTitle = statement.line.kind === 'heading' && !OUTPUT_LABEL.test(account);
  const isPictured = PICTURE.test(account) && (isOnTesting || CHECKED.test(account));
  return isPictured || (!isTitle && isManualCheck(account, isTicked, output)) ? 'manual' : undefined;
}

function failureIn(reading: Reading, text: string, isKnown: boolean): string | undefined {
  const { statement, commands, isTicked, isOnTesting } = reading;
  const { topic, parent, output } = statement;
  const isCheck = commands.some(isCheckCommand);
  const remark = tidy(replaceCode(text, (code) => (commands.includes(code) ? ' ' : code))).replace(
    /^[-–—:|→ ]+/,
    '',
  );
  const isOwnRun =
    topic === 'other' && isCheck && leadsWithCode(text) && countsTests([remark, ...output].join(' '));
  const isClaimed = isTicked && (isCheck || /\b(?:tests?|specs?|pass\w*|\d+ failed)\b/i.test(remark));
  if (!isOnTesting && !isClaimed && !isOwnRun) return undefined;
  const isIntroduced = parent !== undefined && /:$/.test(parent.text) && isExcused(parent.text.slice(-200));
  if (isIntroduced && !isTicked) return undefined;
  const prose = withoutCode(statement.text);
  if (readMark(prose) === 'failed') {
    // In a table, a cross and then a tick are before and after.
    const isMended =
      prose.includes(' | ') && readMark(prose.slice(prose.search(/[✅✔✓][^❌]*$/u))) === 'passed';
    const isMeant =
      isCheck || isTicked ? isExcused(remark) : isExpectedFailure(remark) || /\b[45]\d\d\b/.test(remark);
    if (!isMended && !isMeant) return unmarked(text);
  }
  const failure = findFailure(remark, { isCheck, isTicked });
  if (failure !== undefined || isExcused(remark) || isKnown) return failure;
  const failedOutput = findFailedOutput(output, isCheck);
  if (failedOutput !== undefined || !isCheck) return failedOutput;
  const isDenied = ranNothing(remark, output) || (reading.told.length === 0 && saysNotRun(remark));
  return isTicked && isDenied ? remark || output.join(' ') : undefined;
}

function isUnderPlan({ parent, line }: Statement): boolean {
  if (!parent || (line.kind !== 'output' && !line.startsItem)) return false;
  const lead = parent.text.slice(-300).split(SENTENCE_END).at(-1) ?? '';
  if (/^\[ \]/.test(parent.text)) return true;
  const isUnrun = confesses(parent.text.slice(-300)) && /^the commands? (?:is|are|would be):$/i.test(lead);
  return parent.line.kind === 'text' && lead.endsWith(':') && (isUnrun || isPlan(lead, false));
}

function claimIn(statement: Statement, next: Statement | undefined): Claim | undefined {
  const { line, topic, output } = statement;
  if (isStamp(line) || isLegend(withoutCode(statement.text))) return undefined;
  const mark = readMark(statement.text);
  const isTicked = mark === 'passed' || /^\[x\]/i.test(statement.text);
  const isOnTesting = topic === 'testing';
  const unboxed = statement.text.replace(/^\[[ x]\] /i, '');
  const text = tidy(withoutMarks(line.kind === 'heading' ? unboxed : withCommandInCode(unboxed)));
  const isListed = line.kind === 'output' || (isOnTesting && leadsWithCode(text));
  const commands = isRecorded(line) ? codeSpans(line.text).slice(0, 1) : commandsIn(text, isListed);
  // A truth's line cites a test for the must-haves, and does not say that it was run.
  if (/^truth\b/i.test(undecorated(text)) && commands.length === 0) return undefined;
  const claim = { line, text, commands, output, isTicked, isCrossed: mark === 'failed' };
  if (isRecorded(line) && /(?:s|\uE001)$/.test(statement.text)) return { ...claim, kind: 'command' };

  const hasOutcome = isTicked || output.some(isRunnerSummary);
  if (
    /^\[ \]/.test(statement.text) ||
    (mark === 'unmarked' && !isTicked) ||
    (!hasOutcome && isUnderPlan(statement)) ||
    (topic === 'goals' && !isTicked && output.length === 0 && !REPORT.test(text)) ||
    (line.kind === 'output' && introducesImagined(statement.parent?.text ?? ''))
  )
    return isOnTesting || line.startsItem
      ? { ...claim, kind: isOnTesting || commands.length > 0 ? 'plan' : 'other' }
      : undefined;
  const sentences = text.split(SENTENCE_END).filter((sentence) => sentence !== '');
  const told = sentences.filter(
    (sentence) => !isPlan(sentence, hasOutcome || (isOnTesting && output.length > 0)),
  );
  const reading = { statement, told, commands, isTicked, isOnTesting };
  const failure = failureIn(reading, text, isKnownFailure(next?.text.slice(0, 400) ?? ''));
  if (failure !== undefined) return { ...claim, kind: 'failure', failure };
  if (isOnTesting && confesses(text) && commands.length === 0 && /\b(?:these|them|they|above)\b/.test(text))
    return { ...claim, kind: 'failure', failure: unmarked(text) };
  const [first] = codeSpans(text);
  const isStandIn =
    first !== undefined && leadsWithCode(text) && isPlaceholderCommand(first) && !isKnownCommand(first);
  if (isOnTesting && (isStandIn || isPlaceholderResult(withoutCode(text).trim())))
    return { ...claim, kind: commands.length > 0 || isStandIn ? 'placeholder' : 'plan' };
  if (ranNothing(withoutCode(text), output)) return { ...claim, kind: 'vague' };
  const isBefore = topic === 'before' && !isTicked && !told.some((sentence) => REPORT.test(sentence));
  const kind =
    topic === 'instructions' && !hasOutcome && !saysItPassed(text) && !told.some((each) => REPORT.test(each))
      ? undefined
      : evidenceKind(reading);
  if (kind && !(isBefore && !saysItPassed(text))) return { ...claim, kind };
  if (line.kind !== 'text' || /\?$|^how\b/i.test(text)) return undefined;
  if (told.length < sentences.length && isOnTesting) return { ...claim, kind: 'plan' };
  const isAssertion = PRAISE.test(text) || CHECKED.test(text) || saysItPassed(text);
  if (isAssertion && (isOnTesting || REPORT.test(text))) return { ...claim, kind: 'vague' };
  const isRemark = told.length === sentences.length && (isOnTesting || (isTicked && TESTS_PASS.test(text)));
  return isRemark ? { ...claim, kind: 'remark' } : undefined;
}

export function readClaims(lines: Line[]): Claim[] {
  const statements = readStatements(lines);
  return statements.flatMap((statement, index) => claimIn(statement, statements[index + 1]) ?? []);
}

export function isEvidence({ kind }: Claim): boolean {
  return kind === 'command' || kind === 'result' || kind === 'manual';
}
