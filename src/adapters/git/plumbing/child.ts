import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Shell } from './run.ts';

export const KILL_AFTER_MS = 5000;
export const HAS_PROCESS_GROUPS = process.platform !== 'win32';

/**
 * An abort ends the child and all that it started, if it was spawned with `detached: HAS_PROCESS_GROUPS`.
 * Call the returned function once the child is done.
 */
export function endOnAbort(child: ChildProcess, signal: AbortSignal): () => void {
  let timer: NodeJS.Timeout | undefined;
  const stop = (): void => {
    endGroup(child, 'SIGTERM');
    timer = setTimeout(() => endGroup(child, 'SIGKILL'), KILL_AFTER_MS);
  };
  signal.addEventListener('abort', stop);
  return () => {
    if (signal.aborted) endGroup(child, 'SIGKILL');
    clearTimeout(timer);
    signal.removeEventListener('abort', stop);
  };
}

/**
 * Runs a program to its end and gives its exit code. Without `args` it is a line for the shell.
 * Without a signal it stays in this process group, where it hears Ctrl-C and can ask for a password.
 */
export async function runChild(
  { command, args }: { command: string; args?: string[] },
  { cwd, env }: Shell,
  signal: AbortSignal | undefined,
  onOutput: (text: string) => void,
): Promise<number> {
  signal?.throwIfAborted();
  const child = spawn(command, args ?? [], {
    cwd,
    env,
    shell: !args,
    detached: HAS_PROCESS_GROUPS && !!signal,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', onOutput);
  const done = signal && endOnAbort(child, signal);
  const [code] = await once(child, 'close').finally(done);
  signal?.throwIfAborted();
  return code ?? 1;
}

export function endGroup(child: ChildProcess, name: NodeJS.Signals): void {
  try {
    if (HAS_PROCESS_GROUPS && child.pid) process.kill(-child.pid, name);
    else child.kill(name);
  } catch {
    // It has ended already.
  }
}
