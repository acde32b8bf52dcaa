import { globCovers, globsOverlap } from '../../lib/globs/globs.ts';
import type { Note } from './note.ts';

/** The narrowest of a note's paths that meets one of these files or globs. */
export function matchingPath(note: Note, wanted: readonly string[]): string | undefined {
  return note.paths
    .filter((own) =>
      wanted.some((other) => mayMeet(own, other) && (globCovers(own, other) || globsOverlap(own, other))),
    )
    .sort((a, b) => narrowness(b) - narrowness(a))[0];
}

/** A file says more than its folder, and that more than `**`. */
export function narrowness(glob: string): number {
  return glob.split('/').filter((part) => part !== '' && !/[*?]/.test(part)).length;
}

/** Rules most pairs out by how they start, before either is read as a glob. */
function mayMeet(a: string, b: string): boolean {
  const plainStart = (glob: string): string => /^[\w/.-]*/.exec(glob)?.[0].toLowerCase() ?? '';
  const [one, other] = [plainStart(a), plainStart(b)];
  return one.startsWith(other) || other.startsWith(one);
}
