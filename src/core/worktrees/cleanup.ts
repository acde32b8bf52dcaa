export interface WorktreeFacts {
  /** `start` made it. */
  isOurs: boolean;
  isLocked: boolean;
  isCurrent: boolean;
  isGone: boolean;
  checkedOut: 'its_branch' | 'another_branch' | 'no_branch';
  hasChanges: boolean;
  work: 'none' | 'merged' | 'unmerged' | 'unpushed';
  isClaimed: boolean;
}

export const REASONS = {
  merged: 'its work is in the base',
  unused: 'it has no commits and no live claim',
  gone: 'its folder is gone',
  foreign: 'signalbox start did not make it',
  locked: 'it is locked',
  current: 'it is the current directory',
  detached: 'it is on no branch',
  switched: 'it is on another branch than it was made for',
  uncommitted: 'it has uncommitted or untracked files',
  unpushed: 'it has unpushed commits that are not in the base',
  unmerged: 'it has commits that are not in the base',
  claimed: 'it has no commits yet, and its claim is live',
  failed: 'git could not read or remove it',
} as const;

export interface CleanupDecision {
  reason: keyof typeof REASONS;
  removesWorktree: boolean;
  removesBranch: boolean;
}

export function keep(reason: CleanupDecision['reason']): CleanupDecision {
  return { reason, removesWorktree: false, removesBranch: false };
}

export function judgeWorktree(facts: WorktreeFacts): CleanupDecision {
  const { work, checkedOut } = facts;
  const isInBase = work === 'none' || work === 'merged';
  if (!facts.isOurs) return keep('foreign');
  if (facts.isLocked) return keep('locked');
  if (facts.isCurrent) return keep('current');
  // Even with the folder gone, a detached HEAD may be all that holds its commits.
  if (checkedOut === 'no_branch' && !(facts.isGone && isInBase)) return keep('detached');
  if (facts.isGone)
    return { reason: 'gone', removesWorktree: true, removesBranch: isInBase && checkedOut === 'its_branch' };
  if (checkedOut === 'another_branch') return keep('switched');
  if (facts.hasChanges) return keep('uncommitted');
  if (!isInBase) return keep(work);
  if (work === 'none' && facts.isClaimed) return keep('claimed');
  return { reason: work === 'none' ? 'unused' : 'merged', removesWorktree: true, removesBranch: true };
}
