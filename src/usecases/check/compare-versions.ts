import type { Source } from '../../lib/source/types.ts';
import { readSources } from '../source/read-sources.ts';
import type { CheckInput, ReadFact } from './input.ts';

const MAX_FILES = 40;

interface Comparison {
  paths: string[];
  /** The commit to compare the head with. */
  since: string;
  isAlike(before: Source, after: Source): boolean;
}

/** Those of the files that are alike at both commits. None if they are too many to read. */
export async function filesAlike(
  { code, delta }: CheckInput,
  fact: ReadFact,
  { paths, since, isAlike }: Comparison,
): Promise<string[]> {
  if (paths.length === 0 || paths.length > MAX_FILES) return [];
  const parse = await fact('parser');
  const readAt = async (commit: string, wanted: string[]): Promise<ReadonlyMap<string, Source>> =>
    (await readSources({ read: (some) => code.readFiles(some, commit), parse }, () => wanted)).sources;
  const before = await readAt(since, paths);
  const after = await readAt(delta.head, [...before.keys()]);
  return paths.filter((path) => {
    const [old, now] = [before.get(path), after.get(path)];
    return old && now && isAlike(old, now);
  });
}
