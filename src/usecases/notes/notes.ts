import type { Config } from '../../core/config/config.ts';
import { NOTE_LIMITS, type Note, type NoteProblem } from '../../core/notes/note.ts';
import { Notebook } from '../../core/notes/notebook.ts';
import type { Home } from '../../core/tracker/ref.ts';
import { count } from '../../lib/text/words.ts';
import type { FileSource } from '../ports/ports.ts';

export interface NoteReading {
  /** With it, `owner/name#12` and an issue's address count as `#12`. */
  home?: Home;
  /** How many files to read at most. */
  limit?: number;
}

export interface Notes {
  notes: Note[];
  problems: NoteProblem[];
  book: Notebook;
}

const NO_HOME: Home = { repo: undefined, host: 'github.com' };
/** What people and editors keep beside the notes. */
const NOT_A_NOTE = /(?:^|\/)(?:[_.]|(?:readme|index|template)\.\w+$)/i;

export async function readNotes(
  files: FileSource,
  { notes: { folder } }: Config,
  { home = NO_HOME, limit = NOTE_LIMITS.notes }: NoteReading = {},
): Promise<Notes> {
  const listed = (await files.listFolder(folder))
    .filter((path) => /\.(?:md|markdown)$/i.test(path) && !NOT_A_NOTE.test(path.slice(folder.length + 1)))
    .sort();
  if (listed.length === 0) return { notes: [], problems: [], book: new Notebook([]) };

  // A repository without notes need not wait for the YAML library.
  const { readNote, TOO_LARGE } = await import('../../core/notes/read-note.ts');
  const paths = listed.slice(0, limit);
  const contents = await files.readFiles(paths);
  const faults = {
    too_large: TOO_LARGE,
    binary: 'It is not text. Save it as UTF-8.',
    missing: 'It cannot be opened, or is a link that leads out of the repository.',
  };
  const readings = paths.map((path): ReturnType<typeof readNote> => {
    const content = contents.get(path);
    return content?.kind === 'text'
      ? readNote({ path, folder, text: content.text }, home)
      : { problems: [{ kind: 'unreadable', path, message: faults[content?.kind ?? 'missing'] }] };
  });
  const notes = readings.flatMap(({ note }) => note ?? []);
  const book = new Notebook(notes);
  const problems = [...readings.flatMap((reading) => reading.problems), ...book.problems];
  if (listed.length <= limit) return { notes, problems, book };

  const message = `It holds ${count(listed.length, 'note')}, and only the first ${count(limit, 'note')} by path were read.`;
  // A link may well lead to a note that was not read.
  const certain = problems.filter(({ kind }) => kind !== 'dangling_link');
  return { notes, problems: [{ kind: 'too_many', path: folder, message }, ...certain], book };
}
