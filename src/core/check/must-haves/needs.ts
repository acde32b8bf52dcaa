import { unique } from '../../../lib/collections.ts';
import { resolveImport } from '../../../lib/source/resolve.ts';
import type { Source } from '../../../lib/source/types.ts';
import type { Home, Ref } from '../../tracker/ref.ts';
import { issuesOf } from './check-state.ts';
import { MAX_CANDIDATES, MAX_FILES_READ } from './shared/limits.ts';
import { filesAskedFor, filesAtEnd, PathIndex } from './shared/paths.ts';
import type { FileArtifact, MustHaves } from './shared/types.ts';
import { filesOfStatements } from './truths/needs.ts';

const MAX_FOLLOWED = 2000;

/** The files that an artifact's exports are passed on from, as far as those read so far show. */
function reExported(
  artifacts: FileArtifact[],
  index: PathIndex,
  paths: ReadonlySet<string>,
  sources: ReadonlyMap<string, Source>,
): Set<string> {
  const found = new Set<string>();
  const seen = new Set<string>();
  const follow = (path: string, name: string): void => {
    const exports = sources.get(path)?.structure?.exports;
    if (!exports || seen.has(`${path} ${name}`) || seen.add(`${path} ${name}`).size > MAX_FOLLOWED) return;
    const origin = exports.origins.get(name);
    const wildcards = exports.names.has(name) ? [] : exports.wildcards.slice(0, MAX_FILES_READ);
    for (const next of origin ? [origin] : wildcards.map((module) => ({ module, name })))
      for (const target of resolveImport(path, next.module, paths)) {
        found.add(target);
        follow(target, next.name);
      }
  };
  for (const { path, exports } of artifacts)
    for (const file of index.expand(path).slice(0, MAX_CANDIDATES))
      for (const name of exports) follow(file, name);
  return found;
}

/** The files whose contents `checkMustHaves` needs, the most needed first. It is asked again with those read so far. */
export function filesNeeded(
  mustHaves: MustHaves,
  paths: ReadonlySet<string>,
  sources: ReadonlyMap<string, Source>,
): string[] {
  const { artifacts, links } = mustHaves;
  const index = new PathIndex(paths);
  const files = artifacts.flatMap((artifact) => filesAskedFor(artifact, index));
  const statements = filesOfStatements(mustHaves, index, sources);
  const groups = [
    ...files.map(({ path }) => index.expand(path)),
    ...links.map((link) => (link.form === 'code' && filesAtEnd(link.from, index)) || []),
    ...statements.groups,
  ];
  const needed = new Set([
    ...statements.reports,
    ...groups.flatMap((group) => group.slice(0, 1)),
    ...groups.flatMap((group) => group.slice(1, MAX_CANDIDATES)),
    ...reExported(files, index, paths, sources),
  ]);
  return [...needed].slice(0, MAX_FILES_READ);
}

/** The issues whose state `checkMustHaves` needs. */
export function issuesNamed({ links }: MustHaves, home: Home): Ref[] {
  return unique(links.flatMap((link) => (link.form === 'prose' ? issuesOf(link.text, home) : [])));
}
