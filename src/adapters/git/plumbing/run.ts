import { execFile } from 'node:child_process';
import { RemoteError } from '../../../lib/errors.ts';
import { oneLine } from '../../../lib/text/words.ts';

export interface Shell {
  cwd: string;
  env: NodeJS.ProcessEnv;
}

/** A program's output, or undefined if it is not installed or fails. No shell is involved. */
export function outputOf(program: string, args: string[], { cwd, env }: Shell): Promise<string | undefined> {
  return new Promise((resolve) => {
    execFile(program, args, { cwd, env, timeout: 60_000, maxBuffer: MAX_OUTPUT_BYTES }, (error, stdout) =>
      resolve(error ? undefined : stdout.trim()),
    );
  });
}

const MAX_OUTPUT_BYTES = 512 * 1024 * 1024;

/** Git's output, or an error that says what git said. */
export function git(args: string[], { cwd, env }: Shell, input = ''): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const options = {
      cwd,
      env: { ...env, GIT_LITERAL_PATHSPECS: '1' },
      encoding: 'buffer',
      maxBuffer: MAX_OUTPUT_BYTES,
    } as const;
    const child = execFile('git', args, options, (error, stdout, stderr) => {
      if (!error) return resolve(stdout);
      const said =
        error.code === 'ENOENT' ? 'git is not installed.' : oneLine(stderr.toString()) || error.message;
      reject(new RemoteError(`git ${args[0]} failed: ${said}`));
    });
    // Git may exit before it has read its input, and its own message then says why.
    child.stdin?.on('error', () => {}).end(input);
  });
}
