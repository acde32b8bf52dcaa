import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pickConfigFileName } from '../config/config.ts';
import type { ConfigSource } from '../workflows/ports.ts';
import { findGitFolders } from './local-state.ts';
import { outputOf, type Shell } from './run.ts';

const REMOTE = /^(?:[a-z+]+:\/\/)?(?:[^@/]+@)?([\w.-]+)(?::\d+\/|[:/])\/?([\w.-]+\/[\w.-]+?)(?:\.git)?\/?$/i;
/** As gh chooses: in a fork, the issues are upstream. */
const PREFERRED_REMOTES = ['upstream', 'github', 'origin'];

/** From `https://host/owner/name.git`, `git@host:owner/name` and their kin. */
export function parseRemote(url: string): { host: string; repo: string } | undefined {
  const [, host, repo] = REMOTE.exec(url.trim()) ?? [];
  if (!host || !repo || !url.includes(':') || url.startsWith('file:')) return undefined;
  return { host: host.toLowerCase().replace(/^(?:ssh|www)\./, ''), repo: repo.toLowerCase() };
}

export interface Remote {
  name: string;
  /** Absent for a remote that is a folder. */
  host?: string;
  repo?: string;
}

/** The likeliest home of the issues first. */
export async function listRemotes(shell: Shell): Promise<Remote[]> {
  const listed = await outputOf('git', ['config', '--get-regexp', '^remote\\..*\\.url$'], shell);
  const remotes = [...(listed ?? '').matchAll(/^remote\.(.+)\.url (.*)$/gm)].map(
    ([, name = '', url = '']) => ({ name, ...parseRemote(url) }),
  );
  const place = ({ name }: Remote): number => [...PREFERRED_REMOTES, name].indexOf(name);
  return remotes.sort((a, b) => place(a) - place(b));
}

export async function remoteRepository(shell: Shell): Promise<{ host: string; repo: string } | undefined> {
  const { host, repo } = (await listRemotes(shell)).find((remote) => remote.repo) ?? {};
  return host && repo ? { host, repo } : undefined;
}

/** The working directory itself, outside a checkout. */
export async function checkoutRoot(shell: Shell): Promise<string> {
  return (await outputOf('git', ['rev-parse', '--show-toplevel'], shell)) ?? shell.cwd;
}

export function namesIn(directory: string): Promise<string[]> {
  return readdir(directory).catch(() => []);
}

/** The configuration as it stands in the working tree. */
export function checkoutConfig(shell: Shell): ConfigSource {
  return {
    async readConfigFile() {
      const directory = join(findGitFolders(shell.cwd)?.root ?? shell.cwd, '.github');
      const name = pickConfigFileName(await namesIn(directory));
      return name ? { path: `.github/${name}`, bytes: await readFile(join(directory, name)) } : undefined;
    },
  };
}

/** Undefined when HEAD is detached, and outside a checkout. */
export function currentBranch(shell: Shell): Promise<string | undefined> {
  return outputOf('git', ['symbolic-ref', '--quiet', '--short', 'HEAD'], shell);
}
