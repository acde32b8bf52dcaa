import { localRef } from '../../../core/tracker/ref.ts';
import { isTied } from '../../../core/trail/branch-name.ts';
import { TrailNames } from '../../../core/trail/names.ts';
import { withPulls } from '../../../core/trail/pull.ts';
import { InputError, Refusal } from '../../../lib/errors.ts';
import type { Sources } from '../../../usecases/backlog/read-snapshot.ts';
import { readClaims } from '../../../usecases/claims/claims.ts';
import { findGitFolders } from '../../git/plumbing/local-state.ts';
import { readRecord } from '../../git/plumbing/worktree-record.ts';
import type { Invocation } from '../invocation.ts';
import type { LocalSession } from '../session.ts';

/** The issue that `start` made this worktree for, while it is still on that branch. */
export function startedFor({ cwd }: Invocation, name: string | undefined): number | undefined {
  const folders = findGitFolders(cwd);
  const issue = folders && readRecord(folders.own)?.issue;
  return issue?.branch === name ? issue?.number : undefined;
}

/** The issue that the checked-out branch is tied to. The issues are asked only when git cannot tell. */
export async function issueOfBranch(
  invocation: Invocation,
  session: LocalSession,
  name: string | undefined,
  openSources?: () => Promise<Sources>,
): Promise<number | undefined> {
  const branch = new TrailNames(session.config.trail).readBranch(name ?? '');
  const started = startedFor(invocation, name);
  if (started || !branch) return started;
  const { number } = branch;
  if (isTied(branch, {})) return number;
  const claim = (await readClaims(session)).find((each) => each.number === number);
  if (isTied(branch, { claim })) return number;

  if (!openSources) return undefined;
  const { source, tracker } = await openSources();
  const ref = localRef(number);
  const issue = (await source.lookUp([ref])).get(ref);
  if (typeof issue !== 'object' || issue.isPull) return undefined;
  const pulls = (await tracker?.pulls.list())?.filter((pull) => !pull.isFork && pull.branch === name) ?? [];
  return isTied(branch, withPulls({ titles: [issue.title] }, pulls, source.home, ref)) ? number : undefined;
}

/** For a command that only reads: where no claim says which issue, the branch's name may. */
export async function orLikely(claimed: Promise<number>, likely: number | undefined): Promise<number> {
  try {
    return await claimed;
  } catch (error) {
    if (likely && (error instanceof InputError || error instanceof Refusal)) return likely;
    throw error;
  }
}
