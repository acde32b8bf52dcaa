import { unique } from '../../../../lib/collections.ts';
import { baseName, languageByName } from '../../../../lib/source/languages.ts';
import { effectiveText } from '../../../../lib/source/substance.ts';
import { type Change, type Delta, pathsOf } from '../../changes/change.ts';
import { filesAskedFor, filesAtEnd, type PathIndex } from '../shared/paths.ts';
import type { MustHaves, Plan } from '../shared/types.ts';
import type { Workspace } from '../shared/workspace.ts';

const NOT_CODE = /^(?:data|config|markdown|text|html|s?css)$/;
/** These are complete with no code in them. */
const MARKER_FILE =
  /^(?:__init__\.py|conftest\.py|doc\.go|mod\.rs|package-info\.java)$|\.d\.ts$|^\.(?:env|(?:git)?keep)/;
const COMMENT_OR_BLANK = /^\s*(?:\/\/|\/?\*|# |<!--|-- |$)/;

export function isCode(path: string): boolean {
  return !NOT_CODE.test(languageByName(path) ?? 'text');
}

/** A file that has only comments, or one of code that has nothing. */
export function isHollow(path: string, workspace: Workspace): boolean {
  const source = workspace.source(path);
  if (!source || MARKER_FILE.test(baseName(path))) return false;
  if (source.text.trim() === '') return isCode(path);
  // In a language that is not known here, a comment is told by its usual marks.
  if (!languageByName(path))
    return workspace.linesOf(source.text).every((line) => COMMENT_OR_BLANK.test(line));
  return !workspace.hasSubstance(source);
}

/** The files that a plan says its work is in, as far as they exist. Without a plan, those of all must-haves. */
export function plannedFiles(
  { plans, artifacts, links }: MustHaves,
  index: PathIndex,
  plan?: Plan,
): string[] {
  const isOwn = ({ location }: { location: { file?: string } }): boolean =>
    !plan || location.file === plan.path;
  const named = [
    ...(plan ? [plan] : plans).flatMap(({ files }) => files),
    ...artifacts.filter(isOwn).flatMap((artifact) => filesAskedFor(artifact, index).map(({ path }) => path)),
  ];
  const ends = links
    .filter(isOwn)
    .flatMap((link) => (link.form === 'code' && filesAtEnd(link.from, index)) || []);
  return unique([...named.flatMap((path) => index.expand(path)), ...ends]);
}

/** The plan, its report, and the other notes that are kept with them. */
export function isPaperwork(path: string, plan: Plan): boolean {
  const top = plan.path.slice(0, plan.path.indexOf('/') + 1);
  return path.startsWith(top) && (top.startsWith('.') ? !isCode(path) : languageByName(path) === 'markdown');
}

/** Lines that come back as they were may have moved, which is work. */
function isReformatted(added: string[], removed: string[]): boolean {
  const bare = (lines: string[]): string =>
    lines
      .join('')
      .replace(/[\s;]+/g, '')
      .replaceAll('"', "'");
  const kept = (lines: string[]): string => lines.map((line) => line.trimStart()).join('\n');
  return bare(added) === bare(removed) && kept(added) !== kept(removed);
}

function changesMoreThanComments(change: Change, workspace: Workspace): boolean {
  const { path, added, removed } = change;
  if (!added || added.length + removed.length === 0 || change.isRemoved || change.previousPath) return true;
  const source = workspace.source(path);
  const code = source && effectiveText(source).split('\n');
  const now = added
    .map(({ line, text }) => (code ? (code[line - 1] ?? '') : COMMENT_OR_BLANK.test(text) ? '' : text))
    .filter((text) => text.trim() !== '');
  const before = removed.filter((text) => !COMMENT_OR_BLANK.test(text));
  return now.length + before.length > 0 && !(isCode(path) && isReformatted(now, before));
}

/** The paths in which a change alters more than comments, spacing and dead code. Undefined where there is no whole diff to go by. */
export function changedFiles(delta: Delta | undefined, workspace: Workspace): Set<string> | undefined {
  if (!delta || delta.base === delta.head || delta.unlistedChanges > 0) return undefined;
  return new Set(
    delta.changes.filter((change) => changesMoreThanComments(change, workspace)).flatMap(pathsOf),
  );
}
