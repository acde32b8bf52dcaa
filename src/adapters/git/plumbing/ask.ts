import { execFile } from 'node:child_process';
import { RemoteError } from '../../../lib/errors.ts';
import { oneLine } from '../../../lib/text/words.ts';
import { git, type Shell } from './run.ts';

const MAX_OUTPUT_BYTES = 256 * 1024 * 1024;

export async function gitText(args: string[], shell: Shell, input?: string): Promise<string> {
  return (await git(args, shell, input)).toString().trim();
}

export async function gitLines(args: string[], shell: Shell, input?: string): Promise<string[]> {
  return (await gitText(args, shell, input)).split('\n').filter(Boolean);
}

/** For the git commands that exit with 1 to say no. Any other failure is an error. */
export function askGit(
  args: string[],
  { cwd, env }: Shell,
  input = '',
): Promise<{ isYes: boolean; output: string }> {
  return new Promise((resolve, reject) => {
    const child = execFile('git', args, { cwd, env, maxBuffer: MAX_OUTPUT_BYTES }, (error, output, said) => {
      if (!error || error.code === 1) resolve({ isYes: !error, output });
      else reject(new RemoteError(`git ${args[0]} failed: ${oneLine(said) || error.message}`));
    });
    child.stdin?.on('error', () => {}).end(input);
  });
}

export async function isAncestor(shell: Shell, older: string, newer: string): Promise<boolean> {
  return (await askGit(['merge-base', '--is-ancestor', older, newer], shell)).isYes;
}

export async function commitOf(shell: Shell, name: string): Promise<string | undefined> {
  const args = ['rev-parse', '--verify', '--quiet', '--end-of-options', `${name}^{commit}`];
  return (await askGit(args, shell)).output.trim() || undefined;
}

/** The git folder that all worktrees share. */
export function commonFolder(shell: Shell): Promise<string> {
  return gitText(['rev-parse', '--path-format=absolute', '--git-common-dir'], shell);
}
