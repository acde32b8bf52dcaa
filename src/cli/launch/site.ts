import { openWorkshop } from '../../git/worktrees/workshop.ts';
import type { Job, Site } from '../../workflows/start.ts';
import type { AgentEvent, Report } from '../events.ts';
import { note, type Terminal } from '../terminal.ts';
import { writeBriefing } from './briefing.ts';
import type { Clone } from './clone.ts';
import { runCommand } from './command.ts';
import { every } from './every.ts';

export function aboutJob({ claim }: Job): Pick<AgentEvent, 'id' | 'name'> {
  return { id: `worktree-${claim.number}`, name: claim.agent };
}

/** What `start` needs of this process. Commands write to standard error, each line under its issue's number. */
export async function openSite(
  terminal: Terminal,
  clone: Clone,
  report: Report,
  signal: AbortSignal,
  budget: number | undefined,
): Promise<Site> {
  const { desk, shell } = clone;
  const workshop = await openWorkshop(shell, desk.remote, desk.config);
  const labelled = ({ claim }: Job, text: string): string => `[#${claim.number}] ${text}`;
  return {
    desk,
    workshop,
    signal,
    every,
    brief: (started) => writeBriefing(clone, started, workshop.base.commit, budget),
    run: (command, { job, place, variables }) =>
      runCommand(command, { cwd: place.path, env: { ...shell.env, ...variables } }, signal, (line) =>
        note(terminal, labelled(job, line)),
      ),
    tell: (job, message) =>
      report({ type: 'progress', ...aboutJob(job), status: 'running', message: labelled(job, message) }),
  };
}
