// Holds the rules on folders that Biome has none for: how many there are, how large, and no cycle between them.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { append } from '../src/lib/collections.ts';
import { components, shortestPath } from '../src/lib/graph/digraph.ts';

const ROOT = process.argv[2] ?? 'src';
const MAX_LAYERS = 7;
const MAX_FILES = 30;
const IMPORT = /(?:\bfrom |\bimport\(|^import )'(\.[^']*)'/gm;

const files = readdirSync(ROOT, { recursive: true, encoding: 'utf8' })
  .map((path) => posix.join('src', path.replaceAll('\\', '/')))
  .filter((path) => path.endsWith('.ts'));

const problems = [...sizeProblems(), ...cycleProblems()];
for (const problem of problems) console.error(problem);
process.exitCode = problems.length > 0 ? 1 : 0;

function sizeProblems(): string[] {
  const byFolder = new Map<string, string[]>();
  for (const file of files) append(byFolder, posix.dirname(file), file);
  const layers = new Set(files.map((file) => file.split('/')[1]));
  return [
    ...(layers.size > MAX_LAYERS ? [`src has ${layers.size} entries, and may have ${MAX_LAYERS}.`] : []),
    ...[...byFolder]
      .filter(([, members]) => members.length > MAX_FILES)
      .map(([folder, { length }]) => `${folder} has ${length} files, and may have ${MAX_FILES}. Split it.`),
  ];
}

/** An import counts between the two folders where its paths part. A folder's own files count as `folder/*`. */
function foldersBetween(file: string, target: string): [string, string] {
  const [from, to] = [file.split('/').with(-1, '*'), target.split('/').with(-1, '*')];
  const depth = from.findIndex((name, index) => name !== to[index]) + 1;
  return [from.slice(0, depth).join('/'), to.slice(0, depth).join('/')];
}

function cycleProblems(): string[] {
  const imports = new Map<string, Map<string, string>>();
  for (const file of files) {
    for (const [, path = ''] of readFileSync(posix.join(ROOT, posix.relative('src', file)), 'utf8').matchAll(
      IMPORT,
    )) {
      const target = posix.join(posix.dirname(file), path);
      const [from, to] = foldersBetween(file, target);
      if (from !== to)
        imports.set(from, (imports.get(from) ?? new Map()).set(to, `${file} imports ${target}`));
    }
  }
  const next = (folder: string): string[] => [...(imports.get(folder)?.keys() ?? [])];
  return components(imports.keys(), next).flatMap(([first = '', ...others]) => {
    if (others.length === 0) return [];
    const cycle = shortestPath(first, next, (folder) => folder === first) ?? [];
    const steps = cycle.slice(1).map((to, index) => `\n  ${imports.get(cycle[index] ?? '')?.get(to)}`);
    return `These folders import each other: ${cycle.join(' > ')}${steps.join('')}`;
  });
}
