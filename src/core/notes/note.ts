import { countBytes } from '../../lib/text/decode.ts';
import type { Ref } from '../tracker/ref.ts';

export const NOTE_FORMAT = 1;

/** `note` is for whatever is none of the others. */
export const NOTE_TYPES = ['decision', 'finding', 'lesson', 'note'] as const;
export type NoteType = (typeof NOTE_TYPES)[number];

export const LINK_TYPES = ['relates', 'supersedes', 'contradicts'] as const;
export type LinkType = (typeof LINK_TYPES)[number];

export const NOTE_LIMITS = {
  fileBytes: 64 * 1024,
  titleLength: 200,
  tagLength: 50,
  /** Of tags, of paths and of links. */
  listLength: 100,
  notes: 10_000,
  /** GitHub gives 50 files a request. */
  notesOnGitHub: 1000,
};

export interface Link {
  type: LinkType;
  /** An issue's reference, or another note's name as it was written. */
  to: string;
}

export interface Note {
  /** Lower case. A note that states none goes by its path in the folder, without the extension. */
  id: string;
  type: NoteType;
  title: string;
  /** Without the front matter and the title. */
  body: string;
  /** Of the note's own file. */
  path: string;
  /** As `2026-01-31`. */
  date: string | undefined;
  tags: string[];
  /** The files, folders and globs that it applies to. */
  paths: string[];
  links: Link[];
}

export interface NoteProblem {
  kind: 'unreadable' | 'newer_format' | 'bad_field' | 'duplicate_id' | 'dangling_link' | 'too_many';
  path: string;
  /** A sentence that follows the path. */
  message: string;
}

export function isIssue(target: string): target is Ref {
  return /#\d+$/.test(target);
}

export function isOverFileLimit(text: string): boolean {
  const { fileBytes } = NOTE_LIMITS;
  return text.length * 3 > fileBytes && countBytes(text) > fileBytes;
}

/** Then by path, so that the order is the same on every machine. */
export function newestFirst(a: Note, b: Note): number {
  const [one, other] = [a.date ?? '', b.date ?? ''];
  if (one !== other) return one > other ? -1 : 1;
  return a.path < b.path ? -1 : Number(a.path > b.path);
}
