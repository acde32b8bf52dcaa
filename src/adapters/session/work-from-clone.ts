import type { Sources } from '../../usecases/backlog/read-snapshot.ts';
import { type WorkFiles, workOnGitHub } from '../../usecases/context/files.ts';
import { currentBranch } from '../git/plumbing/checkout.ts';
import { isReadOnly } from '../git/plumbing/read-only.ts';
import type { Shell } from '../git/plumbing/run.ts';
import { workInClone } from '../git/work-files.ts';
import type { LocalSession } from './session.ts';

/** The files of an issue's work. A read-only clone cannot fetch a pushed branch, so that is read from GitHub. */
export async function workFromClone(
  shell: Shell,
  { folders, remote }: LocalSession,
  { tracker, config }: Sources,
  isOurs: (branch: string) => boolean,
): Promise<WorkFiles> {
  if (tracker && folders && isReadOnly(folders.common) && !isOurs((await currentBranch(shell)) ?? '')) {
    const branches = await tracker.pulls.listBranches();
    if (branches.some(({ name }) => isOurs(name))) return workOnGitHub(tracker, isOurs);
  }
  return workInClone(shell, remote, config, isOurs);
}
