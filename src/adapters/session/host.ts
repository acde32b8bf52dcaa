import { InputError } from '../../lib/errors.ts';
import { listRemotes, parseRemote, type Remote } from '../git/plumbing/checkout.ts';
import { outputOf, type Shell } from '../git/plumbing/run.ts';
import {
  apiRoot,
  apiRootOf,
  GITHUB_COM,
  hostOfApi,
  isEnterpriseServer,
  plainHost,
} from '../github/client/hosts.ts';
import { splitRepository } from './repository-name.ts';

export interface Token {
  token: string;
  /** Where it came from. */
  source: string;
}

export interface RepoAddress {
  repo: string;
  apiUrl: string;
}

const TOKEN_VARIABLES = ['GITHUB_TOKEN', 'GH_TOKEN'];
const ENTERPRISE_TOKEN_VARIABLES = ['GH_ENTERPRISE_TOKEN', 'GITHUB_ENTERPRISE_TOKEN'];

/** The repository that a command is about, and the server to ask. `named` is the value of `--repo`. */
export async function locateRepository(shell: Shell, named: string | undefined): Promise<RepoAddress> {
  const { env } = shell;
  const given = named === undefined ? undefined : splitRepository(named);
  // Runners and codespaces set it to github.com's own address, which says nothing about this checkout.
  const server = apiHostIn(env) === GITHUB_COM ? undefined : env.GITHUB_API_URL?.trim();
  const at = (repo: string, host = defaultHostIn(env) ?? GITHUB_COM): RepoAddress => ({
    repo,
    apiUrl: server ? apiRoot(server) : apiRootOf(host),
  });
  if (given?.host) {
    const host = given.isSsh ? await githubHostOf(shell, given) : plainHost(given.host);
    if (host || server) return at(given.repo, host);
    throw unknownHost(given.host);
  }
  if (given && (server || defaultHostIn(env))) return at(given.repo);
  const remotes = (await listRemotes(shell)).filter(({ repo }) => repo);
  const found = await remoteOnGitHub(shell, remotes);
  const [likeliest] = remotes;
  const repo =
    given?.repo ?? found?.remote.repo ?? (apiHostIn(env) && likeliest?.repo) ?? env.GITHUB_REPOSITORY;
  if (repo) return at(repo, found?.host);
  if (likeliest?.host) throw unknownHost(likeliest.host);
  throw new InputError('There is no GitHub remote here. Run this in a checkout, or pass --repo OWNER/NAME.');
}

/** The remote that leads to the issues. Hosts are looked into only where the remotes differ in them. */
export async function homeRemote(
  shell: Shell,
  all: Remote[],
  named: string | undefined,
): Promise<Remote | undefined> {
  const given = named === undefined ? undefined : splitRepository(named);
  const remotes = all.filter(({ repo }) => repo && (!given || repo === given.repo.toLowerCase()));
  if (given?.host) {
    const wanted = (await githubHostOf(shell, given)) ?? plainHost(given.host);
    for (const remote of remotes) {
      const host = (await githubHostOf(shell, remote)) ?? remote.host;
      if (host && isSameMachine(host, wanted)) return remote;
    }
    return undefined;
  }
  const isOneHost = remotes.every(({ host }) => host === remotes[0]?.host);
  return (isOneHost ? undefined : (await remoteOnGitHub(shell, remotes))?.remote) ?? remotes[0];
}

/** Each variable holds the token of one host, and is used for no other. */
export async function findToken(shell: Shell, apiUrl: string): Promise<Token | undefined> {
  const { env } = shell;
  const host = hostOfApi(apiUrl);
  const [apiHost, defaultHost] = [apiHostIn(env), defaultHostIn(env)];
  const defaultServer = defaultHost && isEnterpriseServer(defaultHost) ? defaultHost : undefined;
  const usualHost = apiHost ?? (defaultServer ? undefined : defaultHost) ?? GITHUB_COM;
  // With no GH_HOST, an Enterprise token is for whichever server is asked, as gh has it.
  const variables = [
    ...(isEnterpriseServer(host) && isSameMachine(host, defaultServer ?? host)
      ? ENTERPRISE_TOKEN_VARIABLES
      : []),
    ...(host === usualHost ? TOKEN_VARIABLES : []),
  ];
  for (const source of variables) {
    const token = env[source]?.trim();
    if (token) return { token, source };
  }
  const token = await loginTo(shell, host);
  if (token) return { token, source: 'gh auth token' };
  if (host === GITHUB_COM || host === apiHost) return undefined;
  const variable = isEnterpriseServer(host) ? 'GH_ENTERPRISE_TOKEN' : 'GH_TOKEN';
  throw new InputError(
    `There is no token for ${host}. Run gh auth login --hostname ${host}, or set GH_HOST=${host} and ${variable}.`,
  );
}

