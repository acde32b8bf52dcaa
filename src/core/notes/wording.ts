import { oneLine } from '../../lib/text/words.ts';
import { isIssue, type LinkType, type Note, type NoteProblem } from './note.ts';
import type { Notebook, NoteLink } from './notebook.ts';

const MAX_PROBLEMS_SHOWN = 5;
const OUTWARD: Record<LinkType, string> = {
  relates: 'Relates to',
  supersedes: 'Supersedes',
  contradicts: 'Contradicts',
};
const INWARD: Record<LinkType, string> = {
  relates: 'Linked from',
  supersedes: 'Superseded by',
  contradicts: 'Contradicted by',
};

const ids = (notes: Note[]): string[] => notes.map(({ id }) => id);

/** Scripts are written against these fields: add freely, rename none. */
export function noteJson(note: Note, book: Notebook): object {
  const { id, type, title, path, date, tags, paths } = note;
  return {
    id,
    type,
    title,
    path,
    date: date ?? null,
    tags,
    paths,
    links: [
      ...note.links.filter(({ to }) => isIssue(to)).map((link) => ({ type: link.type, issue: link.to })),
      ...book.linksFrom(note).map((tie) => ({ type: tie.type, note: tie.note.id })),
    ],
    superseded_by: ids(book.successorsOf(note)),
    contradicted_by: ids(book.contradictionsOf(note)),
  };
}

export function backlinkJson({ type, note }: NoteLink): object {
  return { link: type, id: note.id, type: note.type, title: note.title, path: note.path };
}

/** The title, with what a reader must know before relying on it. */
export function flaggedTitle(note: Note, book: Notebook): string {
  const [successors, contradicting] = [book.successorsOf(note), book.contradictionsOf(note)];
  const [flag, others] = successors.length > 0 ? ['superseded', successors] : ['contradicted', contradicting];
  return oneLine(others.length > 0 ? `${note.title} (${flag} by ${ids(others).join(', ')})` : note.title);
}

export function noteLines(note: Note, book: Notebook): string[] {
  const listing = (name: string, values: string[]): string[] =>
    values.length > 0 ? [`${name}: ${values.join(', ')}`] : [];
  const tie = (words: Record<LinkType, string>, { type, note: other }: NoteLink): string =>
    `${words[type]} ${other.id}: ${other.title}`;
  const header = [
    flaggedTitle(note, book),
    [note.type, note.id, note.date, note.path].filter(Boolean).join('  '),
    ...listing('Tags', note.tags),
    ...listing('Applies to', note.paths),
    ...note.links.filter(({ to }) => isIssue(to)).map(({ type, to }) => `${OUTWARD[type]} ${to}`),
    ...book.linksFrom(note).map((each) => tie(OUTWARD, each)),
    ...book.linksTo(note).map((each) => tie(INWARD, each)),
  ];
  // Line ends and tabs stay. Other control characters could rewrite the terminal.
  const body = note.body.replace(/[^\P{Cc}\n\t]|[\u202a-\u202e\u2066-\u2069]/gu, ' ');
  return [...header.map(oneLine), ...(body ? ['', body] : [])];
}

export function problemLines(problems: readonly NoteProblem[]): string[] {
  const more = problems.length - MAX_PROBLEMS_SHOWN;
  return [
    ...problems
      .slice(0, MAX_PROBLEMS_SHOWN)
      .map(({ path, message }) => oneLine(`Warning: ${path}: ${message}`)),
    ...(more > 0 ? [`And ${more} more. "signalbox note search --json" lists them all.`] : []),
  ];
}
