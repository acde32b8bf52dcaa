import type { Readable } from 'node:stream';

export interface Output {
  write(text: string): unknown;
  once?(event: 'error', listener: () => void): unknown;
  isTTY?: boolean;
  columns?: number;
}

/** All that a command knows of its process, so that tests can run it without one. */
export interface Terminal {
  cwd: string;
  env: NodeJS.ProcessEnv;
  stdin: Readable & { isTTY?: boolean };
  stdout: Output;
  stderr: Output;
}

export const EXIT = { done: 0, no: 1, badInput: 2, remoteFailure: 3 } as const;
export type ExitCode = (typeof EXIT)[keyof typeof EXIT];

export function print(output: Output, lines: string[]): void {
  output.write(`${lines.join('\n')}\n`);
}

export function printJson(output: Output, value: unknown): void {
  print(output, [JSON.stringify(value, undefined, output.isTTY ? 2 : undefined)]);
}

export function wantsColor({ env, stdout }: Terminal): boolean {
  if (env.NO_COLOR) return false;
  if (env.FORCE_COLOR) return env.FORCE_COLOR !== '0';
  return !!stdout.isTTY && env.TERM !== 'dumb';
}

/** A line that rewrites itself while work goes on. Logs and pipes get none. */
export function showProgress({ stderr }: Terminal, text: string): void {
  if (stderr.isTTY) stderr.write(`\r\u001b[K${text}`);
}

export function clearProgress(terminal: Terminal): void {
  showProgress(terminal, '');
}

export function note(terminal: Terminal, text: string): void {
  clearProgress(terminal);
  print(terminal.stderr, [text]);
}
