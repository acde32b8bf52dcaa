import { outputOf, type Shell } from '../../../adapters/git/plumbing/run.ts';

export interface IgnoredFile {
  path: string;
  /** Such as `.gitignore:4:*.mjs`. */
  rule: string;
}

/** Those of these files that `git add` would leave out. Outside a checkout, none. */
export async function findIgnored(root: string, { env }: Shell, paths: string[]): Promise<IgnoredFile[]> {
  const listed = await outputOf('git', ['check-ignore', '--verbose', '--', ...paths], { cwd: root, env });
  // A rule that starts with ! is listed too, and takes the file back in.
  return [...(listed ?? '').matchAll(/^(.*?:\d+:[^!].*)\t(.+)$/gm)].map(([, rule = '', path = '']) => ({
    path,
    rule,
  }));
}

export function describeIgnored(ignored: IgnoredFile[]): string {
  return [
    'Git ignores these files, so a commit would leave them out:',
    ...ignored.map(({ path, rule }) => `  ${path} (${rule})`),
    `Add them with: git add --force ${ignored.map(({ path }) => path).join(' ')}`,
  ].join('\n');
}
