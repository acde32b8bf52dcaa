import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { InputError } from '../../lib/errors.ts';
import { oneLine } from '../../lib/text/words.ts';
import { outputOf, type Shell } from '../git/plumbing/run.ts';

export interface TmuxWindow {
  name: string;
  path: string;
  variables: Record<string, string>;
  /** Without one, the user's shell. */
  command: string | undefined;
}

export interface Tmux {
  /** The session that the windows go in. Undefined inside tmux, where they join the current one. */
  session: string | undefined;
  open(window: TmuxWindow): Promise<void>;
}

export async function openTmux(shell: Shell): Promise<Tmux> {
  if ((await outputOf('tmux', ['-V'], shell)) === undefined)
    throw new InputError('tmux was not found. Install it, or leave out --tmux.');
  const session = shell.env.TMUX ? undefined : `signalbox-${randomBytes(3).toString('hex')}`;

  async function open({ name, path, variables, command }: TmuxWindow): Promise<void> {
    const settings = Object.entries(variables).map(([variable, value]) => `${variable}=${value}`);
    const program = command === undefined ? [shell.env.SHELL || 'sh'] : ['sh', '-c', command];
    // tmux expands # in these two options.
    const [title, folder] = [name.replaceAll('#', '##'), path.replaceAll('#', '##')];
    const window = ['-d', '-n', title, '-c', folder, '--', 'env', ...settings, ...program];
    if (!session) return tmux(['new-window', ...window], shell);
    // The session is not there for the first window, nor once all its windows have closed.
    await tmux(['new-window', '-t', `=${session}:`, ...window], shell).catch(() =>
      tmux(['new-session', '-s', session, ...window], shell),
    );
  }

  let last: Promise<unknown> = Promise.resolve();
  return {
    session,
    open(window) {
      const opened = last.then(() => open(window));
      last = opened.catch(() => {});
      return opened;
    },
  };
}

function tmux(args: string[], { cwd, env }: Shell): Promise<void> {
  // To tmux, a semicolon at the end of an argument ends the command.
  const escaped = args.map((arg) => arg.replace(/;$/, '\\;'));
  return new Promise((resolve, reject) => {
    execFile('tmux', escaped, { cwd, env }, (error, _output, said) =>
      error
        ? reject(new InputError(`tmux opened no window: ${oneLine(said) || 'it gave no reason'}`))
        : resolve(),
    );
  });
}
