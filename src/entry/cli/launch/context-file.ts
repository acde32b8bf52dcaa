import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { findGitFolders } from '../../../adapters/git/plumbing/local-state.ts';
import { workInCheckout } from '../../../adapters/git/work-files.ts';
import { DEFAULT_BUDGET, fitContext } from '../../../core/context/fit.ts';
import { readContext } from '../../../usecases/context/context.ts';
import type { ContextFile, Started } from '../../../usecases/worktrees/start.ts';
import type { Clone } from './clone.ts';
import { startedLines } from './started.ts';

/** The file goes in the worktree's git folder, where it cannot be committed and goes when the worktree does. */
export async function writeContextFile(
  { session, shell }: Clone,
  started: Started,
  base: string,
  budget = DEFAULT_BUDGET,
): Promise<ContextFile> {
  const { job, worktree } = started;
  const parts = await readContext(
    {
      sources: await session.sources(),
      access: session,
      openWork: () => workInCheckout({ cwd: worktree.path, env: shell.env }, base),
    },
    job.claim.number,
  );
  const { markdown } = await fitContext(parts, budget, startedLines(started, 'untitled').join('\n'));
  const path = join(findGitFolders(worktree.path)?.own ?? worktree.path, 'signalbox', 'context.md');
  await mkdir(dirname(path), { recursive: true });
  await writeFile(path, `${markdown}\n`);
  return { markdown, path };
}
