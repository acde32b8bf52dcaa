import { folderOf, languageByName, withoutExtension } from './languages.ts';

const SCRIPT_EXTENSIONS = [
  'ts',
  'tsx',
  'js',
  'jsx',
  'mts',
  'cts',
  'mjs',
  'cjs',
  'd.ts',
  'json',
  'vue',
  'svelte',
];

/** Without `.` and `..`. Undefined if it leads out of the repository. */
export function normalizePath(path: string): string | undefined {
  const parts: string[] = [];
  for (const part of path.split('/')) {
    if (part === '..') {
      if (parts.pop() === undefined) return undefined;
    } else if (part !== '' && part !== '.') parts.push(part);
  }
  return parts.join('/');
}

function candidates(from: string, module: string): string[] {
  const folder = folderOf(from);
  const language = languageByName(from);
  if (language === 'rust')
    return [folder, `${withoutExtension(from)}/`].flatMap((base) => [
      `${base}${module}.rs`,
      `${base}${module}/mod.rs`,
    ]);
  if (language === 'python') {
    const dots = /^\.*/.exec(module)?.[0].length ?? 0;
    const name = module.slice(dots).replaceAll('.', '/');
    const bases = dots > 0 ? [folder + '../'.repeat(dots - 1)] : ['', 'src/', folder];
    return bases.flatMap((base) => [`${base}${name}.py`, `${base}${name}/__init__.py`]);
  }
  if (!module.startsWith('.')) return [];
  const path = folder + module;
  const stems = [path.replace(/\.[cm]?jsx?$/, ''), `${path}/index`];
  return [path, ...stems.flatMap((stem) => SCRIPT_EXTENSIONS.map((extension) => `${stem}.${extension}`))];
}

/** The file that an import in `from` means, if it is in the repository and needs no build settings to find. */
export function resolveModule(from: string, module: string, paths: ReadonlySet<string>): string | undefined {
  return candidates(from, module)
    .map(normalizePath)
    .find((path) => path !== undefined && paths.has(path));
}
