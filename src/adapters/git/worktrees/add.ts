import { existsSync } from 'node:fs';
import { realpath } from 'node:fs/promises';
import { basename } from 'node:path';
import type { WorktreeConfig } from '../../../core/worktrees/settings.ts';
import { chooseSlot } from '../../../core/worktrees/slot.ts';
import { RemoteError } from '../../../lib/errors.ts';
import { listWorktrees, type Worktree } from '../plumbing/list-worktrees.ts';
import { findGitFolders, type GitFolders } from '../plumbing/local-state.ts';
import { git, type Shell } from '../plumbing/run.ts';
import { type WorktreeRecord, writeRecord } from '../plumbing/worktree-record.ts';
import { isPortFree } from './free-port.ts';
import { copyGitHooks } from './git-hooks.ts';

export function projectName(worktrees: readonly Worktree[]): string {
  return basename(worktrees[0]?.path ?? '').replace(/\.git$/, '') || 'repository';
}

/** Adds a worktree with a slot of its own. Call it under `withCloneLock`, or two may get one slot. */
export async function addWorktree(
  shell: Shell,
  config: WorktreeConfig,
  path: string,
  content: { issue: NonNullable<WorktreeRecord['issue']> } | { commit: string },
): Promise<{ folders: GitFolders; record: WorktreeRecord }> {
  const issue = 'issue' in content ? content.issue : undefined;
  const worktrees = await listWorktrees(shell);
  const slot = await chooseSlot(
    config,
    { project: projectName(worktrees), label: String(issue?.number ?? `integration_${process.pid}`) },
    worktrees.flatMap(({ record }) => record ?? []),
    isPortFree,
  );
  const target =
    'issue' in content ? ['--', path, content.issue.branch] : ['--detach', '--', path, content.commit];
  await git(['worktree', 'add', '--quiet', ...target], shell);
  const folders = findGitFolders(await realpath(path));
  if (!folders) throw new RemoteError(`git made no worktree at ${path}.`);
  if (issue && config.copiesGitHooks && worktrees[0])
    await copyGitHooks(worktrees[0].path, { cwd: folders.root, env: shell.env });
  const record = { ...slot, issue, isReady: false };
  writeRecord(folders.own, record);
  return { folders, record };
}

/** With all that is in it. Only for one that this run added, and that git may have left half made. */
export async function discardWorktree(shell: Shell, path: string): Promise<void> {
  try {
    await git(['worktree', 'remove', '--force', '--force', '--', path], shell);
  } catch (error) {
    if (existsSync(`${path}/.git`)) throw error;
  }
}
