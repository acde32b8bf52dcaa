import type { Ref } from '../tracker/ref.ts';
import { type LinkType, type Note, newestFirst } from './note.ts';
import { Notebook } from './notebook.ts';
import { matchingPath, narrowness } from './paths.ts';

export interface ChosenNote {
  note: Note;
  why: string;
}

const VERBS: Record<LinkType, string> = {
  relates: 'linked to',
  supersedes: 'supersedes',
  contradicts: 'contradicts',
};
const MAX_NAMED = 3;

/**
 * The notes that bear on some work, best first: by link to its issues, in their order; by path, narrowest
 * first; then one step along links. A superseded note's place goes to its successor.
 */
export function notesFor(
  notes: readonly Note[],
  work: { issues: readonly Ref[]; paths: readonly string[] },
): ChosenNote[] {
  const book = new Notebook(notes.toSorted(newestFirst));
  const chosen = new Map<Note, string>();
  const choose = (note: Note, why: string): void => {
    if (chosen.has(note)) return;
    const successors = book.successorsOf(note);
    if (successors.length === 0) chosen.set(note, why);
    for (const successor of successors) {
      if (!chosen.has(successor)) chosen.set(successor, `supersedes ${note.id} (${why})`);
    }
  };

  for (const ref of work.issues) {
    const ties = book.linksTo(ref).map((tie) => ({ ...tie, isSuperseded: book.isSuperseded(tie.note) }));
    // A successor that is linked itself keeps its own reason.
    ties.sort((a, b) => Number(a.isSuperseded) - Number(b.isSuperseded));
    for (const { type, note } of ties) choose(note, `${VERBS[type]} ${ref}`);
  }
  const byPath = book.notes
    .map((note) => ({ note, path: matchingPath(note, work.paths) ?? '' }))
    .filter(({ path }) => path)
    .sort((a, b) => narrowness(b.path) - narrowness(a.path));
  for (const { note, path } of byPath) choose(note, `applies to ${path}`);

  const direct = [...chosen.keys()];
  for (const note of direct)
    for (const other of book.contradictionsOf(note)) choose(other, `linked to ${note.id}`);
  for (const note of direct) {
    for (const tie of [...book.linksFrom(note), ...book.linksTo(note)]) {
      if (tie.type === 'relates') choose(tie.note, `linked to ${note.id}`);
    }
  }
  return [...chosen].map(([note, why]) => ({ note, why: why + dispute(book.contradictionsOf(note)) }));
}

function dispute(contradicting: Note[]): string {
  if (contradicting.length === 0) return '';
  const named = contradicting.slice(0, MAX_NAMED).map(({ id }) => id);
  const more = contradicting.length > named.length ? ` and ${contradicting.length - named.length} more` : '';
  return `; contradicted by ${named.join(', ')}${more}, unresolved`;
}
