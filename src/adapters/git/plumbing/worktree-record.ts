import { join } from 'node:path';
import { readState, writeState } from './local-state.ts';

/** Marks a worktree as Signalbox's. It lives in the worktree's git folder, so its slot goes when it does. */
export interface WorktreeRecord {
  /** Absent in the temporary worktree of `integrate --test`. */
  issue?: {
    number: number;
    branch: string;
    /** The commit that it began at, unless that had work which the base lacked. */
    emptyAt: string | undefined;
  };
  slot: number;
  env: Record<string, string>;
  /** False until setup has passed. */
  isReady: boolean;
}

const pathIn = (gitFolder: string): string => join(gitFolder, 'signalbox', 'worktree.json');

export function readRecord(gitFolder: string): WorktreeRecord | undefined {
  const record = readState<WorktreeRecord>(pathIn(gitFolder));
  return typeof record?.slot === 'number' && record.env ? record : undefined;
}

export function writeRecord(gitFolder: string, record: WorktreeRecord): void {
  writeState(pathIn(gitFolder), record);
}
