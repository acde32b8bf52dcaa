import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { GitFolders } from '../../../adapters/git/plumbing/local-state.ts';

/** What the commit would change, with both ends of each rename. */
export function stagedFiles({ root, own }: GitFolders, env: NodeJS.ProcessEnv): string[] {
  const differingFrom = (...commit: string[]): string[] => {
    const args = ['diff', '--cached', '--name-only', '--no-renames', '-z', ...commit, '--'];
    // Not through git/run.ts, which loads a library.
    const listed = execFileSync('git', args, { cwd: root, env, stdio: 'pipe', maxBuffer: Infinity });
    return listed.toString().split('\0').filter(Boolean);
  };
  const staged = differingFrom();
  if (!existsSync(join(own, 'MERGE_HEAD'))) return staged;
  // What a merge brings in unchanged is not this agent's edit.
  const notTheirs = new Set(differingFrom('MERGE_HEAD'));
  return staged.filter((path) => notTheirs.has(path));
}
