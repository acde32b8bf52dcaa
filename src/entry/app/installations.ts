import * as z from 'zod';
import type { GitHubClient } from '../../adapters/github/client/client.ts';
import { describedRepository, type Target, targetOf } from '../../adapters/queue/target.ts';

const installation = z.object({ id: z.number(), suspended_at: z.string().nullish() });

export async function listInstallations(app: GitHubClient): Promise<number[]> {
  const all = await app.getAll(app.rest.apps.listInstallations, {}, installation, { isCached: false });
  return all.flatMap(({ id, suspended_at: suspendedAt }) => (suspendedAt ? [] : id));
}

/** The repositories of one installation that have a backlog to keep. */
export async function listTargets(client: GitHubClient, installationId: number): Promise<Target[]> {
  const all = await client.getAll(
    client.rest.apps.listReposAccessibleToInstallation,
    {},
    describedRepository,
    { isCached: false },
  );
  return all.flatMap((each) => (each.has_issues && !each.archived ? targetOf(installationId, each) : []));
}
