import { append } from '../collections.ts';
import { baseName, folderOf, languageByName, normalizePath, withoutExtension } from './languages.ts';

type Paths = ReadonlySet<string>;

interface Index {
  size: number;
  /** By file name without its extension. */
  byStem: Map<string, string[]>;
  goPackages: Map<string, string[]>;
  /** Java, Kotlin and C# files by folder, with the dots in a folder's name as slashes. */
  namespaces: Map<string, string[]>;
  /** The `src/` of each Rust library, by its folder's name with `_` for `-`. */
  crates: Map<string, string>;
}

/** The standard library's packages that have others below them. */
const STANDARD_GO =
  /^(?:archive|compress|container|crypto|database|debug|encoding|go|hash|html|image|io|log|math|mime|net|os|path|regexp|runtime|sync|testing|text|time|unicode)\//;

const SCRIPT_EXTENSIONS = 'ts tsx js jsx mts cts mjs cjs d.ts json vue svelte'.split(' ');

const indexes = new WeakMap<Paths, Index>();

/** The repository's files that an import means, as far as paths alone tell. A package or namespace gives all its files. */
export function resolveImport(from: string, specifier: string, paths: Paths): string[] {
  return resolve(from, specifier, paths).filter((path) => path !== from);
}

function resolve(from: string, specifier: string, paths: Paths): string[] {
  const first = (candidates: string[]): string[] =>
    candidates
      .flatMap((path) => normalizePath(path) ?? [])
      .filter((path) => paths.has(path))
      .slice(0, 1);
  const folder = folderOf(from);
  const above = foldersAbove(from);

  switch (languageByName(from)) {
    case 'go':
      return goPackage(specifier, paths);
    case 'rust':
      return first(rustCandidates(from, specifier, paths));
    case 'python': {
      const dots = /^\.*/.exec(specifier)?.[0].length ?? 0;
      const name = specifier.slice(dots).replaceAll('.', '/');
      // Inside a package, `import json` never means the `json.py` next to it.
      const roots =
        dots > 0
          ? [folder + '../'.repeat(dots - 1)]
          : [...above, ...above.map((root) => `${root}src/`)].filter(
              (root) => !paths.has(`${root}__init__.py`),
            );
      return first(roots.flatMap((root) => [`${root}${name}.py`, `${root}${name}/__init__.py`]));
    }
    case 'ruby': {
      const roots = specifier.startsWith('.')
        ? [folder]
        : above.flatMap((root) => [`${root}lib/`, `${root}spec/`, `${root}test/`]);
      return first(roots.map((root) => `${root}${specifier.replace(/\.rb$/, '')}.rb`));
    }
    case 'c':
    case 'shell': {
      const near = first(
        above.flatMap((root) => ['', 'include/', 'src/'].map((inner) => root + inner + specifier)),
      );
      return near.length > 0 ? near : soleEndingIn(specifier, paths, (path) => path);
    }
    case 'java':
    case 'csharp':
    case 'braces':
    case 'php': {
      const included = first(above.map((root) => root + specifier));
      return included.length > 0 ? included : qualifiedName(from, specifier, paths);
    }
    default:
      return first(scriptBases(from, specifier.replace(/\?\w*$/, '')).flatMap(scriptCandidates));
  }
}

