import { append, countEach, unique } from '../../lib/collections.ts';
import { globsOverlap, stemOf } from '../../lib/globs/globs.ts';
import { fold } from '../../lib/globs/shapes.ts';

/** A glob that some work declares. */
export interface Lock {
  /** From 0, with no gaps. */
  id: number;
  glob: string;
  /** The locks that it overlaps, itself included. */
  overlaps: Lock[];
}

/** Anyone can declare globs, and comparing all of them with each other costs their square. */
const MAX_COMPARISONS_PER_STEM = 250_000;

/**
 * One lock for each glob. Two globs can overlap only when one's stem, the path up to its first wildcard,
 * leads to the other's, so no other pair is compared.
 */
export function locksFor(globs: Iterable<string>): Map<string, Lock> {
  const byStem = new Map<string, string[]>();
  for (const glob of unique(globs)) append(byStem, fold(stemOf(glob)), glob);
  const countsBelow = countEach([...byStem].flatMap(([stem, group]) => group.flatMap(() => stepsTo(stem))));

  const locks = new Map<string, Lock>();
  const placed = new Map<string, Lock[]>();
  let placedCount = 0;
  const place = (stem: string, glob: string): Lock => {
    const lock: Lock = { id: placedCount++, glob, overlaps: [] };
    for (const other of stepsTo(stem).flatMap((step) => placed.get(step) ?? [])) {
      if (!globsOverlap(glob, other.glob)) continue;
      lock.overlaps.push(other);
      other.overlaps.push(lock);
    }
    lock.overlaps.push(lock);
    append(placed, stem, lock);
    return lock;
  };
  for (const [stem, group] of [...byStem].sort(([a], [b]) => a.length - b.length)) {
    // Too many to tell apart share a lock on their whole folder, which errs on the safe side.
    const isCrowded = group.length * (countsBelow.get(stem) ?? 0) > MAX_COMPARISONS_PER_STEM;
    const shared = isCrowded ? place(stem, `${stem}**`) : undefined;
    for (const glob of group) locks.set(glob, shared ?? place(stem, glob));
  }
  return locks;
}

/** For `a/b/`: the empty stem, `a/` and `a/b/`. */
function stepsTo(stem: string): string[] {
  return ['', ...[...stem.matchAll(/\//g)].map(({ index }) => stem.slice(0, index + 1))];
}
