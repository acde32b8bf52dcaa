import { CODE_START } from './html.ts';
import { unmarked, withoutCode } from './inline.ts';

/** A pattern for any of these words. `+` stands for a verb's endings. */
function anyOf(words: string): RegExp {
  const choices = words
    .trim()
    .split(/\s+/)
    .map((word) =>
      word
        .replaceAll('_', ' ')
        .replace(/e?\+$/, (end) => (end === '+' ? '(?:e?s|.?ed|.?ing)?' : '(?:es?|ed|ing)')),
    );
  return new RegExp(`(?<![\\w-])(?:${choices.join('|')})(?![\\w-])`, 'i');
}

/** Tools that test, lint or type check, as prose names them. */
export const TOOL = anyOf(`pytest unittest tox nox mypy pyright ruff flake8 pylint vitest jest mocha ava karma
  playwright cypress eslint biome tsc oxlint rspec minitest rubocop sorbet clippy nextest miri rustfmt gofmt
  golangci-lint staticcheck junit testng surefire checkstyle spotless ktlint detekt gradlew? mvn maven xctest
  xcodebuild swiftlint ctest gtest valgrind xunit nunit phpunit phpstan psalm exunit dialyzer credo bats
  shellcheck actionlint hadolint yamllint`);

/** Says that the author looked. */
export const CHECKED = anyOf(`(?:re-?)?(?:verified|tested|checked|validated|confirmed|ran) ensured reproduced
  observed saw measured benchmarked profiled exercised inspected smoke-tested spot-checked dogfooded tried
  made_sure verifying confirming`);

/** Something that one does to a running program. */
export const ACTION =
  anyOf(`ran executed (?:re)?start+ launch+ (?:re)?deploy+ (?:re)?install+ open+ click+ tap+
  press+ typed entered visit+ navigate+ browsed call+ invoke+ sent send+ posted queried curled submit+ upload+
  download+ spawn+ kill+ (?:re)?boot+ shut_?down (?:re)?built compiled logged_in signed_in created deleted placed
  trigger+ simulate+ inject+ toggled switched resized scrolled dragged connected flashed loaded applied parsed
  compared diffed reproduced previewed preview`);

/** Something that a program can be seen to do. "Works" is not among them. */
const OBSERVATION = anyOf(`return+ answer+ respond+ repl(?:y|ies|ied) print+ log(?:s|ged)(?!_in) outputs
  emit+ show+ shown display+ render+ (?:dis)?appear+ list(?:s|ed) report(?:s|ed) raise+ throws? threw thrown exit+
  reject+ accept+ refuse+ redirect+ receive+ got gets gives? gave produce+ generate[sd] writes wrote written
  create[sd] remove[sd] delete[sd] update[sd] contain+ match(?:es|ed)? equals identical unchanged parse[sd]?
  resolve[sd] loads opens closes fire[sd] toggle[sd]? reach(?:es|ed) complete[sd] deliver+ process(?:es|ed)
  store[sd] save[sd] persist+ preserve[sd] capture[sd] locks? locked block(?:s|ed) retrie[sd] recover+ stays?
  stayed remain(?:s|ed) keeps kept drops dropped falls_back fell_back went_from took no_longer no_more is_gone are_gone
  visible hidden highlighted populated ignored skips detect(?:s|ed) handles picks_up picked_up uses sets sends
  starts stops connects warns crash+ hangs? timed_out comes_up came_up became becomes turn(?:s|ed)`);

/** Says that all is well, which is a verdict and not something seen. */
export const PRAISE =
  anyOf(`work(?:s|ed|ing)? fine good great perfect(?:ly)? flawless(?:ly)? solid smooth(?:ly)?
  lgtm no_(?:issues|problems) as_(?:expected|intended) behaves?`);