/** By custom, `@/` and `~/` stand for the nearest `src` or `app`, or the project's top, and `$lib` for `src/lib`. */
function scriptBases(from: string, specifier: string): string[] {
  if (specifier.startsWith('.')) return [folderOf(from) + specifier];
  const rest = /^(?:[@~#]\/|\$(?=lib\b)|(?=src\/))(.+)/.exec(specifier)?.[1];
  if (!rest) return [];
  const above = foldersAbove(from);
  const sources = above.map((root) => (root.endsWith('src/') ? root : `${root}src/`));
  return [...sources, ...above, ...above.map((root) => `${root}app/`)].map((root) => root + rest);
}

function scriptCandidates(path: string): string[] {
  const stems = [path.replace(/\.[cm]?jsx?$/, ''), `${path}/index`];
  return [path, ...stems.flatMap((stem) => SCRIPT_EXTENSIONS.map((extension) => `${stem}.${extension}`))];
}

/** Nearest first, and the top of the repository last. */
function foldersAbove(path: string): string[] {
  const parts = path.split('/').slice(0, -1);
  return [...parts.map((_, index) => `${parts.slice(0, index + 1).join('/')}/`).reverse(), ''];
}

/** The end of a path may name items, so the longest start of it that is a file counts. */
function rustCandidates(from: string, specifier: string, paths: Paths): string[] {
  const [head = '', ...rest] = specifier.split('::');
  const isRoot = /(?:^|\/)(?:(?:mod|lib|main|build)|(?:tests|examples|benches|bin)\/\w+)\.rs$/.test(from);
  const own = isRoot ? folderOf(from) : `${withoutExtension(from)}/`;
  const below = (base: string, names: string[]): string[] =>
    names.flatMap((_, index) => {
      const stem = base + names.slice(0, names.length - index).join('/');
      return [`${stem}.rs`, `${stem}/mod.rs`];
    });
  const within = (base: string, names: string[]): string[] => [
    ...below(base, names),
    `${normalizePath(base)}.rs`,
    ...['mod', 'lib', 'main'].map((name) => `${base}${name}.rs`),
  ];
  if (head === 'self') return below(own, rest);
  if (head === 'super') {
    const names = rest.filter((part) => part !== 'super');
    return within(own + '../'.repeat(1 + rest.length - names.length), names);
  }
  if (head === 'crate') {
    const crate = foldersAbove(from).find(
      (root) => paths.has(`${root}lib.rs`) || paths.has(`${root}main.rs`),
    );
    return within(crate ?? folderOf(from), rest);
  }
  const local = below(own, [head, ...rest]);
  if (/^(?:std|core|alloc)$/.test(head)) return local;
  const { crates } = indexOf(paths);
  const crate = crates.get(head) ?? crates.get(head.slice(head.indexOf('_') + 1));
  if (crate) return [...local, ...within(crate, rest)];
  // A package's tests and programs call its library by the name in `Cargo.toml`, so a module of it must match.
  const home = foldersAbove(from).find((root) => paths.has(`${root}src/lib.rs`));
  const isOutside = home !== undefined && isRoot && !/(?:^|\/)(?:mod|lib)\.rs$/.test(from);
  return isOutside ? [...local, ...below(`${home}src/`, rest)] : local;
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

function soleEndingIn(ending: string, paths: Paths, compared: (path: string) => string): string[] {
  const found = indexOf(paths)
    .byStem.get(withoutExtension(baseName(ending)))
    ?.filter((path) => `/${compared(path)}`.toLowerCase().endsWith(`/${ending}`.toLowerCase()));
  return found?.length === 1 ? found : [];
}

/**
 * `com.shop.Cart` is the one file whose path ends in `com/shop/Cart`, and `com.shop` is the files of that folder.
 * PHP and C# may leave the first name out of their folders.
 */
function qualifiedName(from: string, specifier: string, paths: Paths): string[] {
  const all = specifier.split(/[.\\]/);
  if (/^(?:java|javax|kotlin|System|Microsoft)$/.test(all[0] ?? '')) return [];
  const variants = /\.(?:php|cs)$/.test(from) && all.length > 1 ? [all, all.slice(1)] : [all];
  for (const parts of variants) {
    for (const names of from.endsWith('.cs') ? [parts] : [parts, parts.slice(0, -1)]) {
      const found = /^[A-Z]/.test(names.at(-1) ?? '')
        ? soleEndingIn(names.join('/'), paths, withoutExtension)
        : [];
      if (found.length > 0) return found;
    }
    const ending = `/${parts.join('/')}/`;
    const files = [...indexOf(paths).namespaces].flatMap(([folder, own]) =>
      folder.endsWith(ending) ? own : [],
    );
    if (files.length > 0) return files;
  }
  return [];
}

function indexOf(paths: Paths): Index {
  const known = indexes.get(paths);
  if (known?.size === paths.size) return known;
  const index: Index = {
    size: paths.size,
    byStem: new Map(),
    goPackages: new Map(),
    namespaces: new Map(),
    crates: new Map(),
  };
  for (const path of [...paths].sort()) {
    if (/(?<!_test)\.go$/.test(path)) append(index.goPackages, folderOf(path), path);
    if (/\.(?:java|kt|scala|groovy|cs|php|h|hh|hpp|hxx|sh|bash)$/.test(path))
      append(index.byStem, withoutExtension(baseName(path)), path);
    if (/\.(?:java|kt|scala|cs)$/.test(path))
      append(index.namespaces, `/${folderOf(path).replaceAll('.', '/')}`, path);
    if (path.endsWith('/src/lib.rs'))
      index.crates.set(baseName(path.slice(0, -'/src/lib.rs'.length)).replaceAll('-', '_'), folderOf(path));
  }
  indexes.set(paths, index);
  return index;
}
