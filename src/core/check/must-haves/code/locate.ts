import { compileGlob, faultIn } from '../../../../lib/globs/globs.ts';
import {
  baseName,
  folderOf,
  isTestPath,
  languageByName,
  withoutExtension,
} from '../../../../lib/source/languages.ts';
import { type Code, isProse } from './code.ts';
import { declaredIn } from './declarations.ts';
import { isAlike, squeezed } from './names.ts';

/** What a plan writes for a part of a path that it cannot know yet. */
const BLANK =
  /\.{3}|…|<[^<>/]*>|\{\w*\}|\[(?:timestamp|date|hash)\]|(?<![a-zA-Z])(?:[XN]{2,}|x{3,}|YYYY[A-Z_-]*[A-Z]|TIMESTAMP)(?![a-zA-Z])|(?<=\d)X+/g;
/** These stand for their folder. */
const FOLDER_FILE = /\/(?:index|mod|__init__)$/;
const COMMON_NAME = /^(?:main|lib|route|page|layout|types|utils|package|readme|config|models|views|\+\w+)$/i;
const MAX_IGNORE_RULES = 500;

export function isOutside(path: string): boolean {
  return /^(?:\/|\.\.\/|~|\$|%\w+%|[A-Za-z]:\/)/.test(path);
}

/** The files that a path means as written: a file, a folder, a glob, or a path with `...` or `XXXX` in it. */
export function filesAt(path: string, { index }: Code): string[] {
  const exact = index.expand(path);
  if (exact.length > 0) return exact;
  const glob = path.replace(/(?<=^|\/)(?:\.{3}|…)(?=\/)/g, '**').replace(BLANK, '*');
  return glob !== path && /\w/.test(withoutExtension(baseName(glob))) ? index.expand(glob) : [];
}

/** The name that a file goes by, whatever its folder, ending and leading number. */
function moduleOf(path: string): { folder: string; name: string } {
  const module = withoutExtension(path).replace(FOLDER_FILE, '');
  const own = baseName(module).replace(/^(?:V?\d+[\d_.-]*|[\da-f]{12})[_-]+(?=[a-z])/i, '');
  const name = COMMON_NAME.test(own) ? `${baseName(folderOf(module).slice(0, -1))} ${own}` : own;
  return { folder: folderOf(module), name };
}

export function isSameKind(planned: string, path: string): boolean {
  const kind = (one: string): string => (languageByName(one) ?? '').replace('typescript', 'javascript');
  return kind(planned) === kind(path);
}

/** Where the change put a file that is not at its planned path. `taken` are the plan's other files. */
export function movedTo(planned: string, code: Code, taken: ReadonlySet<string>): string | undefined {
  const present = code.changes.filter(({ path, isRemoved }) => !isRemoved && !taken.has(path));
  const { folder, name } = moduleOf(planned);
  const others = present.filter(({ path }) => isSameKind(planned, path));
  const isNew = ({ removed, added }: (typeof present)[number]): boolean =>
    removed.length === 0 && (added?.[0]?.line ?? 1) === 1;
  const isTest = (path: string): boolean => /test|spec/i.test(baseName(path));
  const ways = [
    present.filter(({ previousPath }) => previousPath === planned),
    present.filter(
      ({ path }) => path.endsWith(`/${planned}`) || (isOutside(planned) && planned.endsWith(`/${path}`)),
    ),
    others.filter(
      ({ path }) => moduleOf(path).folder === folder && squeezed(moduleOf(path).name) === squeezed(name),
    ),
    others.filter(({ path }) => squeezed(moduleOf(path).name) === squeezed(name)),
    others.filter((change) => {
      const other = moduleOf(change.path);
      return (
        isNew(change) &&
        other.folder === folder &&
        isTest(planned) === isTest(change.path) &&
        isAlike(name, other.name)
      );
    }),
  ];
  return ways.find((found) => found.length === 1)?.[0]?.path ?? declaredElsewhere(planned, code);
}

/** A type that was to have a file of its own may be declared in another. */
function declaredElsewhere(planned: string, code: Code): string | undefined {
  const name = withoutExtension(baseName(planned));
  if (!/^[A-Z]\w+$/.test(name)) return undefined;
  const candidates = code
    .changedWith([[name]])
    .filter((path) => isSameKind(planned, path) && isTestPath(path) === isTestPath(planned));
  return code
    .sources(candidates)
    .find((source) => declaredIn(source).some((one) => one.name === name && one.body !== 'unimplemented'))
    ?.path;
}

/** Git ignores the path. For source code, a rule that this change adds does not count. */
export function isIgnored(path: string, code: Code): boolean {
  const folders = path.split('/').map((_, at, parts) =>
    parts
      .slice(0, at)
      .map((part) => `${part}/`)
      .join(''),
  );
  return folders.some((folder) => {
    const source = code.source(`${folder}.gitignore`);
    if (!source) return false;
    const added = new Set(isProgram(path) ? code.newLines(source).map(({ text }) => text) : []);
    const rules = source.uncommented.split('\n', MAX_IGNORE_RULES).map((line) => line.trim());
    const last = rules.findLast((rule) => {
      const body = rule.replace(/^!/, '').replace(/\/$/, '');
      const glob = body.includes('/') ? body.replace(/^\//, '') : `**/${body}`;
      // Compiling a glob is slow, and most rules spell out something that the path lacks.
      const isLikely = body.split(/\[[^\]]{0,50}\]|\W/).every((part) => path.includes(part));
      if (!body || !isLikely || added.has(rule) || faultIn(glob)) return false;
      return [glob, `${glob}/**`].some((one) =>
        compileGlob(one, { coversFolder: false }).matches(path.slice(folder.length)),
      );
    });
    return last !== undefined && !last.startsWith('!');
  });
}

/** Source code, as against data, settings, styles and documents. */
export function isProgram(path: string): boolean {
  return !isProse(path) && !/^(?:data|config|text|html|s?css|sql|hcl)$/.test(languageByName(path) ?? 'text');
}
