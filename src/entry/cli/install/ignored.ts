import { outputOf } from '../../../adapters/git/plumbing/run.ts';
import type { Terminal } from '../io/terminal.ts';

export interface IgnoredFile {
  path: string;
  /** Such as `.gitignore:4:*.mjs`. */
  rule: string;
}

/** Warns of those of these files that `git add` would leave out, and returns them. Outside a checkout, none. */
export async function warnOfIgnored(
  root: string,
  terminal: Terminal,
  paths: string[],
): Promise<IgnoredFile[]> {
  const { env } = terminal;
  const listed = await outputOf('git', ['check-ignore', '--verbose', '--', ...paths], { cwd: root, env });
  // A rule that starts with ! is listed too, and takes the file back in.
  const ignored = [...(listed ?? '').matchAll(/^(.*?:\d+:[^!].*)\t(.+)$/gm)].map(
    ([, rule = '', path = '']) => ({
      path,
      rule,
    }),
  );
  const warning = [
    'Warning: Git ignores these files, so a commit would leave them out:',
    ...ignored.map(({ path, rule }) => `  ${path} (${rule})`),
    `Add them with: git add --force ${ignored.map(({ path }) => path).join(' ')}`,
  ];
  if (ignored.length > 0) terminal.note(warning.join('\n'));
  return ignored;
}
