import { spawnSync } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { join } from 'node:path';

export interface Command {
  program: string;
  args: string[];
  cwd: string;
}

export interface Cost {
  seconds: number;
  /** Peak resident memory. Zero for a program that is not started as Node. */
  megabytes: number;
}

const REPORT_MEMORY = `data:text/javascript,import{writeSync}from'node:fs';process.on('exit',()=>writeSync(3,String(process.resourceUsage().maxRSS)))`;

export function outputOf({ cwd }: Command): string {
  return join(cwd, 'output.txt');
}

function run(command: Command, args: string[]): Cost {
  const output = openSync(outputOf(command), 'w');
  // Extra certificates slow the start of every Node process, which would flatter a ratio to `node -e 0`.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NODE_OPTIONS: undefined };
  const start = performance.now();
  const result = spawnSync(command.program, args, {
    cwd: command.cwd,
    env,
    stdio: ['ignore', output, 'pipe', 'pipe'],
  });
  const seconds = (performance.now() - start) / 1000;
  closeSync(output);
  if (result.status !== 0)
    throw new Error(`${command.args.join(' ')} failed: ${result.error ?? result.stderr}`);
  return { seconds, megabytes: Number(String(result.output[3])) / 1024 };
}

/**
 * Each command's median time. The commands take turns, so that a busy spell falls on all alike.
 * A first round, which is not timed, warms the file cache and reads the memory.
 */
export function measure(commands: Command[], rounds: number): Cost[] {
  const first = commands.map((command) =>
    run(
      command,
      command.program === process.execPath ? ['--import', REPORT_MEMORY, ...command.args] : command.args,
    ),
  );
  const timed = Array.from({ length: rounds }, () =>
    commands.map((command) => run(command, command.args).seconds),
  );
  return first.map(({ megabytes }, index) => {
    const times = timed.map((round) => round[index] ?? 0).sort((a, b) => a - b);
    return { seconds: times[Math.floor(rounds / 2)] ?? 0, megabytes };
  });
}
