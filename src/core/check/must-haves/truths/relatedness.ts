import { importTargets } from '../../../../lib/source/imports.ts';
import { baseName, isTestPath } from '../../../../lib/source/languages.ts';
import type { Import, Source, Test } from '../../../../lib/source/types.ts';
import { sharedTerms, termsOf } from './similarity.ts';

const MAX_TEXT_COMPARED = 60_000;
/** Words that any test or source file has. */
const COMMON = termsOf(
  'test spec describe expect assert equal not true false null const let var def func function return import export new this self src lib js ts py go or',
);

/** Whether a claim has a word that the text has too. */
export function sharesWord(claim: string, text: string): boolean {
  const shared = sharedTerms(termsOf(claim), termsOf(text.slice(0, MAX_TEXT_COMPARED)));
  return shared.some((term) => !COMMON.has(term) && !/^(?:[a-z]|\d{1,2})$/.test(term));
}

/** A claim in another script cannot be expected to share words with code. */
export function isInOtherScript(claim: string): boolean {
  return /(?!\p{Script=Latin})\p{L}{3}/u.test(claim);
}

/** `fare` for `fare.js`, `test_fare.py` and `FareTest.java` alike. */
function subjectOf(path: string): string {
  const [name = ''] = baseName(path).toLowerCase().split('.');
  return name.replace(/^test_|_?(?:tests?|spec)$|[-_]/g, '');
}

/** What the tests run: their own bodies, and the set-up and helpers outside any test. */
function codeRunBy(tests: Test[], { code, structure }: Source): string {
  const others =
    tests.length === 0
      ? []
      : (structure?.tests ?? []).filter((test) => !test.isSuite && !tests.includes(test));
  const isAround = (other: Test): boolean =>
    tests.some(({ start, end }) => other.start < end && start < other.end);
  const left = [...others.filter((other) => !isAround(other)), ...(structure?.imports ?? [])];
  let [kept, at] = ['', 0];
  for (const { start, end } of left.sort((a, b) => a.start - b.start)) {
    kept += `${code.slice(at, Math.max(at, start))} `;
    at = Math.max(at, end);
  }
  return kept + code.slice(at);
}

/**
 * Whether tests use the work: through an import, or by name where the language needs none. With no `tests`, the
 * whole file counts.
 */
export function usesWork(
  source: Source,
  tests: Test[],
  work: ReadonlySet<string>,
  paths: ReadonlySet<string>,
): boolean {
  const files = [...work].filter((path) => !isTestPath(path));
  if (files.includes(source.path)) return true;
  const names = new Set(codeRunBy(tests, source).match(/[\p{L}\d_$]+/gu));
  const isUsed = ({ bindings, isUsed }: Import): boolean =>
    isUsed === undefined || bindings.length === 0 || bindings.some(({ local }) => names.has(local));
  const imports = source.structure?.imports.slice(0, 200) ?? [];
  const leadsToWork = (imported: Import): boolean =>
    importTargets(source, imported, paths).some((path) => files.length === 0 || files.includes(path));
  if (imports.some((imported) => isUsed(imported) && leadsToWork(imported))) return true;
  if (/^(?:javascript|typescript|python)$/.test(source.language)) return false;
  const subjects = new Set([subjectOf(source.path), ...[...names].map(subjectOf)]);
  return files.some((path) => subjectOf(path) !== '' && subjects.has(subjectOf(path)));
}

/** The words of the tests themselves: their file's path, their suites' names and their bodies. */
export function textOfTests(source: Source, tests: Test[]): string {
  const suites = (test: Test | undefined): string => (test ? `${test.name} ${suites(test.parent)}` : '');
  const bodies = tests
    .slice(0, 200)
    .map((test) => `${suites(test)} ${source.text.slice(test.start, test.end)}`);
  return `${source.path} ${bodies.join(' ') || source.text}`;
}
