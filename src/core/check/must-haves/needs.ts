import { unique } from '../../../lib/collections.ts';
import { baseName, folderOf, languageByName, withoutExtension } from '../../../lib/source/languages.ts';
import { isTestPath } from '../../../lib/source/tests/index.ts';
import type { Home, Ref } from '../../tracker/ref.ts';
import { citedFiles } from './check-citation.ts';
import { issuesOf } from './check-state.ts';
import { MAX_CANDIDATES, MAX_FILES_READ } from './limits.ts';
import { matchResults } from './match-results.ts';
import { filesAskedFor, filesAtEnd, PathIndex } from './paths.ts';
import type { FileArtifact, MustHaves } from './types.ts';

const BARREL = /(?:^|\/)(?:index|__init__|mod|lib|main)\.\w+$/;
const NEIGHBOURS = { ofBarrel: 40, ofOtherFile: 8 };

/** Where `export *` may lead. Contents are asked for once, so this has to be guessed from names. */
function likelyOrigins({ path, exports }: FileArtifact, paths: ReadonlySet<string>): string[] {
  const language = languageByName(path);
  if (exports.length === 0 || !paths.has(path) || !/script|python|rust/.test(language ?? '')) return [];
  const family = (other: string): string | undefined => languageByName(other)?.replace('type', 'java');
  const names = exports.join(' ').toLowerCase().replaceAll('_', '');
  const folder = folderOf(path);
  const remoteness = (other: string): number => {
    const isNamesake = names.includes(withoutExtension(baseName(other)).toLowerCase().replace(/[_-]/g, ''));
    return isNamesake ? 0 : other.split('/').length - (BARREL.test(other) ? 1 : 0);
  };
  return [...paths]
    .filter((other) => other.startsWith(folder) && family(other) === family(path) && !isTestPath(other))
    .map((other) => ({ other, rank: remoteness(other) }))
    .sort((a, b) => a.rank - b.rank)
    .slice(0, BARREL.test(path) ? NEIGHBOURS.ofBarrel : NEIGHBOURS.ofOtherFile)
    .map(({ other }) => other);
}

/** The files whose contents `checkMustHaves` needs, the most needed first. */
export function filesNeeded(
  { truths, artifacts, links, results }: MustHaves,
  paths: ReadonlySet<string>,
): string[] {
  const index = new PathIndex(paths);
  const files = artifacts.flatMap((artifact) => filesAskedFor(artifact, index));
  const statements = [...truths, ...artifacts, ...links].filter((item) => item.form === 'prose');
  const matched = [...matchResults(statements, results).values()].flat();
  const groups = [
    ...files.map(({ path }) => index.expand(path)),
    ...links.map((link) => (link.form === 'code' && filesAtEnd(link.from, index)) || []),
    ...matched.flatMap(({ citations }) => citations.map((citation) => citedFiles(citation, index))),
  ];
  const needed = new Set([
    ...groups.flatMap((group) => group.slice(0, 1)),
    ...groups.flatMap((group) => group.slice(1, MAX_CANDIDATES)),
  ]);
  for (const file of files.filter(({ exports }) => exports.length > 0).slice(0, 20)) {
    for (const path of likelyOrigins(file, paths)) needed.add(path);
  }
  return [...needed].slice(0, MAX_FILES_READ);
}

/** The issues whose state `checkMustHaves` needs. */
export function issuesNamed({ links }: MustHaves, home: Home): Ref[] {
  return unique(links.flatMap((link) => (link.form === 'prose' ? issuesOf(link.text, home) : [])));
}
