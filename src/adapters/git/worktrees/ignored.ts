import { appendFile, mkdir, readFile } from 'node:fs/promises';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import type { Shell } from '../plumbing/run.ts';
import { askGit, commonFolder } from '../plumbing/run.ts';

export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

/** Those that git ignores here. A tracked file is not ignored. */
export async function ignoredAmong(shell: Shell, paths: readonly string[]): Promise<string[]> {
  if (paths.length === 0) return [];
  const input = paths.map((path) => `./${path}\0`).join('');
  const { output } = await askGit(['check-ignore', '-z', '--stdin'], shell, input);
  return output
    .split('\0')
    .filter(Boolean)
    .map((path) => path.slice('./'.length));
}

/** In this clone alone: no tracked file changes. */
export async function ensureIgnored(shell: Shell, path: string): Promise<void> {
  const file = join(await commonFolder(shell), 'info', 'exclude');
  const line = `/${path.replaceAll(sep, '/').replace(/[*?[\\]/g, '\\$&')}`;
  const text = await readFile(file, 'utf8').catch(() => '');
  if (text.split(/\r?\n/).includes(line)) return;
  await mkdir(dirname(file), { recursive: true });
  await appendFile(file, `${/[^\n]$/.test(text) ? '\n' : ''}${line}\n`);
}
