import { oneLine } from '../../../lib/text/words.ts';
import { tidy } from './inline.ts';
import { TOOL } from './specifics.ts';

const RUNNER =
  /^(?:npm|npx|pnpm|pnpx|yarn|bunx?|deno|node|tsx?|tsc|vitest|jest|mocha|playwright|cypress|eslint|biome|prettier|turbo|nx|python[\d.]*|py|pytest|tox|nox|uvx?|poetry|pipenv|pip3?|ruff|mypy|flake8|black|pylint|go|gofmt|golangci-lint|cargo|make|just|mise|task|cmake|ctest|bazel|mvn|gradle|sbt|dotnet|swift|xcodebuild|flutter|dart|mix|bundle|rspec|rake|rails|rubocop|ruby|php|phpunit|composer|docker(?:-compose)?|kubectl|helm|terraform|curl|psql|bash|sh|git|gh|mkdocs|markdownlint(?:-cli2?)?|vale|lychee|shellcheck|pre-commit|signalbox|R CMD|Rscript)(?: |$)|^(?:\.{1,2}|bin|scripts|vendor\/bin)[/\\][\w.]/;
const CHECKS =
  /^(?!curl |git |gh |grep |rg |echo |cat |ls |cd |kubectl |psql )(?:\S+ ){0,5}?(?:\S{0,60}[/:_-])?(?:tests?|specs?|check|lint|typecheck|vet|verify|build|e2e)(?:$|[ :_-]|\.sh\b)|^(?:make|rake|\.\/gradlew|\.\/mvnw)(?: |$)|^npm t$/;
const TESTS =
  /^(?!test |\[|if |echo |cd |git |curl |mkdir |cp |rm |mv )(?!.{0,200}(?: install | add |-DskipTests|-x test|--no-run))(?:\S+ ){0,4}?(?:\S{0,60}[/:_-])?(?:tests?|e2e|pytest|unittest|tox|nox|vitest|jest|mocha|rspec|nextest|ctest|phpunit|bats)(?:$|[ :_-]|\.sh\b)|^(?:\.\/)?(?:mvnw?|gradlew?) (?!.{0,200}(?:-DskipTests|-Dmaven\.test\.skip|-x test)).{0,80}\b(?:verify|check|build|package)\b|^make check\b/;
const PROVES_NOTHING =
  /^(?:echo|printf|true|false|:|exit|ls|ll|dir|pwd|cd|cat|head|tail|date|whoami|sleep|clear|touch|mkdir|export|source|which|env|yes|#\S*|git (?:status|log|add|commit|push|pull|fetch|checkout|branch|show|diff(?!.*--(?:check|exit-code)))|(?:npm|pnpm|yarn|bun|pip3?|bundle) (?:install|ci|i))(?: |$)|^\S+ (?:version|-V)$|^(?:node|npm|yarn|pnpm|ruby|php) -v$| --(?:version|help|collect-only|listTests)(?: |$)/;
const NO_VERDICT =
  /^(?:(?:npm|pnpm|yarn|bun) (?:run )?(?:dev|start|serve|preview|watch|format)|docker[ -]compose up|rails s(?:erver)?|flask run|\S+ manage\.py runserver|grep|rg|find|wc|(?:npx )?prettier (?:--write|-w))(?: |$)(?!.*--(?:check|exit-code-from|abort-on))/;
/** As in `.venv\Scripts\python.exe`, where only the last part says which program it is. */
const PROGRAM_PATH = /^\S{1,200}[/\\]([\w.-]+?)(?:\.exe|\.cmd)?(?= |$)/;
const HIDES_FAILURE = /\|\| ?(?:true|:|exit 0|echo)(?![\w-])|; ?(?:true|exit 0) ?$/;
const PREFIX = /^(?:[$>%] |(?:time|sudo|env) |[A-Z_][A-Z_\d]*=\S* ){0,12}/;
const PROSE =
  /^(?:all|the|it|i|everything|tests?|unit|manual(?:ly)?|works|looks|done|ok|pass(?:ed|es)?|yes|success|verified|tested|checked|ran|lgtm)(?: [a-z]+)*[.!]?$|^\d/i;
const FILE_OR_SYMBOL =
  /^[\w./-]+\.(?:[cm]?[jt]sx?|md|json|ya?ml|go|rs|rb|java|txt)(?::\d+)?$|^\w+\(.*\)$|^[a-z]+[A-Z]\w*$/;

function steps(command: string): string[] {
  return tidy(command)
    .replace(/"[^"]*"|'[^']*'/g, (quoted) => quoted.replace(/[&;|]/g, '_'))
    .split(/&&|\|\||;/)
    .map((step) =>
      step
        .trim()
        .replace(/^\(/, '')
        .replace(PREFIX, '')
        .replace(/^npm (?:run test|t)(?= |$)/, 'npm test'),
    )
    .map((step) => step.replace(/^(pnpm|yarn) run /, '$1 '))
    .filter((step) => step !== '');
}

/** Starts a program that is known to build, test or call something. */
export function isKnownCommand(text: string): boolean {
  return steps(text).some(
    (step) =>
      RUNNER.test(step) ||
      (step.includes(' ') &&
        /(?:bin|Scripts)[/\\]|\.exe /.test(step) &&
        RUNNER.test(step.replace(PROGRAM_PATH, '$1'))),
  );
}

/** Tests, lints or builds, so that an error from it is a failure and never the point. */
export function isCheckCommand(text: string): boolean {
  return steps(text).some((step) => CHECKS.test(step) || TOOL.test(step.split(' ', 3).join(' ')));
}

/** Runs tests, as against a linter or a build. */
export function runsTests(command: string): boolean {
  return (
    !provesNothing(command) &&
    steps(command).some(
      (step) =>
        TESTS.test(step) && !/\b(?:lint|eslint|ruff|mypy|flake8|black|prettier|biome|rubocop)\b/.test(step),
    )
  );
}

/** Could be typed at a prompt, as against a sentence, a file or a function in backticks. */
export function couldBeCommand(text: string): boolean {
  const [first = ''] = steps(text);
  return (
    /^(?:[a-z./~$:#]|[A-Z][a-z]+-[A-Z])/.test(first) && !PROSE.test(first) && !FILE_OR_SYMBOL.test(first)
  );
}

export function provesNothing(command: string): boolean {
  const isIdle = (step: string): boolean => step.split(' | ').every((part) => PROVES_NOTHING.test(part));
  return HIDES_FAILURE.test(command) || steps(command).every(isIdle);
}

/** Starts a server, searches or reformats, so that only what somebody then saw can show anything. */
export function hasNoVerdict(command: string): boolean {
  return steps(command).every((step) => NO_VERDICT.test(step) || PROVES_NOTHING.test(step));
}

/** Options may be added to a required command. A path may not: it would run only a part. */
export function satisfies(command: string, required: string): boolean {
  if (tidy(oneLine(command)) === tidy(oneLine(required))) return true;
  if (provesNothing(command)) return false;
  const ran = steps(command);
  return steps(required).every((wanted) =>
    ran.some(
      (step) => step.startsWith(wanted) && /^(?:$|(?: --)? (?:--?\w|2?>|\|))/.test(step.slice(wanted.length)),
    ),
  );
}
