import { type Phrase, say, series } from '../../../lib/markdown/build.ts';
import type { Source } from '../../../lib/source/types.ts';
import { count } from '../../../lib/text/words.ts';
import { exportFault } from './check-exports.ts';
import { MAX_CANDIDATES } from './shared/limits.ts';
import { failed, fault, passed, quote, unparsedFile, unreadFile } from './shared/outcome.ts';
import { compilePattern } from './shared/patterns.ts';
import type { Fault, FileArtifact, Outcome } from './shared/types.ts';
import type { Workspace } from './shared/workspace.ts';

const MEANT_AS_PATTERN = /\.[*+]|\\[\w.()]/;

function containsFault(
  sources: Source[],
  path: string,
  wanted: string,
  workspace: Workspace,
): Fault | undefined {
  if (sources.some(({ uncommented }) => uncommented.includes(wanted.trim()))) return undefined;
  const pattern = MEANT_AS_PATTERN.test(wanted) ? compilePattern(wanted) : undefined;
  if (
    pattern &&
    !('code' in pattern) &&
    sources.some(({ uncommented }) => workspace.patterns.matches(pattern, uncommented))
  )
    return undefined;
  const message = sources.some(({ text }) => text.includes(wanted))
    ? say`${quote(path)} has ${quote(wanted)} only in a comment.`
    : say`${quote(path)} does not contain ${quote(wanted)}.`;
  return fault('contains-missing', message, say`Write the code that uses it.`, { detail: wanted });
}

function lengthFault(
  sources: Source[],
  { path, minLines }: FileArtifact,
  workspace: Workspace,
): Fault | undefined {
  const lines = sources.reduce((sum, source) => sum + workspace.countLines(source), 0);
  if (lines >= minLines) return undefined;
  const message = say`${quote(path)} counts as ${count(lines, 'line')}, and needs ${minLines}.`;
  return fault(
    'artifact-too-short',
    message,
    say`Finish it. Comments and blank lines count for at most half.`,
  );
}

function whatWasChecked({ minLines, exports, contains }: FileArtifact, readsExports: boolean): Phrase {
  const names = series(exports.map(quote));
  const checks = [
    say`Exists`,
    minLines > 0 ? say`has at least ${count(minLines, 'line')}` : say`is not empty`,
    exports.length === 0 ? [] : readsExports ? say`exports ${names}` : say`names ${names} in its code`,
    contains.length === 0 ? [] : say`contains ${series(contains.map(quote))}`,
  ];
  const caveat = readsExports ? [] : say` Exports are not read in this language.`;
  return say`${series(checks.filter((check) => check.length > 0))}.${caveat}`;
}

export function checkFileArtifact(artifact: FileArtifact, workspace: Workspace): Outcome {
  const { path, minLines, exports, contains } = artifact;
  const paths = workspace.index.expand(path);
  if (paths.length === 0) return failed(workspace.missing('artifact-missing', path));
  const contents = paths.slice(0, MAX_CANDIDATES).map((one) => workspace.files.contents.get(one));
  const sources = paths.slice(0, MAX_CANDIDATES).flatMap((one) => workspace.source(one) ?? []);
  const isWhollyRead = sources.length === paths.length;

  if (!sources.some(workspace.hasSubstance)) {
    const hasBytes = contents.some(
      (content) => content?.kind === 'too_large' || (content?.kind === 'binary' && content.size > 0),
    );
    if (hasBytes && minLines + exports.length + contains.length === 0)
      return passed('verified', say`Exists and is not empty. It was not read as text.`);
    if (hasBytes || contents.includes(undefined) || paths.length > MAX_CANDIDATES)
      return failed(unreadFile(path));
    return failed(
      fault('artifact-empty', say`${quote(path)} is empty, or holds only comments.`, say`Write it.`, {
        detail: path,
      }),
    );
  }
  const faults = [
    lengthFault(sources, artifact, workspace),
    ...exports.map((name) => exportFault(sources, path, name, workspace)),
    ...contains.map((wanted) => containsFault(sources, path, wanted, workspace)),
  ].filter((found) => found !== undefined);
  if (faults.length > 0)
    return isWhollyRead
      ? failed(...faults)
      : failed(...faults.map((found) => ({ ...found, isUnevaluated: true })));
  const unparsed = exports.length > 0 && sources.find((source) => source.unparsed);
  if (unparsed) return failed(unparsedFile(unparsed));
  const readsExports = exports.length === 0 || sources.every((source) => workspace.exportsOf(source));
  return passed(readsExports ? 'verified' : 'attested', whatWasChecked(artifact, readsExports));
}
