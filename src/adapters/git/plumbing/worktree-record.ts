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

const branchPathIn = (gitFolder: string): string => join(gitFolder, 'signalbox', 'branch.json');

/** The branch that the issue's work is on: the one that `start` made, unless the agent went on in another. */
export function readWorkBranch(gitFolder: string): string | undefined {
  const branch = readState<{ branch: unknown }>(branchPathIn(gitFolder))?.branch;
  return typeof branch === 'string' ? branch : readRecord(gitFolder)?.issue?.branch;
}

export function writeWorkBranch(gitFolder: string, branch: string): void {
  if (readWorkBranch(gitFolder) !== branch) writeState(branchPathIn(gitFolder), { branch });
}

export function writeRecord(gitFolder: string, record: WorktreeRecord): void {
  writeState(pathIn(gitFolder), record);
}
