import type { Ref } from '../tracker/ref.ts';
import { isIssue, type Note } from './note.ts';
import type { Notebook } from './notebook.ts';

export interface Contradiction {
  note: Note;
  other: Note | Ref;
}

/** Each pair once. A link to an issue is settled when that issue closes, which the caller knows. */
export function findContradictions(book: Notebook): Contradiction[] {
  const states = (note: Note, other: Note): boolean =>
    book.linksFrom(note).some((tie) => tie.type === 'contradicts' && tie.note === other);
  return book.notes.flatMap((note): Contradiction[] => {
    const issues = note.links.flatMap(({ type, to }) => (type === 'contradicts' && isIssue(to) ? to : []));
    const contradicting = book
      .contradictionsOf(note)
      .filter((other) => states(note, other) && (!states(other, note) || note.path < other.path));
    return [...contradicting, ...(issues.length > 0 && book.isSuperseded(note) ? [] : issues)].map(
      (other) => ({
        note,
        other,
      }),
    );
  });
}
