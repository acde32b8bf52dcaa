import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { endGroup, endOnAbort, HAS_PROCESS_GROUPS, KILL_AFTER_MS } from '../git/plumbing/child.ts';
import type { Shell } from '../git/plumbing/run.ts';

const LAST_OUTPUT_MS = 500;

/**
 * Runs one of the user's commands, and gives its exit code. An abort, or more output than `maxBytes`, ends
 * all that it started. Never pass it text from an issue.
 */
export async function runCommand(
  command: string,
  { cwd, env }: Shell,
  signal: AbortSignal,
  onLine: (line: string) => void,
  maxBytes = Infinity,
): Promise<number> {
  signal.throwIfAborted();
  const child = spawn(command, {
    cwd,
    env,
    shell: true,
    detached: HAS_PROCESS_GROUPS,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const streams = [child.stdout, child.stderr];
  for (const input of streams) createInterface({ input, crlfDelay: Infinity }).on('line', onLine);
  const closed = new Promise((resolve) => child.once('close', resolve));
  const done = endOnAbort(child, signal);
  let bytes = 0;
  for (const stream of streams)
    stream.on('data', (part: Buffer) => {
      bytes += part.length;
      if (bytes > maxBytes) endGroup(child, 'SIGKILL');
    });
  try {
    const [code] = await once(child, 'exit');
    // A server that it left running holds the pipes open, and is not waited for.
    await Promise.race([
      closed,
      sleep(signal.aborted ? KILL_AFTER_MS : LAST_OUTPUT_MS, undefined, { ref: false }),
    ]);
    for (const stream of streams) if (!stream.destroyed) (stream as Socket).unref();
    return signal.aborted ? code || 1 : (code ?? 1);
  } finally {
    done();
  }
}
