import { Backlog } from '../backlog/backlog.ts';
import type { Snapshot } from '../backlog/issue.ts';
import { Taxonomy } from '../backlog/taxonomy.ts';
import { STATUS } from '../config/config.ts';
import type { Sources } from './read-snapshot.ts';

/** Finds the blocked labels that only stand for dependencies. */
export async function withMirroredBlocks({ config }: Sources, snapshot: Snapshot): Promise<Snapshot> {
  const backlog = new Backlog(snapshot, new Taxonomy(config));
  const mirrored = backlog.open.filter(
    (issue) => backlog.hasStatus(issue, STATUS.blocked) && backlog.hasOwnBlockers(issue.ref),
  );
  return { ...snapshot, mirroredBlocks: new Set(mirrored.map(({ ref }) => ref)) };
}
