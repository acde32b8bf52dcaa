import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { DEFAULT_BUDGET, fitContext } from '../../context/fit.ts';
import { findGitFolders } from '../../git/local-state.ts';
import { workInCheckout } from '../../git/work-files.ts';
import { readContext } from '../../workflows/context.ts';
import type { Briefing, Started } from '../../workflows/start.ts';
import type { Clone } from './clone.ts';
import { startedLines } from './started.ts';

/** The file goes in the worktree's git folder, where it cannot be committed and goes when the worktree does. */
export async function writeBriefing(
  { desk, shell }: Clone,
  started: Started,
  base: string,
  budget = DEFAULT_BUDGET,
): Promise<Briefing> {
  const { job, place } = started;
  const parts = await readContext(
    {
      sources: await desk.sources(),
      access: desk,
      openWork: () => workInCheckout({ cwd: place.path, env: shell.env }, base),
    },
    job.claim.number,
  );
  const { markdown } = await fitContext(parts, budget, startedLines(started, 'untitled').join('\n'));
  const path = join(findGitFolders(place.path)?.own ?? place.path, 'signalbox', 'context.md');
  await mkdir(dirname(path), { recursive: true });
  await writeFile(path, `${markdown}\n`);
  return { markdown, path };
}
