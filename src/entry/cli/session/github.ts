import type { GitHubClient } from '../../../adapters/github/client/client.ts';
import { connect } from '../../../adapters/github/client/connect.ts';
import type { RepositoryCopy } from '../../../adapters/github/copy.ts';
import { identifyToken } from '../../../adapters/github/issues/accounts.ts';
import { GitHubRepository } from '../../../adapters/github/repository.ts';
import { InputError } from '../../../lib/errors.ts';
import { count } from '../../../lib/text/words.ts';
import { atEnd } from '../io/exit-handlers.ts';
import { note, showProgress, type Terminal } from '../io/terminal.ts';
import { CacheFile } from './cache.ts';
import { findToken, locateRepository } from './host.ts';

export interface GitHubSession {
  client: GitHubClient;
  repo: string;
  /** Where the token came from. */
  tokenSource: string | undefined;
  /** Tells one reader's cache from another's. */
  cacheKey: unknown[];
}

export async function openGitHubSession(
  terminal: Terminal,
  namedRepo: string | undefined,
): Promise<GitHubSession> {
  const { repo, apiUrl } = await locateRepository(terminal, namedRepo);
  const found = await findToken(terminal, apiUrl);
  const client = connect({
    token: found?.token,
    apiUrl,
    onWait: (ms) =>
      note(terminal, `GitHub asks for a pause: waiting ${count(Math.ceil(ms / 1000), 'second')}.`),
  });
  return {
    client,
    repo,
    tokenSource: found?.source,
    cacheKey: [apiUrl, found?.token, repo.toLowerCase()],
  };
}

export async function openRepository(
  terminal: Terminal,
  namedRepo: string | undefined,
  purpose: 'read' | 'write' | 'write-if-able',
): Promise<GitHubRepository> {
  const { client, repo, cacheKey } = await openGitHubSession(terminal, namedRepo);
  const writesAs = purpose === 'read' ? undefined : await identifyToken(client);
  if (purpose === 'write' && !writesAs) {
    throw new InputError('This command needs a token. Set GITHUB_TOKEN or GH_TOKEN, or run gh auth login.');
  }
  const onProgress = (read: number): void =>
    showProgress(terminal, `Reading ${repo}: ${count(read, 'issue')}…`);
  // A writer may be shown less than a reader, so they keep apart.
  const file = new CacheFile<RepositoryCopy>(terminal, [...cacheKey, writesAs !== undefined]);
  const cache = file.isOn && purpose !== 'write' ? { copy: file.read() } : undefined;
  const repository = await GitHubRepository.open(client, repo, { writesAs, onProgress, cache });
  if (cache) atEnd(terminal, () => file.write(repository.copy));
  return repository;
}
