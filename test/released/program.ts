import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import * as library from '../../src/entry/library/index.ts';
import type { FakeGitHub } from '../fake-github/index.ts';
import { runAction, runActionFile } from '../support/action.ts';
import { builtCommand } from '../support/built.ts';
import { cli, isolatedEnv, tempDir } from '../support/cli.ts';

/** One version of Signalbox, through each of its entry points. */
export interface Program {
  run: typeof cli;
  /** Node's arguments that start the CLI as a process. */
  argv: string[];
  library: typeof library;
  runAction(github: FakeGitHub, event: string): ReturnType<typeof runAction>;
}

export const today = async (): Promise<Program> => ({
  run: cli,
  argv: [await builtCommand()],
  library,
  runAction,
});

/** The version that is checked out and built in `folder`. */
export async function builtIn(folder: string): Promise<Program> {
  const argv = [join(folder, 'dist/signalbox.js')];
  return {
    argv,
    library: await import(join(folder, 'dist/library.js')),
    runAction: (github, event) =>
      runActionFile(join(folder, 'action/dist/index.mjs'), github, event, {}, {}, tempDir()),
    async run(args, { cwd = tempDir(), env, stdin = '' } = {}) {
      const child = spawn(process.execPath, [...argv, ...args], { cwd, env: isolatedEnv(env) });
      child.stdin.end(stdin);
      const [out, err, [code]] = await Promise.all([
        text(child.stdout),
        text(child.stderr),
        once(child, 'close'),
      ]);
      return { code, out, err, json: () => JSON.parse(out) };
    },
  };
}
