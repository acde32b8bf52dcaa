import { globCovers } from '../../lib/globs/globs.ts';
import { readMustHaves } from '../check/must-haves/read.ts';
import { filesAskedFor, filesAtEnd, PathIndex } from '../check/must-haves/shared/paths.ts';
import { readDeclaredFiles } from '../claims/declared-files.ts';

export interface FileHints {
  /** The body and its spec, which may declare files and must_haves. */
  documents: string[];
  /** Other text about the work, in which paths may be named. */
  remarks: string[];
  locks: string[];
  changed: string[];
}

const WORD = /[\p{L}\p{N}_.@$+[\]/\\-]+/gu;

/** The files that the work is about, each with the reason. Those named one by one go before those of a wide glob. */
export function involvedFiles(hints: FileHints, paths: ReadonlySet<string>): Map<string, string> {
  const { documents, remarks, locks, changed } = hints;
  const index = new PathIndex(paths);
  const { artifacts, links } = readMustHaves(documents.map((text) => ({ path: undefined, text })));
  const all = [...paths];
  const covered = (glob: string): string[] => all.filter((path) => globCovers(glob, path));
  const groups = (why: string, lists: string[][]): { why: string; files: string[] }[] =>
    lists.map((files) => ({ why, files }));
  const found = [
    ...groups('declared', documents.flatMap(readDeclaredFiles).map(covered)),
    ...groups('locked', locks.map(covered)),
    ...groups('in must_haves', [
      ...artifacts
        .flatMap((artifact) => filesAskedFor(artifact, index))
        .map(({ path }) => index.expand(path)),
      ...links
        .flatMap((link) => (link.form === 'code' ? [link.from, link.to] : []))
        .map((end) => filesAtEnd(end, index) ?? []),
    ]),
    ...groups(
      'changed on the branch',
      changed.filter((path) => paths.has(path)).map((path) => [path]),
    ),
    ...groups('named in the text', namedIn([...documents, ...remarks].join('\n'), index)),
  ];
  const reasons = new Map<string, string>();
  for (const { why, files } of found.toSorted((a, b) => a.files.length - b.files.length))
    for (const path of files) if (!reasons.has(path)) reasons.set(path, why);
  return reasons;
}

/** Files that the work is to create. They have no outline yet, but notes may apply to them. */
export function plannedFiles({ documents, locks }: FileHints, paths: ReadonlySet<string>): string[] {
  const index = new PathIndex(paths);
  const { artifacts } = readMustHaves(documents.map((text) => ({ path: undefined, text })));
  const required = artifacts.flatMap((artifact) => filesAskedFor(artifact, index)).map(({ path }) => path);
  return [...documents.flatMap(readDeclaredFiles), ...locks, ...required].filter((path) => !paths.has(path));
}

/** A bare name counts only where one file has it. */
function namedIn(text: string, index: PathIndex): string[][] {
  return [...new Set(text.match(WORD))]
    .filter((word) => word.length < 300 && /[./\\]./.test(word))
    .map((word) => index.bySuffix(word.replaceAll('\\', '/').replace(/^(?:\[|\.?\/)+|[.\]]+$/g, '')))
    .filter((files) => files.length === 1);
}
