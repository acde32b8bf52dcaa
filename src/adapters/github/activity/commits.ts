import * as z from 'zod';
import type { DatedCommit, PullRecord } from '../../../core/report/metrics/activity.ts';
import { drawnFrom, type Listing } from '../../../core/report/metrics/listing.ts';
import { localRef } from '../../../core/tracker/ref.ts';
import { unless } from '../../../lib/errors.ts';
import { type Batch, queryIssues } from '../client/batch.ts';
import { BATCH_SIZE, capFor, forbidden, newest, type PerApi } from '../client/caps.ts';
import { PAGE_SIZE } from '../client/client.ts';
import type { RepoApi } from '../client/repo-api.ts';
import { nodes, timestamp } from '../client/shapes.ts';

export const restCommit = z
  .object({
    sha: z.string(),
    parents: z.array(z.unknown()),
    commit: z.object({ message: z.string(), committer: z.object({ date: timestamp.optional() }).nullish() }),
  })
  .transform(({ sha, parents, commit }) => ({
    sha,
    at: commit.committer?.date ?? 0,
    isRoot: parents.length === 0,
    message: commit.message,
  }));

const pullCommit = z
  .object({ commit: z.object({ oid: z.string(), committedDate: timestamp }) })
  .transform(({ commit }): DatedCommit => ({ sha: commit.oid, at: commit.committedDate }));

const BATCH: Batch<{ commits: DatedCommit[] }> = {
  fields: `... on PullRequest { commits(last: ${PAGE_SIZE}) { nodes { commit { oid committedDate } } } }`,
  schema: z.object({ commits: nodes(pullCommit) }),
  size: BATCH_SIZE,
};

/** The last hundred commits of each. A commit is older than its pull request's last change, which places the cut. */
export async function listCommitsOf(
  api: RepoApi,
  pulls: readonly PullRecord[],
  cap: PerApi,
): Promise<Listing<DatedCommit>> {
  const choose = (most: number): Listing<PullRecord> =>
    newest(pulls, most, 'pull request', ({ updatedAt }) => updatedAt);

  const batched = choose(cap.graphQl);
  const found = await queryIssues(
    api,
    batched.items.map(({ number }) => localRef(number)),
    BATCH,
  );
  if ([...(found?.values() ?? [])].includes('unreadable')) return forbidden('pull requests');
  const chosen = choose(capFor(cap, batched.items.length - (found?.size ?? 0)));
  const commits: DatedCommit[] = [];
  for (const { number } of chosen.items) {
    const node = found?.get(localRef(number));
    if (typeof node === 'object') commits.push(...node.commits);
    if (node) continue;
    const listed = await unless(
      [403],
      api.client.getAll(api.client.rest.pulls.listCommits, { ...api.repo, pull_number: number }, restCommit),
    );
    if (!listed) return forbidden('pull requests');
    commits.push(...listed.slice(-PAGE_SIZE));
  }
  return drawnFrom([chosen], commits);
}
