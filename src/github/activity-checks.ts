import * as z from 'zod';
import { chunks } from '../collections.ts';
import { unless } from '../errors.ts';
import type { CheckedCommit, CheckResult, DatedCommit } from '../report/metrics/activity.ts';
import type { Listing } from '../report/metrics/listing.ts';
import { BATCH_SIZE, forbidden, newest, PAGE_SIZE, type PerApi } from './activity-caps.ts';
import { validate } from './client.ts';
import type { Place } from './place.ts';
import { nodes, text } from './shapes.ts';

/** Nothing here names a check's workflow, which would take the permission `actions: read`. */
const FRAGMENT = `fragment Checks on Commit { statusCheckRollup { contexts(first: ${PAGE_SIZE}) { nodes {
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
  place: Place,
  commits: readonly DatedCommit[],
  cap: PerApi,
): Promise<Listing<CheckedCommit>> {
  const choose = (most: number): Listing<DatedCommit> => newest(commits, most, 'commit', ({ at }) => at);
  const batched = await overGraphQl(place, choose(cap.graphQl).items);
  const chosen = choose(batched ? cap.graphQl : cap.rest);
  const items = batched ?? (await overRest(place, chosen.items));
  if (items === 'forbidden') return forbidden('checks or statuses');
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

async function overGraphQl({ client, home }: Place, commits: DatedCommit[]): Promise<Outcome | undefined> {
  const [owner, name] = home.repo.split('/');
  const found: CheckedCommit[] = [];
  for (const chunk of chunks(commits, BATCH_SIZE)) {
    const fields = chunk.map(
      ({ sha }, index) => `c${index}: object(oid: ${JSON.stringify(sha)}) { ...Checks }`,
    );
    const reply = await client.graphQl(
      `query($owner: String!, $name: String!) { repository(owner: $owner, name: $name) { ${fields.join(' ')} } } ${FRAGMENT}`,
      { owner, name },
    );
    if (!reply) return undefined;
    // With checks but no statuses, or the reverse, failures would go unseen.
    if (reply.errors.some(({ type }) => type === 'FORBIDDEN')) return 'forbidden';
    const answers = validate(rollups, reply.data?.repository, 'a GraphQL query for checks');
    found.push(
      ...chunk.map((commit, index) =>
        checked(commit, answers[`c${index}`]?.statusCheckRollup?.contexts ?? []),
      ),
    );
  }
  return found;
}

async function overRest({ client, repo }: Place, commits: DatedCommit[]): Promise<Outcome> {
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
