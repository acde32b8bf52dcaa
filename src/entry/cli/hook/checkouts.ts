import { lstatSync, readlinkSync, realpathSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import {
  agentIn,
  findGitFolders,
  type GitFolders,
  readLedgerCopy,
} from '../../../adapters/git/plumbing/local-state.ts';
import type { Shell } from '../../../adapters/git/plumbing/run.ts';
import { type Claim, isClaimedBy, isLive } from '../../../core/claims/claim.ts';

/** A worktree that has a copy of the ledger. */
export interface Checkout {
  folders: GitFolders;
  liveClaims: Claim[];
  readAt: number;
  /** Who is at work, if anyone has said. */
  agent: string | undefined;
}

export interface GuardedFile {
  checkout: Checkout;
  /** From the top of the worktree. */
  path: string;
}

export function checkoutAround(folder: string, shell: Shell): Checkout | undefined {
  const folders = findGitFolders(folder);
  const copy = folders && readLedgerCopy(folders);
  if (!copy) return undefined;
  const liveClaims = copy.claims.filter((claim) => isLive(claim, Date.now()));
  return { folders, liveClaims, readAt: copy.readAt, agent: agentAtWork(folders, liveClaims, shell) };
}

/** A lock may name a file by a link or by where the link leads, so both count. */
export function guardedFilesAt(file: string, shell: Shell): GuardedFile[] {
  return [...new Set([followLinks(file), file])].flatMap((each) => {
    const checkout = checkoutAround(dirname(each), shell);
    const path = checkout && relative(checkout.folders.root, each).replaceAll(sep, '/');
    return checkout && path && !path.startsWith('.git/') ? [{ checkout, path }] : [];
  });
}

/**
 * An agent that reaches into another's worktree stays itself. But an editor that was opened in the main
 * checkout, and has no claim there, works as the agent of the worktree that `start` gave it.
 */
function agentAtWork(target: GitFolders, liveClaims: Claim[], { cwd, env }: Shell): string | undefined {
  const home = findGitFolders(cwd);
  const visitor = agentIn(home, env);
  const isSettled = home?.own !== home?.common || liveClaims.some((claim) => isClaimedBy(claim, visitor));
  return visitor && isSettled ? visitor : agentIn(target, env);
}

/** The file, its folders and a link's target need not exist yet. */
function followLinks(path: string): string {
  try {
    return realpathSync.native(path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT' || path === dirname(path)) return path;
    const folder = followLinks(dirname(path));
    const isLink = lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
    return isLink ? followLinks(resolve(folder, readlinkSync(path))) : join(folder, basename(path));
  }
}
