import { mergeBase } from '../git/history.ts';
import { exportCommit } from '../git/mirror.ts';
import { NO_COMMIT } from '../git/objects.ts';
import {
  branchRef,
  branchTip,
  findCommit,
  isValidRef,
  openPulls,
  openPullsFrom,
  requireCommit,
} from '../git/refs.ts';
import { pushJson } from '../json/pushes.ts';
import { unprocessable } from '../state/errors.ts';
import type { Commit, Repo } from '../state/model.ts';
import type { Act } from '../state/world.ts';
import { announce, announceIssue, touch } from './announce.ts';
import { type FileChanges, newCommit, withChanges } from './commits.ts';
import { closeIssue } from './issues.ts';

export interface PushOptions {
  branch?: string;
  message?: string;
  /** Where a new branch starts. Default: the default branch. */
  from?: string;
  /** Squashes the branch's files and the changes into one new commit on its merge base. */
  force?: boolean;
  /** Commits with git under this account's e-mail address, so the commit is not signed. */
  author?: string;
  /** Makes it a merge of this branch. The changes are all that the merge brings. */
  merges?: string;
}

/** Without `after`, the ref is gone. Only branches and tags have webhooks. */
export function refMoved(act: Act, repo: Repo, ref: string, after: Commit | undefined): void {
  const before = repo.refs.get(ref);
  if (after) repo.refs.set(ref, after);
  else repo.refs.delete(ref);
  const [, kind, name] = /^refs\/(heads|tags)\/(.+)/.exec(ref) ?? [];
  if (!kind || !name) return;
  const subject = { ref: name, ref_type: kind === 'heads' ? 'branch' : 'tag', pusher_type: 'user' };
  if (!before)
    announce(act, repo, 'create', { ...subject, master_branch: repo.defaultBranch, description: null });
  if (!after) announce(act, repo, 'delete', subject);
  announce(act, repo, 'push', pushJson(act, repo, ref, before, after));
  if (kind === 'heads' && !after) closePulls(act, repo, name);
  if (kind === 'heads' && before && after) synchronizePulls(act, repo, name, after);
}

/** All or nothing. `before` is the SHA that the ref must have, all zeros if it must not exist. */
export function swapRefs(
  act: Act,
  repo: Repo,
  swaps: { ref: string; before?: string; after: Commit | undefined }[],
): boolean {
  const { bare, refs } = repo;
  if (bare) {
    for (const { after } of swaps) if (after) exportCommit(bare, after);
    if (!bare.swap(swaps.map((swap) => ({ ...swap, after: swap.after?.sha ?? NO_COMMIT })))) return false;
  } else if (swaps.some(({ ref, before }) => before && before !== (refs.get(ref)?.sha ?? NO_COMMIT))) {
    return false;
  }
  for (const { ref, after } of swaps) refMoved(act, repo, ref, after);
  return true;
}

export function setRef(act: Act, repo: Repo, ref: string, after: Commit | undefined): void {
  if (!swapRefs(act, repo, [{ ref, after }])) throw unprocessable('Reference update failed');
}

export function createRef(act: Act, repo: Repo, ref: string, commit: Commit): void {
  if (!/^refs\/.+\/./.test(ref) || !isValidRef(ref)) throw unprocessable(`${ref} is not a valid ref name.`);
  if (repo.refs.has(ref)) throw unprocessable('Reference already exists');
  // `feature` and `feature/1` cannot both exist.
  if ([...repo.refs.keys()].some((other) => other.startsWith(`${ref}/`) || ref.startsWith(`${other}/`))) {
    throw unprocessable('Reference update failed');
  }
  if (!swapRefs(act, repo, [{ ref, before: NO_COMMIT, after: commit }]))
    throw unprocessable('Reference already exists');
}

export function moveBranch(act: Act, repo: Repo, branch: string, after: Commit): void {
  setRef(act, repo, branchRef(branch), after);
}

function synchronizePulls(act: Act, repo: Repo, branch: string, after: Commit): void {
  for (const issue of openPullsFrom(repo, branch)) {
    const { pull } = issue;
    const before = pull.head.sha;
    pull.head = after;
    pull.base = branchTip(issue.repo, pull.baseRef) ?? pull.base;
    touch(act, issue);
    announceIssue(act, issue, 'synchronize', { before, after: after.sha });
  }
}

export function push(act: Act, repo: Repo, changes: FileChanges, options: PushOptions = {}): Commit {
  const { branch = repo.defaultBranch, message = 'Update files', force } = options;
  const from = options.from ?? openPullsFrom(repo, branch)[0]?.pull.baseRef ?? 'HEAD';
  const start = findCommit(repo.parent ?? repo, from) ?? requireCommit(repo, from);
  const tip = branchTip(repo, branch);
  const parent = tip && force ? mergeBase(start, tip) : (tip ?? start);
  const commit = newCommit(act, repo, withChanges(tip ?? start, changes), message, parent, {
    author: options.author ? act.world.account(options.author) : act.actor,
    isSignedByGitHub: act.actor.type === 'Bot' && !options.author,
    ...(options.merges && { parents: [parent, requireCommit(repo, options.merges)] }),
  });
  if (tip) moveBranch(act, repo, branch, commit);
  else createRef(act, repo, branchRef(branch), commit);
  return commit;
}

export function deleteRef(act: Act, repo: Repo, ref: string): void {
  if (!repo.refs.has(ref)) throw unprocessable('Reference does not exist');
  if (ref === branchRef(repo.defaultBranch)) throw unprocessable('Cannot delete the default branch');
  setRef(act, repo, ref, undefined);
}

export function deleteBranch(act: Act, repo: Repo, branch: string): void {
  deleteRef(act, repo, branchRef(branch));
}

/** Closes the open pull requests from the branch, and those into it. */
function closePulls(act: Act, repo: Repo, branch: string): void {
  const into = openPulls(repo).filter(({ pull }) => pull.baseRef === branch);
  for (const issue of [...openPullsFrom(repo, branch), ...into]) closeIssue(act, issue);
}
