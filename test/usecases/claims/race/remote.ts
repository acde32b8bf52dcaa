import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const LEDGER_REF = 'refs/signalbox/ledger';

export const GIT_ENV = { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: '/dev/null', GIT_CONFIG_NOSYSTEM: '1' };

/** A server outlives its client. In the worker's process group it would die too, with the ref locked. */
const RECEIVE_PACK = `perl -e 'setpgrp; exec @ARGV' git-receive-pack`;

/** As the file spells it. The product's reader is not used, so that it cannot hide anything. */
export interface StoredClaim {
  id: string;
  number: number;
  agent: string;
  expires_at: string;
}

export interface LedgerCommit {
  sha: string;
  parents: string[];
  writtenAt: number;
  claims: StoredClaim[];
}

const git = (cwd: string, ...args: string[]) =>
  execFileSync('git', args, { cwd, env: GIT_ENV, encoding: 'utf8', stdio: 'pipe' }).trim();

export function createRemote(root: string): string {
  const remote = join(root, 'remote.git');
  git(root, 'init', '-q', '--bare', '-b', 'main', remote);
  git(remote, 'config', 'core.logAllRefUpdates', 'always');
  git(remote, 'config', 'receive.autogc', 'false');
  const identity = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com'];
  const emptyTree = git(remote, 'mktree');
  git(remote, 'update-ref', 'HEAD', git(remote, ...identity, 'commit-tree', '-m', 'chore: begin', emptyTree));
  return remote;
}

/** Not a local clone, which would copy objects while others write them. */
export function cloneRemote(remote: string, folder: string): void {
  git(remote, 'clone', '-q', '--no-local', '-c', `remote.origin.receivepack=${RECEIVE_PACK}`, remote, folder);
}

/** Oldest first. */
export function ledgerHistory(remote: string): LedgerCommit[] {
  const lines = git(remote, 'rev-list', '--reverse', '--parents', '--ignore-missing', LEDGER_REF);
  return lines
    .split('\n')
    .filter(Boolean)
    .map((line) => {
      const [sha = '', ...parents] = line.split(' ');
      const { written_at, claims } = JSON.parse(git(remote, 'cat-file', 'blob', `${sha}:ledger.json`));
      return { sha, parents, writtenAt: Date.parse(written_at), claims };
    });
}

/** Every value that the ref has had, from the remote's reflog. */
export function acceptedTips(remote: string): string[] {
  const reflog = join(remote, 'logs', LEDGER_REF);
  return existsSync(reflog) ? (readFileSync(reflog, 'utf8').match(/(?<=^\w{40} )\w{40}/gm) ?? []) : [];
}
