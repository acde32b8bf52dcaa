import { unique } from '../collections.ts';
import { resolveImport } from './resolve.ts';
import type { Import, Source } from './types.ts';

const MAX_IMPORTS_FOLLOWED = 500;

/** The repository's files that an import leads to. In `from a import b` and `use a::b`, `b` may be a module. */
export function importTargets(
  { path, language }: Source,
  imported: Import,
  paths: ReadonlySet<string>,
): string[] {
  const { specifier, bindings } = imported;
  const separator = language === 'rust' ? '::' : specifier.endsWith('.') ? '' : '.';
  const own = resolveImport(path, specifier, paths);
  if ((language !== 'python' && language !== 'rust') || bindings.length === 0) return own;
  return unique(
    bindings.flatMap(({ name }) => {
      const inner = name === '*' ? [] : resolveImport(path, specifier + separator + name, paths);
      return inner.length > 0 ? inner : own;
    }),
  );
}

/** Settles `Import.isUsed` with the file that the import leads to: the source must use a name that it offers. */
export function isImportUsed(source: Source, imported: Import, target: Source): boolean | undefined {
  if (imported.isUsed !== undefined || imported.kind === 'side-effect') return imported.isUsed;
  if (!source.structure || !target.structure) return undefined;
  const { uses, declarations } = source.structure;
  const bound = new Set(
    imported.kind === 'named' && source.language === 'rust' ? imported.bindings.map(({ name }) => name) : [],
  );
  const offered =
    bound.size > 0
      ? target.structure.declarations.filter(({ owner }) => owner && bound.has(owner)).map(({ name }) => name)
      : [...target.structure.exports.names];
  // A C file defines what its header declares.
  const defined = new Set(source.language === 'c' ? declarations.map(({ name }) => name) : []);
  if (offered.some((name) => uses.has(name) || defined.has(name))) return true;
  return target.structure.exports.wildcards.length > 0 ? undefined : false;
}

/** The files that a source's imports lead to, each once. */
export function importedFiles(
  source: Source,
  paths: ReadonlySet<string>,
  isWanted: (imported: Import) => boolean = () => true,
): string[] {
  const imports = source.structure?.imports.filter(isWanted) ?? [];
  return unique(
    imports.slice(0, MAX_IMPORTS_FOLLOWED).flatMap((imported) => importTargets(source, imported, paths)),
  );
}
