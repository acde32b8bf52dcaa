import { readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { GitFolders } from './plumbing/local-state.ts';
import { outputOf, type Shell } from './plumbing/run.ts';

const FOLDER = 'refs/signalbox-fetching';
const ABANDONED_AFTER_MS = 60 * 60_000;

/**
 * After a fetch git walks back until it meets a ref, which on the ledger means its whole history. So a ref
 * marks the last commit seen, for that long only. It is removed as a file, because deleting a ref takes a lock
 * that all agents share, and that a killed one would leave behind.
 */
export async function withNegotiationRef(
  shell: Shell,
  { common }: GitFolders,
  commit: string,
  fetch: () => Promise<unknown>,
): Promise<void> {
  const name = crypto.randomUUID();
  const folder = join(common, FOLDER);
  // Where refs are not files, there would be no removing it.
  const hasRefFiles = !(await stat(join(common, 'reftable')).catch(() => undefined));
  if (hasRefFiles)
    await outputOf(
      'git',
      ['-c', 'core.logAllRefUpdates=false', 'update-ref', `${FOLDER}/${name}`, commit],
      shell,
    );
  try {
    await fetch();
  } finally {
    for (const each of await readdir(folder).catch(() => [])) {
      const madeAt = (await stat(join(folder, each)).catch(() => undefined))?.mtimeMs ?? 0;
      if (each === name || Date.now() - madeAt > ABANDONED_AFTER_MS)
        await rm(join(folder, each), { force: true });
    }
  }
}
