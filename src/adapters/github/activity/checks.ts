import * as z from 'zod';
import type { CheckedCommit, CheckResult, DatedCommit } from '../../../core/report/metrics/activity.ts';
import type { Listing } from '../../../core/report/metrics/listing.ts';
import { unless } from '../../../lib/errors.ts';
import { BATCH_SIZE, capFor, forbidden, newest, type PerApi } from '../client/caps.ts';
import { PAGE_SIZE } from '../client/client.ts';
import { queryObjects } from '../client/objects.ts';
import type { RepoApi } from '../client/repo-api.ts';
import { nodes, text } from '../client/shapes.ts';
import { validate } from '../client/validate.ts';

/** Nothing here names a check's workflow, which would take the permission `actions: read`. */
const FIELDS = `... on Commit { statusCheckRollup { contexts(first: ${PAGE_SIZE}) { nodes {
  ... on CheckRun { id: databaseId name conclusion title }
  ... on StatusContext { context state }
} } } }`;

const run = z
  .object({
    id: z.number().nullable(),
    name: z.string(),
    conclusion: text,
    title: text,
    output: z.object({ title: text }).nullish(),
  })
  .transform(({ id, name, conclusion, title, output }) => ({
    id: id ?? 0,
    name,
    conclusion: conclusion.toLowerCase(),
    title: output?.title ?? title,
  }));

const status = z
  .object({ context: z.string(), state: z.string() })
  .transform(({ context, state }) => ({ id: 0, name: context, conclusion: state.toLowerCase(), title: '' }));

const rollup = z.object({
  statusCheckRollup: z.object({ contexts: nodes(z.union([run, status])) }).nullish(),
});
const rollups = z.record(z.string(), rollup.nullable());
const runs = z.object({ check_runs: z.array(run) });
const statuses = z.object({ statuses: z.array(status) });

type Outcome = CheckedCommit[] | 'forbidden';

export async function readChecks(
  api: RepoApi,
  commits: readonly DatedCommit[],
  cap: PerApi,
): Promise<Listing<CheckedCommit>> {
  const choose = (most: number): Listing<DatedCommit> => newest(commits, most, 'commit', ({ at }) => at);
  const batched = await overGraphQl(api, choose(cap.graphQl).items);
  if (batched === 'forbidden') return forbidden('checks or statuses');
  const answered = new Set(batched.map(({ sha }) => sha));
  const chosen = choose(capFor(cap, choose(cap.graphQl).items.length - batched.length));
  const rest = await overRest(
    api,
    chosen.items.filter(({ sha }) => !answered.has(sha)),
  );
  if (rest === 'forbidden') return forbidden('checks or statuses');
  const bySha = new Map([...batched, ...rest].map((commit) => [commit.sha, commit]));
  const items = chosen.items.flatMap(({ sha }) => bySha.get(sha) ?? []);
  const isCrowded = items.some(({ checks }) => checks.length >= PAGE_SIZE);
  return {
    ...chosen,
    items,
    caveat: isCrowded ? `Only ${PAGE_SIZE} checks of a commit are read.` : undefined,
  };
}

function checked({ sha, at }: DatedCommit, results: (CheckResult & { id: number })[]): CheckedCommit {
  return { sha, at, checks: results.toSorted((a, b) => a.id - b.id) };
}

async function overGraphQl(api: RepoApi, commits: DatedCommit[]): Promise<Outcome> {
  const found: CheckedCommit[] = [];
  const batch = { fields: FIELDS, size: BATCH_SIZE };
  for await (const { part, reply } of queryObjects(api, commits, ({ sha }) => sha, batch)) {
    // With checks but no statuses, or the reverse, failures would go unseen.
    if (reply.errors.some(({ type }) => type === 'FORBIDDEN')) return 'forbidden';
    const answers = validate(rollups, reply.data?.repository, 'a GraphQL query for checks');
    found.push(
      ...part.map((commit, index) =>
        checked(commit, answers[`o${index}`]?.statusCheckRollup?.contexts ?? []),
      ),
    );
  }
  return found;
}

async function overRest({ client, repo }: RepoApi, commits: DatedCommit[]): Promise<Outcome> {
  const found: CheckedCommit[] = [];
  for (const commit of commits) {
    const params = { ...repo, ref: commit.sha, per_page: PAGE_SIZE };
    const listed = await unless([403, 404], client.get(client.rest.checks.listForRef, params, runs));
    const combined =
      listed &&
      (await unless([403, 404], client.get(client.rest.repos.getCombinedStatusForRef, params, statuses)));
    if (!listed || !combined) return 'forbidden';
    found.push(checked(commit, [...listed.check_runs, ...combined.statuses]));
  }
  return found;
}