/** One on the host that the environment names comes first. */
async function remoteOnGitHub(
  shell: Shell,
  remotes: Remote[],
): Promise<{ remote: Remote; host: string } | undefined> {
  const named = namedHostsIn(shell.env).filter((host) => host !== GITHUB_COM);
  let first: { remote: Remote; host: string } | undefined;
  for (const remote of remotes) {
    const host = await githubHostOf(shell, remote);
    if (!host) continue;
    if (named.length === 0 || named.some((each) => isSameMachine(each, host))) return { remote, host };
    first ??= { remote, host };
  }
  return first;
}

/**
 * Undefined unless the host is known to be a GitHub without asking it: any server can answer like one.
 * An address may use a short name of git's (`insteadOf`) or of ssh's.
 */
async function githubHostOf(shell: Shell, remote: Partial<Remote>): Promise<string | undefined> {
  if (remote.isProxy) return defaultHostIn(shell.env) ?? apiHostIn(shell.env) ?? GITHUB_COM;
  const written = await knownHost(shell, remote);
  if (written) return written;
  const url = remote.name && (await outputOf('git', ['remote', 'get-url', '--', remote.name], shell));
  const address = (url && parseRemote(url)) || remote;
  const expanded = address.host === remote.host ? undefined : await knownHost(shell, address);
  if (expanded || !address.isSsh || !address.host) return expanded;
  const settings = await outputOf('ssh', ['-G', '--', address.host], shell);
  const host = /^hostname (\S+)$/m.exec(settings ?? '')?.[1];
  return host === address.host ? undefined : knownHost(shell, { host });
}

async function knownHost(shell: Shell, { host: name, port }: Partial<Remote>): Promise<string | undefined> {
  if (!name) return undefined;
  const host = plainHost(port ? `${name}:${port}` : name);
  if (!isEnterpriseServer(host)) return host;
  const named = namedHostsIn(shell.env).find((each) => isSameMachine(each, host));
  if (named) return port ? host : named;
  return (await loginTo(shell, host)) ? host : undefined;
}

/** Given one of the variables, gh would answer with it for any host at all. */
function loginTo({ cwd, env }: Shell, host: string): Promise<string | undefined> {
  const hidden = [...TOKEN_VARIABLES, ...ENTERPRISE_TOKEN_VARIABLES];
  const rest = Object.fromEntries(
    Object.entries(env).filter(([name]) => !hidden.includes(name.toUpperCase())),
  );
  return outputOf('gh', ['auth', 'token', '--hostname', host], { cwd, env: rest });
}

function namedHostsIn(env: Shell['env']): string[] {
  return [apiHostIn(env), defaultHostIn(env)].filter((host) => host !== undefined);
}

function apiHostIn({ GITHUB_API_URL: url }: Shell['env']): string | undefined {
  return url?.trim() ? hostOfApi(apiRoot(url)) : undefined;
}

function defaultHostIn({ GH_HOST: host }: Shell['env']): string | undefined {
  if (!host?.trim()) return undefined;
  const [, name] = /^(?:https:\/\/)?([\w.-]+(?::\d+)?)\/?$/.exec(host.trim()) ?? [];
  if (!name) throw new InputError('GH_HOST is not a host name. Write it like github.example.com.');
  return plainHost(name);
}

function isSameMachine(one: string, other: string): boolean {
  return one.replace(/:\d+$/, '') === other.replace(/:\d+$/, '');
}

function unknownHost(host: string): InputError {
  return new InputError(
    `The remote's host, ${host}, is not known as a GitHub. If it is one, run gh auth login --hostname ${host}, or set GH_HOST=${host} and GH_ENTERPRISE_TOKEN. Otherwise pass --repo OWNER/NAME.`,
  );
}
