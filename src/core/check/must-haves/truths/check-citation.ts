import { code, say } from '../../../../lib/markdown/build.ts';
import { isAssertionScript } from '../../../../lib/source/assertion-script.ts';
import { isTestPath } from '../../../../lib/source/languages.ts';
import type { Source, Test } from '../../../../lib/source/types.ts';
import { count } from '../../../../lib/text/words.ts';
import { MAX_CANDIDATES } from '../shared/limits.ts';
import { fault, quote, unparsedFile, unreadFile } from '../shared/outcome.ts';
import { cleanPath, type PathIndex } from '../shared/paths.ts';
import type { Citation, Fault } from '../shared/types.ts';
import { readWording, sharedWords } from '../shared/wording.ts';
import type { Workspace } from '../shared/workspace.ts';
import { isInOtherScript, sharesWord, textOfTests, usesWork } from './relatedness.ts';

/** How far outside a test a line number may be and still mean it. */
const SLACK = 3;
const MAX_NAMES_COMPARED = 200;
const TEST_OPENER =
  /\b(?:x?it|test|describe)(?:\.\w+)? ?\(? ?["'`]|\bdef test|\bfunc Test|#\[(?:\w+::)?test\b|@Test\b/;
const SKIP_MARK =
  /@(?:Disabled|Ignore)\b|\[Ignore\b|\bSkip ?=|markTest(?:Skipped|Incomplete)|XCTSkip\(|\bDISABLED_|@tag :skip|^\s*skip\b/;

/** Any test has to do with a claim such as "All 38 specs pass". */
const ABOUT_TESTS = /\b(?:tests?|specs?|suites?)\b.{0,40}\b(?:pass|green|run|exist)/i;
/** A function with nothing in it, in a language that is read by text only. */
const EMPTY_BODY = /^(?:\s*@\w+)*[^{}\n]*\)[^{}\n]*\{\s*\}/;

/** A list holds the cited tests that run. It is empty where the file is a script, or its tests cannot be listed. */
type Verdict = Test[] | 'skipped' | 'empty' | 'commented' | 'absent' | 'unclear';

export interface Claim {
  text: string;
  /** The files that the must-haves name or the change touches. */
  work: ReadonlySet<string>;
}

export function citedFiles({ path }: Citation, index: PathIndex): string[] {
  return index.bySuffix(cleanPath(path.replace(/^\/|^(?:\.\.\/)+/, ''))).slice(0, MAX_CANDIDATES);
}

export function describeCitation({ path, line, names }: Citation): string {
  return [line === undefined ? path : `${path}:${line}`, ...names].join(' > ');
}

function comparable(name: string): string {
  return name
    .toLowerCase()
    .replace(/[^\p{L}\d]+/gu, ' ')
    .trim();
}

/** A title with `%s` or `${value}` stands for many. Its fixed beginning has to do. */
function hasName({ name }: Test, cited: string): boolean {
  const own = comparable(name);
  if (own === cited || (cited.includes(' ') && ` ${own} `.includes(` ${cited} `))) return true;
  const fixed = comparable(name.split(/%[a-z#]|\$[{\w]/, 1)[0] ?? '');
  return fixed !== own && fixed.length > 3 && cited.startsWith(fixed);
}

function isWithin(test: Test, suites: string[]): boolean {
  const around: string[] = [];
  for (let outer = test.parent; outer && around.length < 20; outer = outer.parent)
    around.push(comparable(outer.name));
  return (
    around.length === 0 || suites.every((suite) => ` ${around.join(' ')} `.includes(` ${comparable(suite)} `))
  );
}

function testsIn(suite: Test, tests: Test[]): Test[] {
  if (!suite.isSuite) return [suite];
  return tests.filter(
    (test) => !test.isSuite && test.firstLine >= suite.firstLine && test.lastLine <= suite.lastLine,
  );
}

function isHollow({ isEmpty, isVacuous }: Test): boolean {
  return isEmpty || isVacuous;
}

/** For a whole file or suite: something runs, and the test that sounds most like the claim is not skipped or empty. */
function judgeGroup(group: Test[], claim: string): Verdict {
  const running = group.filter((test) => !test.isSkipped && !isHollow(test));
  const idle = group.filter((test) => test.isSkipped || isHollow(test));
  if (running.length === 0)
    return group.length === 0 ? 'absent' : idle.some((test) => !test.isSkipped) ? 'empty' : 'skipped';
  if (idle.length === 0) return running;
  const wording = readWording(claim);
  const nearest = (tests: Test[]): number =>
    Math.max(
      ...tests
        .slice(0, MAX_NAMES_COMPARED)
        .map(({ name }) => sharedWords(wording, readWording(name.replace(/(?<=[a-z])(?=[A-Z])/g, ' ')))),
    );
  if (nearest(idle) <= nearest(running)) return running;
  return nearest(idle.filter((test) => test.isSkipped)) === nearest(idle) ? 'skipped' : 'empty';
}

function judgeName(names: string[], source: Source, tests: Test[], claim: string): Verdict {
  const path = source.language === 'go' ? names.flatMap((name) => name.split('/')) : names;
  const cited = comparable(path.at(-1) ?? '');
  const alike = tests.filter((test) => hasName(test, cited) && isWithin(test, path.slice(0, -1)));
  const exact = alike.filter((test) => comparable(test.name) === cited);
  const named = exact.length > 0 ? exact : alike;
  const found = named.find((test) => !test.isSkipped) ?? named[0];
  if (found) return judgeGroup(testsIn(found, tests), claim);
  // A Go subtest may take its name from a table.
  const isTableCase =
    source.language === 'go' &&
    path.length > 1 &&
    source.uncommented.replaceAll('_', ' ').includes(`"${path.at(-1)?.replaceAll('_', ' ')}"`);
  return isTableCase ? judgeName(path.slice(0, 1), source, tests, claim) : 'absent';
}

function isInCommentedTest(source: Source, line: number, workspace: Workspace): boolean {
  const [written, code] = [workspace.linesOf(source.text), workspace.linesOf(source.code)];
  if (!written[line - 1]?.trim()) return false;
  for (let index = line - 1; index >= Math.max(0, line - 200) && !code[index]?.trim(); index--) {
    if (TEST_OPENER.test(written[index] ?? '')) return true;
  }
  return false;
}

function judgeLine(line: number, tests: Test[], claim: string): Verdict {
  const distance = (test: Test): number => Math.max(0, test.firstLine - line, line - test.lastLine);
  const around = tests.findLast((test) => distance(test) === 0);
  if (around?.isSkipped) return 'skipped';
  if (around && (!around.isSuite || around.firstLine === line))
    return judgeGroup(testsIn(around, tests), claim);
  const group = around ? testsIn(around, tests) : tests.filter((test) => !test.isSuite);
  if (group.length > 0 && group.every((test) => !test.isSkipped)) return judgeGroup(group, claim);
  // Between two tests a line belongs to the one below, as a comment does.
  const [nearest] = group
    .filter((test) => distance(test) <= SLACK)
    .sort((a, b) => distance(a) - distance(b) || b.firstLine - a.firstLine);
  if (nearest) return judgeGroup([nearest], claim);
  return group.every((test) => test.isSkipped) ? 'skipped' : 'unclear';
}

/** For a language whose tests we cannot list: the place is there, with no sign of a skip beside it. */
function judgeByText({ line, names }: Citation, source: Source, workspace: Workspace): Verdict {
  const lines = workspace.linesOf(source.uncommented);
  const name = names.at(-1);
  const at = name === undefined ? line : lines.findIndex((text) => text.includes(name)) + 1;
  if (at === 0) return 'absent';
  if (at === undefined) return [];
  if (lines.slice(Math.max(0, at - 1 - SLACK), at + 1).some((text) => SKIP_MARK.test(text))) return 'skipped';
  const below = lines.slice(at - 1, at + 20).map((text) => text.slice(0, 200));
  return EMPTY_BODY.test(below.join('\n')) ? 'empty' : [];
}

function listsNoTests(tests: Test[] | undefined): boolean {
  return tests?.every((test) => test.isSuite && !test.isSkipped) ?? false;
}

function judge(citation: Citation, source: Source, claim: string, workspace: Workspace): Verdict {
  const { line, names } = citation;
  const tests = workspace.testsOf(source);
  if (line !== undefined && isInCommentedTest(source, line, workspace)) return 'commented';
  if (!tests) return judgeByText(citation, source, workspace);
  // A script is one test, and has no names to cite.
  if (listsNoTests(tests)) return names.length > 0 ? 'absent' : [];
  if (names.length > 0) return judgeName(names, source, tests, claim);
  if (line === undefined)
    return judgeGroup(
      tests.filter((test) => !test.isSuite),
      claim,
    );
  // Outside a test file most lines are the code under test.
  const isNearTest = tests.some(
    (test) =>
      (!test.isSuite || /test/.test(test.name)) && test.firstLine <= line && line <= test.lastLine + 1,
  );
  return isTestPath(source.path) || isNearTest ? judgeLine(line, tests, claim) : 'absent';
}

function faultInFile(
  citation: Citation,
  path: string,
  claim: Claim,
  workspace: Workspace,
): Fault | undefined {
  const source = workspace.source(path);
  const cited = quote(describeCitation({ ...citation, path }));
  const recite = say`Cite the test that proves it, as ${code('file:line')} or ${code('file > "name"')}.`;
  const notATest = fault('not-a-test', say`${quote(path)} holds no tests.`, recite);
  if (!source) return isTestPath(path) || path.endsWith('.rs') ? unreadFile(path) : notATest;
  const mayContainTests =
    isTestPath(path) || source.language === 'rust' || source.code.includes('import.meta.vitest');
  if (
    !mayContainTests ||
    !workspace.hasSubstance(source) ||
    (listsNoTests(workspace.testsOf(source)) && !(isTestPath(path) && isAssertionScript(source)))
  )
    return notATest;
  if (source.unparsed) return unparsedFile(source);
  const length = workspace.linesOf(source.text).length - (source.text.endsWith('\n') ? 1 : 0);
  if (citation.line !== undefined && (citation.line < 1 || citation.line > length))
    return fault(
      'test-missing',
      say`${cited} does not exist: the file has ${count(length, 'line')}.`,
      recite,
    );
  const verdict = judge(citation, source, claim.text, workspace);
  if (Array.isArray(verdict)) {
    const isRelated =
      ABOUT_TESTS.test(claim.text) ||
      sharesWord(claim.text, textOfTests(source, verdict)) ||
      usesWork(source, verdict, claim.work, workspace.index.paths) ||
      (isInOtherScript(claim.text) && claim.work.has(path));
    const message = say`The test at ${cited} shares no word with it, and uses none of the work's files.`;
    return isRelated ? undefined : fault('test-unrelated', message, recite);
  }
  return {
    empty: fault(
      'test-empty',
      say`The test at ${cited} has an empty body, or checks only constants.`,
      say`Write the test.`,
    ),
    skipped: fault(
      'test-skipped',
      say`The test at ${cited} does not run.`,
      say`Take the skip off it, and any focus off other tests.`,
    ),
    commented: fault('test-skipped', say`The test at ${cited} is commented out.`, say`Restore it.`),
    absent: fault('test-missing', say`There is no test at ${cited}.`, recite),
    unclear: fault(
      'test-missing',
      say`${cited} is in no test, and some tests of that file are skipped.`,
      recite,
    ),
  }[verdict];
}

/** Undefined if the citation leads to a test that runs, and has to do with the claim. */
export function citationFault(citation: Citation, claim: Claim, workspace: Workspace): Fault | undefined {
  const faults = citedFiles(citation, workspace.index).map((path) =>
    faultInFile(citation, path, claim, workspace),
  );
  if (faults.length === 0) return workspace.missing('test-missing', citation.path);
  return faults.includes(undefined) ? undefined : faults[0];
}
