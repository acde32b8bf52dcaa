import { hasOnlyMerged, isSameDiff } from '../../core/check/facts/kind.ts';
import type { Config } from '../../core/config/config.ts';
import type { Pull } from '../../core/trail/pull.ts';
import type { CheckInput } from './input.ts';

/** The configuration comes from the default branch, so nobody joins this list by naming a branch. */
export function isFromLongLivedBranch(
  { isFork, branch }: Pull,
  config: Config,
  defaultBranch: string,
): boolean {
  const branches = [defaultBranch, ...config.trail.integrationBranches, ...config.check.longLivedBranches];
  return !isFork && branches.includes(branch);
}

/** Whether it only carries over what was accepted on another branch. */
export async function isPromotion({ code, config, proposal, delta, remote }: CheckInput): Promise<boolean> {
  if (!remote) return false;
  const { defaultBranch } = remote.pulls;
  const pulls = await remote.pulls.list();
  // A checkout can be ahead of its pull request.
  const pull = pulls.find(({ number, head }) => number === proposal.number && head === delta.head);
  if (!pull) return false;
  if (isFromLongLivedBranch(pull, config, defaultBranch)) return true;

  const tip = (await remote.pulls.listBranches()).find(({ name }) => name === defaultBranch)?.head;
  const onDefault =
    tip && pull.baseBranch !== defaultBranch ? await code.mergeBase(tip, delta.head) : undefined;
  if (onDefault === delta.head) return true;
  if (onDefault && delta.commits.some(({ sha }) => sha === onDefault)) {
    const brought = await code.diff(delta.base, onDefault);
    if (brought && delta.unlistedChanges === 0 && isSameDiff(delta.changes, brought)) return true;
  }

  // Protection alone proves nothing, since a rule such as `release/*` covers a name that anyone can choose.
  const isMergedInto = pulls.some(
    ({ state, baseBranch }) => state === 'merged' && baseBranch === pull.branch,
  );
  if (pull.isFork || !isMergedInto || !(await remote.pulls.isProtected(pull.branch))) return false;
  const merged = await remote.pulls.listMergeCommits(pull.branch);
  return hasOnlyMerged(delta, merged, onDefault);
}
