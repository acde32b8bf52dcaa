import { code as inline, say, series } from '../../../lib/markdown/build.ts';
import type { Delta } from '../changes/change.ts';
import type { Finding } from '../changes/finding.ts';
import { namedFiles } from './check-code.ts';
import { type Code, isProse } from './code/code.ts';
import { neighboursOf, wiringOf } from './code/wiring.ts';
import { MAX_CANDIDATES } from './shared/limits.ts';
import { quote } from './shared/outcome.ts';
import type { MustHaves } from './shared/types.ts';
import { citedFiles } from './truths/check-citation.ts';
import { changedFiles, plannedFiles } from './truths/work.ts';

/** One of the changed files uses a named one, or a named one uses it, directly or through one more file. */
function isNear(changed: string[], named: string[], code: Code): boolean {
  const [edited, own] = [code.sources(changed), code.sources(named)];
  if (edited.some((source) => own.some((target) => wiringOf(source, target, code).length > 0))) return true;
  const users = [...own, ...own.flatMap((source) => neighboursOf(source, code, []))];
  return users.some((source) => edited.some((target) => wiringOf(source, target, code).length > 0));
}

/**
 * A plan for files that exist already can hold, word for word, before its work is begun. The diff tells: it alters
 * none of the plan's files, and no code near them.
 */
export function findAbsentWork(mustHaves: MustHaves, code: Code, delta: Delta | undefined): Finding[] {
  const [first] = [...mustHaves.artifacts, ...mustHaves.links];
  const file = first?.location.file;
  const changed = changedFiles(delta, code.workspace);
  if (file === undefined || !changed || code.changes.length === 0) return [];
  const named = [...new Set(namedFiles(mustHaves, code).flat())];
  const cited = mustHaves.results.flatMap(({ citations }) =>
    citations.flatMap((citation) => citedFiles(citation, code.index)),
  );
  const listed = [...plannedFiles(mustHaves, code.index), ...cited].filter((path) => path !== file);
  if (named.length === 0 || [...named, ...listed].some((path) => changed.has(path))) return [];
  // A plan may ask for a file to go, or for a comment.
  const asksForComment = mustHaves.artifacts.some(
    (one) =>
      one.form === 'file' &&
      code
        .changeOf(one.path)
        ?.added?.some(({ text }) => one.contains.some((wanted) => text.includes(wanted))),
  );
  const others = [...changed].filter((path) => path !== file && !isProse(path));
  const deletes = others.some((path) => !code.index.paths.has(path));
  if (asksForComment || deletes || others.length > MAX_CANDIDATES) return [];
  if (others.length > 0 && isNear(others, named, code)) return [];
  return [
    {
      code: 'work-absent',
      subject: 'must_haves',
      message: say`The change has none of the work that ${inline(file)} plans: it alters no code in or near ${series(named.map(quote), 'and', 3)}.`,
      suggestion: say`Commit the work. If it was merged earlier, or is rightly in other files, ask for ${inline('/waive must-haves')}.`,
      file,
    },
  ];
}
