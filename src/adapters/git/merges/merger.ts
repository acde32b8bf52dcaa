import type { Config } from '../../../core/config/config.ts';
import type { Candidate } from '../../../core/worktrees/merge-order.ts';
import { unique } from '../../../lib/collections.ts';
import { InputError } from '../../../lib/errors.ts';
import type { Merger } from '../../../usecases/worktrees/integrate.ts';
import { fetchBase } from '../plumbing/base.ts';
import { fetchBranches, localBranches, remoteBranches, trackingRef } from '../plumbing/branches.ts';
import { commitOf, gitText, isAncestor, outputOf, type Shell } from '../plumbing/run.ts';
import { reserveBranch } from './integration-branch.ts';
import { mergeBase, mergeTree } from './merge-tree.ts';
import { isMerged } from './merged.ts';

const STAND_IN_IDENTITY = {
  GIT_AUTHOR_NAME: 'Signalbox',
  GIT_AUTHOR_EMAIL: 'signalbox@localhost',
  GIT_COMMITTER_NAME: 'Signalbox',
  GIT_COMMITTER_EMAIL: 'signalbox@localhost',
};

/** `shell.cwd` is the top of a checkout, since git names conflicting files from there. */
export async function openMerger(
  shell: Shell,
  remote: string | undefined,
  config: Config,
  baseName: string | undefined,
): Promise<Merger> {
  const listed = await remoteBranches(shell, remote);
  const local = await localBranches(shell);
  const hasIdentity = await outputOf('git', ['var', 'GIT_COMMITTER_IDENT'], shell);
  const author = { cwd: shell.cwd, env: hasIdentity ? shell.env : { ...shell.env, ...STAND_IN_IDENTITY } };

  async function fetch(names: readonly string[]): Promise<void> {
    if (!remote) return;
    const bare = names.map((name) => (name.startsWith(`${remote}/`) ? name.slice(remote.length + 1) : name));
    await fetchBranches(
      shell,
      remote,
      unique([...names, ...bare]).filter((name) => listed.heads.has(name)),
    );
  }

  async function pushedCommit(name: string): Promise<string | undefined> {
    return remote && listed.heads.has(name) ? commitOf(shell, trackingRef(remote, name)) : undefined;
  }

  async function anyCommit(name: string): Promise<string> {
    const commit = await commitOf(shell, name);
    if (!commit) throw new InputError(`There is no branch or commit "${name}". Check the name.`);
    return commit;
  }

  if (baseName !== undefined) await fetch([baseName]);
  const base =
    baseName === undefined
      ? await fetchBase(shell, remote, config, listed)
      : { branch: baseName, commit: (await pushedCommit(baseName)) ?? (await anyCommit(baseName)) };

  async function read(name: string): ReturnType<Merger['read']> {
    const [own, pushed] = [local.get(name), await pushedCommit(name)];
    const isBehind = own && pushed && (await isAncestor(shell, own, pushed));
    const commit = (isBehind ? pushed : (own ?? pushed)) ?? (await anyCommit(name));
    return {
      name,
      commit,
      ahead: Number(await gitText(['rev-list', '--count', `${base.commit}..${commit}`], shell)),
      isRelated: !!(await mergeBase(shell, base.commit, commit)),
      hasDiverged: !!pushed && !(await isAncestor(shell, pushed, commit)),
    };
  }

  return {
    base,
    branches: unique([...local.keys(), ...listed.heads.keys()]),
    fetch,
    read,
    isMerged: ({ commit }: Candidate) => isMerged(shell, commit, base.commit),
    reserve: (name) => reserveBranch(shell, name, listed.heads),
    async conflictsBetween(one, other) {
      const result = await mergeTree(shell, one, other);
      return 'conflicts' in result ? result.conflicts : undefined;
    },
    async merge(into, commit, name) {
      if (await isAncestor(shell, commit, into)) return { commit: into };
      const result = await mergeTree(shell, into, commit);
      if ('conflicts' in result) return result;
      const args = ['commit-tree', result.tree, '-p', into, '-p', commit];
      return { commit: await gitText(args, author, `Merge branch '${name}'\n`) };
    },
  };
}
