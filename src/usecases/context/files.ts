import { pathsOf } from '../../core/check/changes/change.ts';
import type { ContextFacts, FileOutline, TextFile } from '../../core/context/facts.ts';
import type { TrailNames } from '../../core/trail/names.ts';
import { unique } from '../../lib/collections.ts';
import { importedFiles } from '../../lib/source/imports.ts';
import { hasOutline, outlineOf } from '../../lib/source/outline.ts';
import { resolveImport } from '../../lib/source/resolve.ts';
import type { CodeSource, FileSource, SourceParser, Tracker } from '../ports/ports.ts';
import { readSources } from '../source/read-sources.ts';

/** A repository's own regular files at one moment: no links, and nothing that git ignores. */
export interface Tree {
  paths: ReadonlySet<string>;
  read: (paths: readonly string[]) => ReturnType<FileSource['readFiles']>;
  openParser(): SourceParser;
}

/** The files as the work on an issue has them. */
export interface WorkFiles {
  tree: Tree;
  /** For a spec or notes that arrived or changed after the branch parted from it. */
  base?: Tree;
  changed: string[];
  /** Each read costs a request. */
  isRemote?: boolean;
}

/** Of the files involved, and again of those that they import. */
const MAX_OUTLINES = 40;

export async function treeAt(code: CodeSource, commit: string): Promise<Tree> {
  const { paths } = await code.listFiles(commit);
  return {
    paths,
    openParser: () => code.openParser(),
    read: (wanted) =>
      code.readFiles(
        wanted.filter((path) => paths.has(path)),
        commit,
      ),
  };
}

export async function workOnGitHub(
  { code, pulls }: Tracker,
  isOurs: (branch: string) => boolean,
): Promise<WorkFiles> {
  const branches = await pulls.listBranches();
  const baseCommit = branches.find(({ name }) => name === pulls.defaultBranch)?.head ?? pulls.defaultBranch;
  const base = await treeAt(code, baseCommit);
  const head = branches.find(({ name }) => isOurs(name))?.head;
  if (!head) return { tree: base, changed: [], isRemote: true };
  const changed = (await code.diff(baseCommit, head))?.flatMap(pathsOf);
  return { tree: await treeAt(code, head), base: changed && base, changed: changed ?? [], isRemote: true };
}

/** The files as they would be after a merge: the base's, except where the branch has changed them. */
export function documentsOf({ tree, base = tree, changed }: WorkFiles): FileSource {
  const touched = new Set(changed);
  const isFromBase = (path: string): boolean => base.paths.has(path) && !touched.has(path);
  const all = unique([...tree.paths, ...[...base.paths].filter(isFromBase)]);
  return {
    listFolder: async (folder) => all.filter((path) => !folder || path.startsWith(`${folder}/`)),
    readFiles: async (paths) =>
      new Map([
        ...(await tree.read(paths.filter((path) => !isFromBase(path)))),
        ...(await base.read(paths.filter(isFromBase))),
      ]),
  };
}

export async function readSpecOf(
  files: FileSource,
  names: TrailNames,
  number: number,
): Promise<TextFile | undefined> {
  const path = (await files.listFolder(names.specFolder)).find((each) => names.issueOfSpec(each) === number);
  if (!path) return undefined;
  const content = (await files.readFiles([path])).get(path);
  return { path, text: content?.kind === 'text' ? content.text : 'This file is not text, or is over 1 MB.' };
}

export async function readOutlines(
  tree: Tree,
  involved: ReadonlyMap<string, string>,
): Promise<Pick<ContextFacts, 'files' | 'imports' | 'otherFiles'>> {
  const parse = tree.openParser();
  const files = await outline(tree, parse, involved);
  const imported = new Map<string, string>();
  for (const { path, imports } of files)
    for (const target of imports)
      if (!imported.has(target) && !files.some((file) => file.path === target))
        imported.set(target, `imported by ${path}`);
  const imports = await outline(tree, parse, imported);
  const outlined = new Set([...files, ...imports].map(({ path }) => path));
  const otherFiles = unique([...involved.keys(), ...imported.keys()]).filter((path) => !outlined.has(path));
  return { files, imports, otherFiles };
}

/** Each with the repository's files that it imports. */
async function outline(
  { read, paths }: Tree,
  parse: SourceParser,
  reasons: ReadonlyMap<string, string>,
): Promise<(FileOutline & { imports: string[] })[]> {
  const wanted = [...reasons.keys()].filter(hasOutline);
  const { sources } = await readSources({ read, parse, maxFiles: MAX_OUTLINES }, () => wanted);
  return [...sources].flatMap(([path, source]) => {
    const found = outlineOf(source);
    if (!found?.lines.length) return [];
    const imports = source.structure
      ? importedFiles(source, paths)
      : found.imports.flatMap((specifier) => resolveImport(path, specifier, paths));
    return { path, why: reasons.get(path) ?? '', lines: found.lines, imports };
  });
}
