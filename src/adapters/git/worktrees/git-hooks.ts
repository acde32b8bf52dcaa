import { existsSync } from 'node:fs';
import { cp, rm } from 'node:fs/promises';
import { isAbsolute, join, resolve } from 'node:path';
import { gitEntries, outputOf, type Shell } from '../plumbing/run.ts';
import { ignoredAmong, isInside } from './ignored.ts';

/**
 * Git looks for a relative `core.hooksPath` in each worktree, and says nothing if it is missing. Husky keeps
 * ignored files there, so they are copied from the main checkout. Returns the folder if any was copied.
 */
export async function copyGitHooks(main: string, target: Shell): Promise<string | undefined> {
  const folder = await outputOf('git', ['config', '--type=path', 'core.hooksPath'], target);
  if (!folder || isAbsolute(folder) || !isInside(main, join(main, folder))) return undefined;
  // At the top of the checkout, every ignored file would count as a hook.
  if (resolve(main, folder) === main) return undefined;
  if (!existsSync(join(main, folder)) || !existsSync(join(main, '.git'))) return undefined;

  const args = ['ls-files', '-z', '--others', '--ignored', '--exclude-standard', '--', folder];
  const ignored = await gitEntries(args, { cwd: main, env: target.env });
  const missing = ignored.filter((path) => !existsSync(join(target.cwd, path)));
  for (const path of missing) await cp(join(main, path), join(target.cwd, path), { recursive: true });
  // Husky's folder ignores itself, so git can say only now which copies would show as new files.
  const kept = await ignoredAmong(target, missing);
  for (const path of missing.filter((each) => !kept.includes(each)))
    await rm(join(target.cwd, path), { recursive: true });
  return kept.length > 0 ? join(target.cwd, folder) : undefined;
}
