import { append } from '../../collections.ts';
import { baseName, folderOf, languageByName, withoutExtension } from '../languages.ts';
import { normalizePath, resolveModule } from '../modules.ts';

type Paths = ReadonlySet<string>;

interface Index {
  size: number;
  /** By file name without its extension. */
  byStem: Map<string, string[]>;
  goPackages: Map<string, string[]>;
}

/** The standard library's packages that have others below them. */
const STANDARD_GO =
  /^(?:archive|compress|container|crypto|database|debug|encoding|go|hash|html|image|io|log|math|mime|net|os|path|regexp|runtime|sync|testing|text|time|unicode)\//;

const indexes = new WeakMap<Paths, Index>();

/** The repository's files that an import means, as far as paths alone tell. Go gives a package's files. */
export function resolveImport(from: string, specifier: string, paths: Paths): string[] {
  return resolve(from, specifier, paths).filter((path) => path !== from);
}

function resolve(from: string, specifier: string, paths: Paths): string[] {
  const first = (candidates: string[]): string[] =>
    candidates
      .flatMap((path) => normalizePath(path) ?? [])
      .filter((path) => paths.has(path))
      .slice(0, 1);
  const module = (bases: string[], name: string): string[] =>
    bases.flatMap((base) => resolveModule(base + baseName(from), name, paths) ?? []).slice(0, 1);
  const folder = folderOf(from);
  const above = foldersAbove(from);

  switch (languageByName(from)) {
    case 'go':
      return goPackage(specifier, paths);
    case 'rust':
      return first(rustCandidates(from, specifier, paths));
    case 'python': {
      if (specifier.startsWith('.')) return module([folder], specifier);
      // Inside a package, `import json` never means the `json.py` next to it.
      const roots = [...above, 'src/'].filter((root) => !paths.has(`${root}__init__.py`));
      const name = specifier.replaceAll('.', '/');
      return first(roots.flatMap((root) => [`${root}${name}.py`, `${root}${name}/__init__.py`]));
    }
    case 'ruby': {
      const roots = specifier.startsWith('.') ? [folder] : above.map((root) => `${root}lib/`);
      return first(roots.map((root) => `${root}${specifier.replace(/\.rb$/, '')}.rb`));
    }
    case 'c':
    case 'php': {
      const included = first(above.flatMap((root) => [root + specifier, `${root}include/${specifier}`]));
      return included.length > 0 ? included : qualifiedName(from, specifier, paths);
    }
    default:
      // By custom, `@/` and `~/` stand for the nearest `src`, or the project's top.
      if (!/^[@~]\//.test(specifier)) return module([folder], specifier);
      return module(
        above.flatMap((root) => (root.endsWith('src/') ? root : `${root}src/`)).concat(above),
        `.${specifier.slice(1)}`,
      );
  }
}

/** Nearest first, and the top of the repository last. */
function foldersAbove(path: string): string[] {
  const parts = path.split('/').slice(0, -1);
  return [...parts.map((_, index) => `${parts.slice(0, index + 1).join('/')}/`).reverse(), ''];
}

/** The end of a path may name items, so the longest start of it that is a file counts. */
function rustCandidates(from: string, specifier: string, paths: Paths): string[] {
  const parts = specifier.split('::');
  const own = /(?:^|\/)(?:mod|lib|main)\.rs$/.test(from) ? folderOf(from) : `${withoutExtension(from)}/`;
  const crate = foldersAbove(from).find((root) => paths.has(`${root}lib.rs`) || paths.has(`${root}main.rs`));
  const ups = parts.filter((part) => part === 'super').length;
  const base = normalizePath(parts[0] === 'crate' ? (crate ?? folderOf(from)) : own + '../'.repeat(ups));
  if (base === undefined) return [];
  const names = parts.filter((part) => !/^(?:crate|self|super)$/.test(part));
  const stems = names.map((_, index) => [base, ...names.slice(0, names.length - index)].join('/'));
  const files = stems.flatMap((stem) => [`${stem}.rs`, `${stem}/mod.rs`]);
  const isAbove = parts[0] === 'crate' || ups > 0;
  return isAbove
    ? [...files, `${base}.rs`, ...['mod', 'lib', 'main'].map((name) => `${base}/${name}.rs`)]
    : files;
}

/** The module's own name is in `go.mod`, so the longest end of the path that is a folder here counts. */
function goPackage(specifier: string, paths: Paths): string[] {
  const parts = specifier.split('/');
  const skipped = /^(?:github|gitlab|bitbucket|golang)\./.test(specifier) ? 3 : 1;
  if (STANDARD_GO.test(specifier)) return [];
  const { goPackages } = indexOf(paths);
  for (let start = skipped; start < parts.length; start++) {
    const files = goPackages.get(`${parts.slice(start).join('/')}/`);
    if (files) return files;
  }
  return [];
}

/** `com.shop.Cart` is the one file whose path ends in `com/shop/Cart`. PHP leaves out the vendor's name. */
function qualifiedName(from: string, specifier: string, paths: Paths): string[] {
  const parts = specifier.split(/[.\\]/).slice(from.endsWith('.php') ? 1 : 0);
  const { byStem } = indexOf(paths);
  for (const names of [parts, parts.slice(0, -1)]) {
    const ending = `/${names.join('/')}`;
    const found = byStem
      .get(names.at(-1) ?? '')
      ?.filter((path) => `/${withoutExtension(path)}`.endsWith(ending));
    if (found?.length === 1 && /^[A-Z]/.test(names.at(-1) ?? '')) return found;
  }
  return [];
}

function indexOf(paths: Paths): Index {
  const known = indexes.get(paths);
  if (known?.size === paths.size) return known;
  const index: Index = { size: paths.size, byStem: new Map(), goPackages: new Map() };
  for (const path of [...paths].sort()) {
    if (/(?<!_test)\.go$/.test(path)) append(index.goPackages, folderOf(path), path);
    else if (/\.(?:java|kt|scala|groovy|cs|php)$/.test(path))
      append(index.byStem, withoutExtension(baseName(path)), path);
  }
  indexes.set(paths, index);
  return index;
}
