import type { Change } from './change.ts';

export interface LineEdit {
  /** In the file at the head, from 1. */
  line: number;
  before: string;
  after: string;
}

/** A file that stays where it is and has a diff of text. A new file passes too. */
export function isEditedInPlace({ previousPath, isRemoved, added, removed }: Change): boolean {
  return !previousPath && !isRemoved && added !== undefined && added.length + removed.length > 0;
}

/** Each added line with the one that it replaces. Undefined unless there are as many of both, and none only moved. */
export function lineEdits(change: Change): LineEdit[] | undefined {
  const { added = [], removed } = change;
  if (!isEditedInPlace(change) || added.length !== removed.length) return undefined;
  const edits = added.map(({ line, text }, index) => ({ line, before: removed[index] ?? '', after: text }));
  return edits.some(({ before, after }) => before === after) ? undefined : edits;
}