const LITERAL =
  /https?:\/\/|(?:^|[ (])(?:\.{0,2}\/\w|--[a-z])|\b[\w-]{1,60}\.[a-z]{2,4}\b|[a-z\d]_[a-z\d]|["“][^"”]{2,80}["”]/i;
const TEST_NAME =
  /\b(?:test_\w|Test[A-Z]\w)|\w(?:[_.](?:test|spec)s?\b|[a-z](?:Tests?|Spec|Suite|IT)\b)|\b(?:tests?|spec|e2e)\/[\w-]{1,60}[./]/;
const PASSED =
  /(?<![\w-])(?:pass(?:ed|es|ing)?(?! (?:the|a|an|it|its|them|their|through|to|into|as|along|down|over|\uE000)(?![a-z]))(?! \uE000)|green|clean(?:ly)?(?! up)|ok|happy|succe(?:ss(?= ?(?:$|[.:!)|]))|ssful(?:ly)?|eds|eded)|(?:no|0|zero|without) (?:new )?(?:errors|failures|warnings|offenses|findings)|exit(?:ed|s)?(?: code)? 0|bestanden|erfolgreich|grün|passent|pasa(?:n|ron|dos|das)|pass(?:ou|am|aram|ando|ati)|geslaagd)(?![\w-])|réussi|прошл|пройден|успешн|成功|通过|通過|合格|パス|통과|성공/iu;
const COUNT =
  /(?<![\w.#-])(?:[1-9][\d,]{0,8}\+?|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve) (?:[\w/-]{1,30} ){0,3}?(?:tests?|specs?|examples|suites?|cases|assertions|checks|packages|scenarios|pruebas|testes|pass(?:ed|ing|es)?|ok|green)\b|(?<![\w./])([1-9]\d{0,5}) ?(?:\/|of) ?\1(?![\w/])|\b(?:passed|tests run|tests|pass):? \(?[1-9]|[1-9]\d{0,5} ?(?:件|个|個|개|тест)/iu;
export const TESTS_PASS =
  /\b(?:tests?|specs?|suites?|UTs?)\b[^.;]{0,100}?\b(?:pass(?:ed|es|ing)?|green|succeed(?:ed|s)?)\b|^pass(?:ed|es)? all (?:\w+ ){0,2}(?:tests?|UTs?)\b/i;
/** The last lines of a test runner. */
const RUNNER_SUMMARY =
  /\b[1-9]\d{0,8} (?:tests? )?(?:passed|passing|pass$|examples?, 0 fail|tests?, (?:\d+ assertions, )?0 fail|runs?, \d+ assertions)|^(?:#|ℹ) pass [1-9]|^Ran [1-9]\d* tests?|\bTests run: [1-9]|\bPassed: [1-9]|^ok \S+ (?:\d|\(cached)|^--- PASS|\bPASSED\b|^PASS\b|BUILD SUCCESS|TEST SUCCEEDED|^OK \([1-9]|\bExecuted [1-9]\d* tests?|100% tests passed/;

/** What follows a verb of observation in a verdict: "returns the right thing", "shows no issues". */
export const NOTHING_SEEN =
  /\b\w{1,20} (?:(?:the |all )?(?:right|correct|expected|intended|desired|proper|good) (?:thing|result|output|value|behaviou?r|response)s?|no (?:issues|problems|regressions)|what (?:it should|I expected|you'd expect)|fine|great|well|perfectly|everything)\b|\b(?:issue|bug|problem|error|everything|it|this|change|fix|feature)s? (?:is|are|was|has been) (?:now )?(?:resolved|gone|complete)\b|\bresolve[sd] (?:the|this) (?:issue|bug|problem)/gi;

/** "The file is published" tells what happened to something. "The bug is fixed" only gives a verdict. */
const HAPPENED =
  /\b(?:is|are|was|were|gets?|got) (?:(?:now|still|not|\w{1,20}ly) ){0,2}(?!(?:re-?)?(?:test|verifi|validat|check|confirm|review|fix|solv|address|cover|implement|expect|intend|finish|add|need|satisfi|us|pleas|convinc)ed\b)[a-z-]{2,20}ed\b/i;

/** "Tapping Save dismisses the sheet". */
const CAUSE_AND_EFFECT =
  /\b(?!test|every|some|no)[a-z]{2,15}ing (?:\S{1,30} ){1,5}(?!work|fix|solv|pass|address|look|seem)[a-z]{3,15}s (?:the|an?) /i;

/** Two measurements are a comparison. One may only say how long the author tried. */
const MEASUREMENT = /(?<![\w.])\d{1,9}(?:\.\d{1,9})? ?(?:[mµn]?s|seconds|minutes|hours|[kKMG]i?B|fps)\b/g;
/** "See `src/fare.ts`" points at the change, and not at anything that a run showed. */
const POINTER =
  /(?:^|[,.;:(–—-] ?)(?:see|cf\.?|refer to|details in) \uE000?[\w./-]{1,200}\.(?:[cm]?[jt]sx?|py|go|rs|rb|java|kt|swift|php|cs|c|cpp|h)(?::\d+)?\b\uE001?/gi;

export function saysWhatWasSeen(text: string): boolean {
  const rest = text.replace(NOTHING_SEEN, ' ');
  return (
    OBSERVATION.test(rest) ||
    HAPPENED.test(rest) ||
    CAUSE_AND_EFFECT.test(rest) ||
    ((rest.match(MEASUREMENT)?.length ?? 0) > 1 && !PRAISE.test(text))
  );
}

/** Pasted output that is more than a verdict typed into a code block. */
export function isOutput(line: string): boolean {
  return /\w\W{1,20}\w/.test(line) && !PRAISE.test(line);
}

/** A name, path, flag, address or quotation, which somebody else could look up. */
export function hasLiteral(text: string): boolean {
  const rest = text.replace(POINTER, ' ');
  return rest.includes(CODE_START) || LITERAL.test(rest) || /\b[a-z]{2,30}[A-Z][a-z]/.test(rest);
}

export function namesTest(text: string): boolean {
  return TEST_NAME.test(text);
}

export function saysItPassed(text: string): boolean {
  return PASSED.test(text.replace(/\uE000[^\uE000\uE001]*\uE001/g, CODE_START));
}

export function countsTests(text: string): boolean {
  return COUNT.test(unmarked(text));
}

export function isRunnerSummary(text: string): boolean {
  return RUNNER_SUMMARY.test(text);
}

export function isEnglish(text: string): boolean {
  const prose = withoutCode(text);
  return (
    /\b(?:the|and|is|are|was|of|to|with|for|it|this|that|now|from|by|on|at)\b/i.test(prose) ||
    (prose.match(/\p{L}+/gu)?.length ?? 0) < 3 ||
    !/(?![a-z])\p{L}|\b(?:mit|und|alle|con|los|las|les|avec|com|todos|tutti|met)\b/iu.test(prose)
  );
}

/** Whether an account holds anything beyond its own verdict. */
export function isSpecific(text: string): boolean {
  if (hasLiteral(text) || saysWhatWasSeen(text) || /→|->/.test(text)) return true;
  const hasDetail = /\b\d|\S \p{Lu}\p{L}/u.test(text);
  return hasDetail && !PRAISE.test(text) && (ACTION.test(text) || /\b\d/.test(text));
}
