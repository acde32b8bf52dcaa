import { mkdir, rmdir } from 'node:fs/promises';
import { dirname, relative, resolve } from 'node:path';
import type { Config } from '../../config/config.ts';
import { InputError, messageOf, Refusal } from '../../errors.ts';
import { TrailNames } from '../../trail/names.ts';
import type { Place, Undo, Workshop } from '../../workflows/start.ts';
import { namesIn } from '../checkout.ts';
import { agentIn, type GitFolders, recordAgent } from '../local-state.ts';
import { isMerged } from '../merges/merged.ts';
import { git, type Shell } from '../run.ts';
import { addWorktree, discardWorktree, projectName } from './add.ts';
import { commitOf, gitText, isAncestor } from './ask.ts';
import { fetchBase } from './base.ts';
import { fetchBranches, localBranches, remoteBranches, trackingRef } from './branches.ts';
import { furnish } from './furnish.ts';
import { ensureIgnored, isInside } from './ignored.ts';
import { ensureBranch } from './issue-branch.ts';
import { listWorktrees, type Worktree } from './list.ts';
import { type WorktreeRecord, writeRecord } from './record.ts';
import { inTurn } from './turn.ts';

type Request = Parameters<Workshop['open']>[0];
type Pushed = Parameters<typeof ensureBranch>[3];

/** Where ignored files come from: the main checkout, or the current one if the repository is bare. */
export async function sourceCheckout(shell: Shell): Promise<Shell> {
  const [main] = await listWorktrees(shell);
  const hasFiles = main?.head && main.path !== main.folders.common;
  return {
    cwd: hasFiles ? main.path : await gitText(['rev-parse', '--show-toplevel'], shell),
    env: shell.env,
  };
}

/** The branches and worktrees of a clone, on a freshly fetched base. */
export async function openWorkshop(
  here: Shell,
  remote: string | undefined,
  config: Config,
): Promise<Workshop> {
  const shell = await inTurn(here, () => sourceCheckout(here));
  const listed = await remoteBranches(shell, remote);
  const base = await fetchBase(shell, remote, config, listed);
  const known = await inTurn(shell, () => listWorktrees(shell));
  const branches = [...(await localBranches(shell)).keys(), ...listed.heads.keys()];
  const names = new TrailNames(config.trail);

  async function fetchPushed(branch: string): Promise<Pushed> {
    if (!remote || !listed.heads.has(branch)) return undefined;
    await fetchBranches(shell, remote, [branch]);
    return { remote, commit: await gitText(['rev-parse', '--verify', trackingRef(remote, branch)], shell) };
  }

  function placeAt(folders: GitFolders, record: WorktreeRecord, origin: Place['origin']): Place {
    const inside = { cwd: folders.root, env: shell.env };
    return {
      path: folders.root,
      env: record.env,
      origin,
      isReady: record.isReady,
      notes: [],
      furnish: () => furnish(shell, inside, config.worktrees.copy, record.env),
      markReady: () => writeRecord(folders.own, { ...record, isReady: true }),
      agent: () => agentIn(folders, {}),
    };
  }

  async function create({ number, branch, agent }: Request, pushed: Pushed, undo: Undo[]): Promise<Place> {
    const worktrees = await listWorktrees(shell);
    const path = await freePath(shell, config, worktrees, branch, undo);
    const step = await ensureBranch(shell, branch, base.commit, pushed);
    undo.push(step.undo, () => discardWorktree(shell, path));
    const head = await gitText(['rev-parse', '--verify', `refs/heads/${branch}`], shell);
    const emptyAt = (await isMerged(shell, head, base.commit)) ? head : undefined;
    const { folders, record } = await addWorktree(shell, config.worktrees, path, {
      issue: { number, branch, emptyAt },
    });
    recordAgent(folders, agent);
    return placeAt(folders, record, step.isContinued ? 'continued' : 'new');
  }

  async function reuseOrCreate(request: Request, pushed: Pushed, undo: Undo[]): Promise<Place> {
    const worktrees = await listWorktrees(shell);
    const found =
      worktreeOf(worktrees, request.number) ?? worktrees.find(({ branch }) => branch === request.branch);
    if (!found) return create(request, pushed, undo);
    const { folders, record, agent: previous } = found;
    if (record?.issue?.number !== request.number) {
      throw new Refusal(
        `${request.branch} is checked out in ${found.path}. Work there after "signalbox claim ${request.number}", or switch it to another branch.`,
      );
    }
    if (found.isGone) {
      await git(['worktree', 'remove', '--', found.path], shell);
      return create(request, pushed, undo);
    }
    recordAgent(folders, request.agent);
    if (previous) undo.push(async () => recordAgent(folders, previous));
    return placeAt(folders, record, 'reused');
  }

  return {
    base,
    branchFor: (issue) =>
      worktreeOf(known, issue.number)?.record?.issue?.branch ??
      branches.find((name) => name === names.branchOf(issue)) ??
      branches.find((name) => names.isLikelyFor(name, issue)) ??
      names.branchOf(issue),
    async open(request, undo) {
      const pushed = await fetchPushed(request.branch);
      const steps: Undo[] = [];
      const place = await inTurn(shell, () => reuseOrCreate(request, pushed, steps)).finally(() =>
        undo.push(...steps.map((step) => () => inTurn(shell, step))),
      );
      const local = await commitOf(shell, `refs/heads/${request.branch}`);
      if (pushed && local && !(await isAncestor(shell, pushed.commit, local)))
        place.notes.push(`${remote}/${request.branch} has commits that this branch lacks. Pull them.`);
      return place;
    },
  };
}

function worktreeOf(worktrees: readonly Worktree[], number: number): Worktree | undefined {
  return worktrees.find(({ record }) => record?.issue?.number === number);
}

async function freePath(
  shell: Shell,
  config: Config,
  worktrees: readonly Worktree[],
  branch: string,
  undo: Undo[],
): Promise<string> {
  const folder = config.worktrees.folder.replaceAll('{repo}', () => projectName(worktrees));
  const path = resolve(worktrees[0]?.path ?? shell.cwd, folder, branch.replaceAll('/', '-'));
  if ((await namesIn(path)).length > 0 || worktrees.some((worktree) => worktree.path === path))
    throw new InputError(`${path} is in the way. Move it, or change worktrees.folder.`);
  const firstMade = await mkdir(dirname(path), { recursive: true }).catch((error) => {
    throw new InputError(`The folder for worktrees could not be made: ${messageOf(error)}`);
  });
  undo.push(async () => {
    for (let made = dirname(path); firstMade && isInside(firstMade, made); made = dirname(made))
      await rmdir(made).catch(() => {});
  });
  if (isInside(shell.cwd, path)) await ensureIgnored(shell, relative(shell.cwd, path));
  return path;
}
