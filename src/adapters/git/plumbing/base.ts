import type { Config } from '../../../core/config/config.ts';
import { InputError } from '../../../lib/errors.ts';
import {
  fetchBranches,
  localBranches,
  type RemoteBranches,
  remoteBranches,
  trackingRef,
} from './branches.ts';
import type { Shell } from './run.ts';
import { askGit, commitOf, commonFolder } from './run.ts';

export const USUAL_NAMES = ['main', 'master', 'trunk'];

/** The first integration branch that exists, else the default branch, as the remote has it now. */
export async function fetchBase(
  shell: Shell,
  remote: string | undefined,
  config: Config,
  listed?: RemoteBranches,
): Promise<{ branch: string; commit: string }> {
  const { heads, defaultBranch = '' } = listed ?? (await remoteBranches(shell, remote));
  const preferred = config.trail.integrationBranches;
  const branch = [...preferred, defaultBranch, ...USUAL_NAMES].find((name) => heads.has(name));
  if (remote && branch) {
    await fetchBranches(shell, remote, [branch]);
    const commit = await commitOf(shell, trackingRef(remote, branch));
    if (commit) return { branch, commit };
  }

  const local = await localBranches(shell);
  for (const name of [...preferred, ...USUAL_NAMES, await mainCheckoutBranch(shell)]) {
    const commit = local.get(name);
    if (commit) return { branch: name, commit };
  }
  throw new InputError(
    'There is no base branch. Make a first commit, or name the branch under trail.integration_branches.',
  );
}

async function mainCheckoutBranch(shell: Shell): Promise<string> {
  const args = ['--git-dir', await commonFolder(shell), 'symbolic-ref', '--quiet', 'HEAD'];
  return (await askGit(args, shell)).output.trim().replace('refs/heads/', '');
}
