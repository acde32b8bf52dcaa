import { unique } from '../../../lib/collections.ts';
import type { Shell } from '../plumbing/run.ts';
import { askGit } from '../plumbing/run.ts';

/** Merges two commits in the object store alone: no checkout or index is touched. */
export async function mergeTree(
  shell: Shell,
  one: string,
  other: string,
): Promise<{ tree: string } | { conflicts: string[] }> {
  const args = ['merge-tree', '--write-tree', '--name-only', '--no-messages', '-z', one, other];
  const { isYes, output } = await askGit(args, shell);
  const [tree = '', ...paths] = output.split('\0').filter(Boolean);
  return isYes ? { tree: tree.trim() } : { conflicts: unique(paths) };
}

export async function mergeBase(shell: Shell, one: string, other: string): Promise<string | undefined> {
  return (await askGit(['merge-base', one, other], shell)).output.trim() || undefined;
}
