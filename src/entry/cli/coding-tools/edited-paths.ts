import type { Fields } from './coding-tool.ts';

const PATCH_HEADER = /^[ \t]*\*\*\* (?:(?:Add|Update|Delete) File|Move to): (.+)$/gm;

/** In any tool's spelling, since some send their own arguments under Claude Code's tool names. */
export function namedPaths({ file_path, notebook_path, filePath, path }: Fields): string[] {
  return textsAmong(file_path, notebook_path, filePath, path);
}

/** The files of an `apply_patch` call, with both ends of a move. */
export function patchedPaths(...patches: unknown[]): string[] {
  return textsAmong(...patches).flatMap((patch) =>
    [...patch.matchAll(PATCH_HEADER)].map(([, path = '']) => path.trim()),
  );
}

/** From a list of paths, or of edits that each name one. */
export function listedPaths(list: unknown): string[] {
  return Array.isArray(list) ? list.flatMap((item) => [...textsAmong(item), ...namedPaths(item ?? {})]) : [];
}

export function textsAmong(...values: unknown[]): string[] {
  return values.filter((value): value is string => typeof value === 'string' && value !== '');
}
