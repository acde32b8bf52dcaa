import type { GitHubClient } from './client/client.ts';
import { identifyToken } from './issues/accounts.ts';
import { readOverview } from './overview.ts';
import { GitHubRepository } from './repository.ts';

export interface ColdStart {
  isInstallationToken: boolean;
  /** A report will follow the pass. */
  isScheduled: boolean;
  /** With more open issues than this, only those around the event are read. */
  listUpTo: number;
}

/** Opens a repository for one pass, in as few requests as it can. */
export async function openForEvent(
  client: GitHubClient,
  name: string,
  { isInstallationToken, isScheduled, listUpTo }: ColdStart,
): Promise<GitHubRepository> {
  const overview = await readOverview(client, name, isScheduled);
  const writesAs = await identifyToken(client, isInstallationToken ? overview?.viewer : undefined);
  const repository = await GitHubRepository.open(client, name, { writesAs, overview });
  if (overview && overview.openIssues > listUpTo) repository.narrow();
  return repository;
}
