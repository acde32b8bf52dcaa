import { InputError } from '../../lib/errors.ts';
import { count } from '../../lib/text/words.ts';
import type { GitHubClient } from '../github/client/client.ts';
import { connect } from '../github/client/connect.ts';
import type { RepositoryCopy } from '../github/copy.ts';
import { identifyToken } from '../github/issues/accounts.ts';
import { GitHubRepository } from '../github/repository.ts';
import { CacheFile } from './cache.ts';
import { findToken, locateRepository } from './host.ts';
import type { Invocation } from './invocation.ts';

export interface GitHubSession {
  client: GitHubClient;
  repo: string;
  /** Where the token came from. */
  tokenSource: string | undefined;
  /** Tells one reader's cache from another's. */
  cacheKey: unknown[];
}

export async function openGitHubSession(
  invocation: Invocation,
  namedRepo: string | undefined,
): Promise<GitHubSession> {
  const { repo, apiUrl } = await locateRepository(invocation, namedRepo);
  const found = await findToken(invocation, apiUrl);
  const client = connect({
    token: found?.token,
    apiUrl,
    onWait: (ms) =>
      invocation.note(`GitHub asks for a pause: waiting ${count(Math.ceil(ms / 1000), 'second')}.`),
  });
  return {
    client,
    repo,
    tokenSource: found?.source,
    cacheKey: [apiUrl, found?.token, repo.toLowerCase()],
  };
}

export type Purpose = 'read' | 'write' | 'write-if-able';

export async function repositoryOf(
  invocation: Invocation,
  { client, repo, cacheKey }: GitHubSession,
  purpose: Purpose,
): Promise<GitHubRepository> {
  const writesAs = purpose === 'read' ? undefined : await identifyToken(client);
  if (purpose === 'write' && !writesAs) {
    throw new InputError('This command needs a token. Set GITHUB_TOKEN or GH_TOKEN, or run gh auth login.');
  }
  const onProgress = (read: number): void => invocation.progress(`Reading ${repo}: ${count(read, 'issue')}…`);
  // A writer may be shown less than a reader, so they keep apart.
  const file = new CacheFile<RepositoryCopy>(invocation, [...cacheKey, writesAs !== undefined]);
  const cache = file.isOn && purpose !== 'write' ? { copy: file.read() } : undefined;
  const repository = await GitHubRepository.open(client, repo, { writesAs, onProgress, cache });
  if (cache) invocation.atEnd.push(() => file.write(repository.copy));
  return repository;
}
