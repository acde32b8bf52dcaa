import { runCommand } from '../../../adapters/agents/command.ts';
import { openWorktrees } from '../../../adapters/git/worktrees/worktrees.ts';
import type { Job, StartDeps } from '../../../usecases/worktrees/start.ts';
import type { AgentEvent, Report } from '../io/events.ts';
import type { Terminal } from '../io/terminal.ts';
import type { Clone } from './clone.ts';
import { writeContextFile } from './context-file.ts';
import { every } from './every.ts';

export function aboutJob({ claim }: Job): Pick<AgentEvent, 'id' | 'name'> {
  return { id: `worktree-${claim.number}`, name: claim.agent };
}

/** What `start` needs of this process. Commands write to standard error, each line under its issue's number. */
export async function openStartDeps(
  terminal: Terminal,
  clone: Clone,
  report: Report,
  signal: AbortSignal,
  budget: number | undefined,
): Promise<StartDeps> {
  const { session, shell } = clone;
  const worktrees = await openWorktrees(shell, session.remote, session.config);
  const labelled = ({ claim }: Job, text: string): string => `[#${claim.number}] ${text}`;
  return {
    session,
    worktrees,
    signal,
    every,
    writeContext: (started) => writeContextFile(clone, started, worktrees.base.commit, budget),
    run: (command, { job, worktree, variables }) =>
      runCommand(command, { cwd: worktree.path, env: { ...shell.env, ...variables } }, signal, (line) =>
        terminal.note(labelled(job, line)),
      ),
    tell: (job, message) =>
      report({ type: 'progress', ...aboutJob(job), status: 'running', message: labelled(job, message) }),
  };
}
