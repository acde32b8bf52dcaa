import { code as inline, type Phrase, say, series } from '../../../../lib/markdown/build.ts';
import { baseName } from '../../../../lib/source/languages.ts';
import type { Source } from '../../../../lib/source/types.ts';
import { count } from '../../../../lib/text/words.ts';
import type { Code } from '../code/code.ts';
import { declaredIn } from '../code/declarations.ts';
import { differs } from '../code/differs.ts';
import { filesAt, isIgnored, movedTo } from '../code/locate.ts';
import { MAX_CANDIDATES } from '../shared/limits.ts';
import { failed, fault, passed, quote, unparsedFile, unreadFile } from '../shared/outcome.ts';
import type { Fault, FileArtifact, Outcome } from '../shared/types.ts';
import { containsFault } from './check-contains.ts';
import { exportFault, isMeantEmpty } from './check-exports.ts';

/** These do their job by being there. */
const MARKER =
  /^(?:__init__\.pyi?|py\.typed|\.(?:git)?keep|\.nojekyll|\.placeholder|doc\.go|package-info\.java)$/;
const PROMISES_CODE = /export|\bAPI\b|import(?!able)|regist|expos|factory|version|__all__/i;
const SAYS_DELETED =
  /^(?:(?:this )?file (?:is )?)?(?:deleted?|removed?)(?: file)?(?:$|\s*[-–—:;,.(])|\b(?:must|should|does) not exist|no longer exists/i;
const MENTIONS_DELETING = /\b(?:delet|remov)/i;
/** For a file of a language that is not known. */
const ANY_COMMENT =
  /^\s*(?:$|#(?![!\w])|\/\/|--(?: |$)|;|\/\*.*\*\/\s*$|<!--.*-->\s*$|\{#.*#\}\s*$|<%#.*%>\s*$)/;

function hasSubstance(source: Source, code: Code): boolean {
  if (!code.workspace.hasSubstance(source)) return false;
  const isCode = source.structure !== undefined || source.language === 'markdown';
  return isCode || !source.uncommented.split('\n').every((line) => ANY_COMMENT.test(line));
}

/** An empty marker is complete, unless the plan promises code in it or the change took its code out. */
function isMarker({ path }: Source, { description = '', exports }: FileArtifact, code: Code): boolean {
  const isEmptied = code
    .changeOf(path)
    ?.removed.some((line) => !ANY_COMMENT.test(line) && !line.includes('"""'));
  if (/^(?:an? )?empty (?:file|marker|placeholder)/i.test(description)) return true;
  return (
    MARKER.test(baseName(path)) &&
    exports.length === 0 &&
    !isEmptied &&
    (/\b(?:empty|marker)\b/i.test(description) || !PROMISES_CODE.test(description))
  );
}

/** A guess at the length may be out by half, or by more where exports or contents show the work. */
function lengthFault(
  sources: Source[],
  { path, minLines, exports, contains }: FileArtifact,
  code: Code,
): Fault | undefined {
  const lines = sources.reduce((sum, source) => sum + code.workspace.countLines(source), 0);
  if (lines >= minLines) return undefined;
  const message = say`${quote(path)} counts as ${count(lines, 'line')}, and needs ${minLines}.`;
  const least = minLines / (exports.length + contains.length > 0 ? 4 : 2);
  return lines >= least && sources.some((source) => code.isWorkedOn(source))
    ? differs(
        'artifact-too-short',
        message,
        say`If it is finished, the plan's ${inline('min_lines')} was too high.`,
      )
    : fault('artifact-too-short', message, say`Finish it. Comments and blank lines count for at most half.`);
}

function stubFault(sources: Source[], artifact: FileArtifact): Fault | undefined {
  const bodies = sources.flatMap(declaredIn).flatMap(({ kind, body }) => (kind === 'function' ? body : []));
  if (!bodies.includes('unimplemented') || bodies.includes('written') || isMeantEmpty(artifact))
    return undefined;
  const message = say`The functions of ${quote(artifact.path)} only say that they are not implemented.`;
  return fault('export-stub', message, say`Write their bodies.`);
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

function checkFiles(paths: string[], artifact: FileArtifact, code: Code): Outcome {
  const { path, minLines, exports, contains } = artifact;
  const sources = code.sources(paths);
  const contents = code.likeliest(paths).map((one) => code.workspace.files.contents.get(one));

  if (!sources.some((source) => hasSubstance(source, code))) {
    if (
      contains.length === 0 &&
      sources.length === paths.length &&
      sources.every((source) => isMarker(source, artifact, code))
    )
      return passed('verified', say`Exists, and needs no content.`);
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
    lengthFault(sources, artifact, code),
    ...(exports.length > 0
      ? exports.map((name) => exportFault(sources, artifact, name, code))
      : [stubFault(sources, artifact)]),
    ...contains.map((wanted) => containsFault(sources, path, wanted, code)),
  ].filter((found) => found !== undefined);
  if (faults.some(({ isAdvice }) => !isAdvice))
    return failed(
      ...(sources.length === paths.length
        ? faults
        : faults.map((found) => ({ ...found, isUnevaluated: true }))),
    );
  const unparsed = exports.length > 0 && sources.find((source) => source.unparsed);
  if (unparsed) return failed(unparsedFile(unparsed));
  if (faults[0]) return { status: 'attested', note: faults[0].message, faults };
  const readsExports = exports.length === 0 || sources.every(({ structure }) => structure);
  return passed(readsExports ? 'verified' : 'attested', whatWasChecked(artifact, readsExports));
}

/** The plan asks for the file to be gone. */
export function isDeleted({ path, description = '', minLines, exports, contains }: FileArtifact): boolean {
  const remarks = [description, / \((.*)\)$/.exec(path)?.[1] ?? ''];
  return (
    minLines + exports.length + contains.length === 0 && remarks.some((remark) => SAYS_DELETED.test(remark))
  );
}

/** `planned` are the paths of all the plan's artifacts. */
export function checkFileArtifact(artifact: FileArtifact, code: Code, planned: ReadonlySet<string>): Outcome {
  const { description = '' } = artifact;
  // A remark or a symbol may follow the path.
  const path =
    filesAt(artifact.path, code).length > 0
      ? artifact.path
      : artifact.path.replace(/(?<=\.\w+|\/)(?: |#|:).*/, '').replace(/\/$/, '');
  const paths = filesAt(path, code);
  if (paths.length > 0 && isDeleted(artifact) && !code.changeOf(path)?.removed.length)
    return failed(
      fault(
        'artifact-not-deleted',
        say`The plan says that ${quote(path)} is deleted, and it still exists.`,
        say`Delete it.`,
      ),
    );
  if (paths.length > 0) return checkFiles(paths, artifact, code);

  const wasThere = code.changes.some((change) =>
    `${change.isRemoved ? change.path : change.previousPath}/`.startsWith(`${path}/`),
  );
  if (isDeleted(artifact) || (wasThere && MENTIONS_DELETING.test(description)))
    return passed('verified', say`Is deleted, as the plan says.`);
  const moved = movedTo(path, code, planned);
  if (moved) {
    const there = checkFiles([moved], { ...artifact, path: moved }, code);
    const message = say`${quote(path)} does not exist, but the change has ${quote(moved)}.`;
    const faults = [
      ...there.faults,
      differs(
        'artifact-missing',
        message,
        say`If that is the file, correct the plan's ${inline('path')}.`,
        path,
      ),
    ];
    return there.status === 'failed' ? failed(...faults) : { status: 'attested', note: message, faults };
  }
  if (!isIgnored(path, code)) return failed(code.workspace.missing('artifact-missing', path));
  const message = say`Git ignores ${quote(path)}, so it was not checked.`;
  return {
    status: 'attested',
    note: message,
    faults: [differs('artifact-missing', message, say`List the file that makes it instead.`, path)],
  };
}
