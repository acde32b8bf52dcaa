import { append, reachable, unique } from '../../lib/collections.ts';
import { baseName } from '../../lib/source/languages.ts';
import { shorten, slug } from '../../lib/text/words.ts';
import type { Ref } from '../tracker/ref.ts';
import { isIssue, type LinkType, type Note, type NoteProblem } from './note.ts';
import { readNoteName } from './values.ts';

/** A link, seen from one of its ends. `note` is the other end. */
export interface NoteLink {
  type: LinkType;
  note: Note;
}

/** In a file, a shorter one is more likely a word than the start of an id. */
const MIN_WRITTEN_PREFIX = 4;

/** Notes with their links followed. It is built from the files each time, so there is no index to merge. */
export class Notebook {
  readonly notes: readonly Note[];
  readonly #byId = new Map<string, Note[]>();
  readonly #byName = new Map<string, Note[]>();
  readonly #byPrefix = new Map<string, Note[]>();
  readonly #from = new Map<Note, NoteLink[]>();
  readonly #to = new Map<Note | Ref, NoteLink[]>();
  readonly #dangling: NoteProblem[] = [];

  constructor(notes: readonly Note[]) {
    this.notes = notes;
    for (const note of notes) {
      append(this.#byId, note.id, note);
      append(this.#byPrefix, note.id.slice(0, MIN_WRITTEN_PREFIX), note);
      const file = readNoteName(note.path);
      for (const name of unique([file, baseName(file), note.title].map(slug)))
        append(this.#byName, name, note);
    }
    for (const note of notes) this.#follow(note);
  }

  /** By id, else by path, file name or title, else by the start of an id. */
  find(written: string, minPrefix = 1): Note[] {
    const name = readNoteName(written);
    const exact = this.#byId.get(name) ?? this.#byName.get(slug(name));
    if (exact || name.length < minPrefix) return exact ?? [];
    const candidates =
      name.length < MIN_WRITTEN_PREFIX ? this.notes : this.#byPrefix.get(name.slice(0, MIN_WRITTEN_PREFIX));
    return candidates?.filter(({ id }) => id.startsWith(name)) ?? [];
  }

  linksFrom(note: Note): NoteLink[] {
    return this.#from.get(note) ?? [];
  }

  linksTo(target: Note | Ref): NoteLink[] {
    return this.#to.get(target) ?? [];
  }

  /** The notes that stand in its place now. Empty if it stands itself, as in a ring of notes that supersede each other. */
  successorsOf(note: Note): Note[] {
    const next = (each: Note): Note[] => ofType(this.linksTo(each), 'supersedes');
    return [...reachable(next(note), next)].filter((each) => next(each).length === 0);
  }

  isSuperseded(note: Note): boolean {
    return this.successorsOf(note).length > 0;
  }

  /** Whichever of the two said so. Superseding either settles it. */
  contradictionsOf(note: Note): Note[] {
    const contradicting = unique(ofType([...this.linksFrom(note), ...this.linksTo(note)], 'contradicts'));
    return contradicting.length === 0 || this.isSuperseded(note)
      ? []
      : contradicting.filter((other) => !this.isSuperseded(other));
  }

  get problems(): NoteProblem[] {
    const duplicates = [...this.#byId].flatMap(([id, [first, ...others]]) =>
      others.map(
        ({ path }): NoteProblem => ({
          kind: 'duplicate_id',
          path,
          message: `Its id ${shorten(id, 60)} is also that of ${first?.path}. Change one of them.`,
        }),
      ),
    );
    return [...duplicates, ...this.#dangling];
  }

  #follow(note: Note): void {
    for (const { type, to } of note.links) {
      if (isIssue(to)) {
        append(this.#to, to, { type, note });
        continue;
      }
      const found = this.find(to, MIN_WRITTEN_PREFIX);
      const [target] = found;
      if (!target || found.length > 1) {
        const fault = target ? `fits ${found.length} notes` : 'is no note here';
        const message = `It links to "${shorten(to, 60)}", which ${fault}. Correct the link or remove it.`;
        this.#dangling.push({ kind: 'dangling_link', path: note.path, message });
      } else if (target !== note && !ofType(this.linksFrom(note), type).includes(target)) {
        append(this.#from, note, { type, note: target });
        append(this.#to, target, { type, note });
      }
    }
  }
}

function ofType(ties: NoteLink[], wanted: LinkType): Note[] {
  return ties.filter(({ type }) => type === wanted).map(({ note }) => note);
}
