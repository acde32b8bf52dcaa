import type { Shell } from '../../../adapters/git/plumbing/run.ts';
import { openAgentSession, type SessionFlags } from '../../../adapters/session/session.ts';
import { InputError } from '../../../lib/errors.ts';
import type { Terminal } from '../io/terminal.ts';

export interface Clone {
  session: Awaited<ReturnType<typeof openAgentSession>>;
  /** At the top of the current checkout. */
  shell: Shell;
}

/** The session, for commands that cannot do without a checkout. */
export async function openClone(terminal: Terminal, flags: SessionFlags): Promise<Clone> {
  const session = await openAgentSession(terminal, flags);
  if (!session.folders) throw new InputError('This is not a git checkout. Run the command inside one.');
  return { session, shell: { cwd: session.folders.root, env: terminal.env } };
}
