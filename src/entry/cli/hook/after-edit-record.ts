import { join } from 'node:path';
import { type GitFolders, readState } from '../../../adapters/git/plumbing/local-state.ts';

/**
 * The command after an edit, as `init --agents` copied it from the configuration. The hook reads only this
 * copy, so that it needs no YAML parser, and neither an agent's edit nor a stranger's branch can change it.
 */
export interface AfterEdit {
  command: string;
  /** Globs. With none, every edit counts. */
  paths: string[];
  timeoutMs: number;
}

export function afterEditFile({ common }: GitFolders): string {
  return join(common, 'signalbox', 'after-edit.json');
}

export function readAfterEdit(folders: GitFolders): AfterEdit | undefined {
  const { command, paths, timeoutMs } = readState<Partial<AfterEdit>>(afterEditFile(folders)) ?? {};
  return command && paths && timeoutMs ? { command, paths, timeoutMs } : undefined;
}
