import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Shell } from '../../../adapters/git/plumbing/run.ts';
import type { CommandResult } from '../../../usecases/check/verify.ts';

const KEPT_CHARACTERS = 64 * 1024;

/** Runs a command from the user's own configuration, as their shell would. Never pass it text from an issue. */
export async function runShellCommand(
  command: string,
  { cwd, env }: Shell,
  echo: (text: string) => void,
): Promise<CommandResult> {
  const started = performance.now();
  // CI keeps test runners out of watch mode.
  const child = spawn(command, {
    cwd,
    env: { CI: 'true', ...env },
    shell: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text: string) => {
      echo(text);
      output = (output + text).slice(-KEPT_CHARACTERS);
    });
  }
  const [code] = await once(child, 'close');
  return { command, exitCode: code ?? 1, seconds: (performance.now() - started) / 1000, output };
}
