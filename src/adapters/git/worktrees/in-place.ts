import type { Config } from '../../../core/config/config.ts';
import { TrailNames } from '../../../core/trail/names.ts';
import type { Worktrees } from '../../../usecases/worktrees/start.ts';
import { fetchBase } from '../plumbing/base.ts';
import { remoteBranches } from '../plumbing/branches.ts';
import type { Shell } from '../plumbing/run.ts';

/** For a clone whose git folder is read-only: the work goes on in this checkout, which is left as it is. */
export async function inPlace(shell: Shell, remote: string | undefined, config: Config): Promise<Worktrees> {
  const listed = await remoteBranches(shell, remote);
  const names = new TrailNames(config.trail);
  return {
    base: await fetchBase(shell, remote, config, listed),
    branchFor: (issue, recorded) =>
      [...listed.heads.keys()].find((name) => name === recorded) ??
      [...listed.heads.keys()].find((name) => names.isLikelyFor(name, issue)) ??
      names.branchOf(issue),
    open: async ({ branch }) => ({
      path: shell.cwd,
      env: {},
      origin: 'none',
      isReady: true,
      notes: listed.heads.has(branch)
        ? [`Earlier work is on ${remote}/${branch}, and not in this checkout.`]
        : [],
      populate: async () => [],
      markReady: () => {},
      agent: () => undefined,
    }),
  };
}
