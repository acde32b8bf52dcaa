import { InputError } from '../../../lib/errors.ts';
import type { Heads } from '../plumbing/branches.ts';
import { listWorktrees } from '../plumbing/list-worktrees.ts';
import { commitOf, git, gitText, outputOf, type Shell } from '../plumbing/run.ts';

/** As the newest entry of a branch's reflog, it shows that nobody has moved the branch since it was built. */
const BUILT = 'signalbox integrate';

/** Checks that the branch is ours to write, and returns the means to write it. */
export async function reserveBranch(
  shell: Shell,
  name: string,
  pushed: Heads,
): Promise<(commit: string) => Promise<void>> {
  if ((await outputOf('git', ['check-ref-format', '--branch', name], shell)) !== name)
    throw new InputError(`"${name}" cannot be the name of a branch.`);
  const ref = `refs/heads/${name}`;
  const previous = await commitOf(shell, ref);
  const lastMove = ['log', '--walk-reflogs', '-1', '--no-show-signature', '--format=%H %gs', ref, '--'];
  const isTaken = previous ? (await gitText(lastMove, shell)) !== `${previous} ${BUILT}` : pushed.has(name);
  if (isTaken)
    throw new InputError(`The branch ${name} exists, and is not as integrate left it. Choose another name.`);
  const user = (await listWorktrees(shell)).find(({ branch }) => branch === name);
  if (user)
    throw new InputError(
      `${name} is checked out in ${user.path}. Switch away from it, or choose another name.`,
    );
  return async (commit) => {
    await git(['update-ref', '--create-reflog', '-m', BUILT, ref, commit, previous ?? ''], shell);
  };
}
