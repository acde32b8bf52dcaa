#!/usr/bin/env node
import { type Process, Terminal } from './io/terminal.ts';

// A reader such as `head` may hang up early. That is no failure, and a sweep should still finish.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

const args = process.argv.slice(2);
const own: Process = {
  cwd: process.cwd(),
  env: process.env,
  // Opening standard input costs start-up time, and few commands read it.
  get stdin() {
    return process.stdin;
  },
  stdout: process.stdout,
  stderr: process.stderr,
};

// The hook runs before every edit, so it does not wait for the argument parser and its libraries to load.
if (args[0] === 'hook' && args.slice(1).every((arg) => arg === '--pre-commit')) {
  const { hook } = await import('./commands/hook.ts');
  process.exitCode = await hook(new Terminal(own), { preCommit: args.length > 1 });
} else {
  const { runCli } = await import('./run.ts');
  process.exitCode = await runCli(args, own);
}
