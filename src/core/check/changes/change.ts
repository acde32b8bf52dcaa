import type { Source } from '../../../lib/source/types.ts';

export interface AddedLine {
  /** In the file at the head, from 1. */
  line: number;
  text: string;
}

/** One file that a pull request touches. */
export interface Change {
  path: string;
  /** Where it was before a rename. */
  previousPath?: string;
  isRemoved: boolean;
  /** Empty for a binary file. Absent where the diff was too large to be given. */
  added: AddedLine[] | undefined;
  /** The text of the lines that it takes out. */
  removed: string[];
}

export interface Commit {
  sha: string;
  message: string;
  isMerge: boolean;
  /** A login, where GitHub knows one. */
  author?: string;
  /** A signature vouches for its author. This and `firstParent` are absent with git alone. */
  isVerified?: boolean;
  firstParent?: string;
}

/** What a head adds to its base. */
export interface Delta {
  base: string;
  head: string;
  changes: Change[];
  /** Oldest first. */
  commits: Commit[];
  /** How many GitHub left out: it lists 3,000 files and 250 commits. */
  unlistedChanges: number;
  unlistedCommits: number;
}

/** Files at one commit. Rules name the paths that they need, and are then given the contents. */
export interface Files {
  /** Every regular file. */
  paths: ReadonlySet<string>;
  contents: ReadonlyMap<string, FileContent>;
}

export interface SourceFiles extends Files {
  /** Those of the contents that are text, parsed. */
  sources: ReadonlyMap<string, Source>;
}

export type FileContent =
  { kind: 'text'; text: string } | { kind: 'binary'; size: number } | { kind: 'too_large' };

export const MAX_FILE_BYTES = 1024 * 1024;

export function pathsOf({ path, previousPath }: Change): string[] {
  return previousPath ? [path, previousPath] : [path];
}
