import { identifyToken } from './accounts.ts';
import type { GitHubClient } from './client.ts';
import { readOverview } from './overview.ts';
import { GitHubRepository } from './repository.ts';

export interface ColdStart {
  isInstallationToken: boolean;
  isSweep: boolean;
  /** With more open issues than this, only those around the event are read. */
  listUpTo: number;
}

/** Opens a repository for one pass, in as few requests as it can. */
export async function openForEvent(
  client: GitHubClient,
  name: string,
  { isInstallationToken, isSweep, listUpTo }: ColdStart,
): Promise<GitHubRepository> {
  const overview = isSweep ? undefined : await readOverview(client, name);
  const writesAs = await identifyToken(client, isInstallationToken ? overview?.viewer : undefined);
  const repository = await GitHubRepository.open(client, name, { writesAs });
  if (!overview) return repository;
  repository.prime(overview);
  if (overview.openIssues > listUpTo) repository.narrow();
  return repository;
}
