import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { WorktreeConfig } from '../../../core/worktrees/settings.ts';
import { withCloneLock } from '../plumbing/clone-lock.ts';
import type { Shell } from '../plumbing/run.ts';
import { addWorktree, discardWorktree } from './add.ts';
import { populate } from './copy-files.ts';
import { sourceCheckout } from './worktrees.ts';

/** Runs `work` in a worktree at this commit, with the copied files, and removes it whatever happens. */
export async function inTemporaryWorktree<Result>(
  shell: Shell,
  config: WorktreeConfig,
  commit: string,
  work: (inside: Shell) => Promise<Result>,
): Promise<Result> {
  const path = await mkdtemp(join(tmpdir(), 'signalbox-integration-'));
  try {
    const { folders, record } = await withCloneLock(shell, () =>
      addWorktree(shell, config, path, { commit }),
    );
    const inside = { cwd: folders.root, env: { ...shell.env, ...record.env } };
    await populate(await sourceCheckout(shell), inside, config.copy, record.env);
    return await work(inside);
  } finally {
    await withCloneLock(shell, () => discardWorktree(shell, path));
    await rm(path, { recursive: true, force: true });
  }
}
