import * as z from 'zod';
import type { GitHubClient } from '../github/client.ts';
import { describedRepository, type Target, targetOf } from './target.ts';

const PAGE_SIZE = 100;

const installation = z.object({ id: z.number(), suspended_at: z.string().nullish() });
const repositories = z.object({ repositories: z.array(describedRepository) });

export async function listInstallations(app: GitHubClient): Promise<number[]> {
  const all = await app.getAll('/app/installations', installation, { isCached: false });
  return all.flatMap(({ id, suspended_at: suspendedAt }) => (suspendedAt ? [] : id));
}

/** The repositories of one installation that have a backlog to keep. */
export async function listTargets(client: GitHubClient, installationId: number): Promise<Target[]> {
  const targets: Target[] = [];
  for (let page = 1; ; page++) {
    const path = `/installation/repositories?per_page=${PAGE_SIZE}&page=${page}`;
    const listed = (await client.get(path, repositories, { isCached: false })).repositories;
    for (const each of listed)
      if (each.has_issues && !each.archived) targets.push(targetOf(installationId, each));
    if (listed.length < PAGE_SIZE) return targets;
  }
}
