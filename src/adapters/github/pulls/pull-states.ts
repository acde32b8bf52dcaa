import * as z from 'zod';
import { CHECK_NAME } from '../../../core/effects/effects.ts';
import type { CheckResult } from '../../../core/report/metrics/activity.ts';
import { localRef } from '../../../core/tracker/ref.ts';
import type { Pull } from '../../../core/trail/pull.ts';
import { queryIssues } from '../client/batch.ts';
import { BATCH_SIZE } from '../client/caps.ts';
import type { RepoApi } from '../client/repo-api.ts';
import { login, text, timestamp } from '../client/shapes.ts';
import type { TimelineComment } from '../issues/timeline.ts';
import type { Run } from './checks.ts';
import { REVIEW_BATCH, stepsIn } from './reviews.ts';
import type { CommitStatus } from './verdict-status.ts';

export interface ListedState {
  comments: TimelineComment[];
  /** These and `results` cost next to nothing here, and save a report its own reads. */
  reviewSteps: ReturnType<typeof stepsIn>;
  /** Absent once it is closed. */
  head?: { runs: Run[]; statuses: CommitStatus[]; results: CheckResult[]; time: number };
}

const RUN =
  '__typename id: databaseId name status conclusion externalId startedAt title checkSuite { app { slug } }';
const OURS = `checkName: "${CHECK_NAME}"`;

// The rollup leaves out a run whose suite a later workflow run has replaced, so ours is asked for by name.
const FIELDS = `... on PullRequest {
  comments(first: 100) { totalCount nodes { fullDatabaseId body createdAt author { __typename login } } }
  commits(last: 1) { nodes { commit {
    oid committedDate
    statusCheckRollup { contexts(first: 100) { totalCount nodes {
      ... on CheckRun { ${RUN} }
      ... on StatusContext { __typename context state }
    } } }
    checkSuites(first: 5, filterBy: { ${OURS} }) { totalCount nodes {
      checkRuns(first: 5, filterBy: { ${OURS}, checkType: LATEST }) { totalCount nodes { ${RUN} } }
    } }
  } } }
} ${REVIEW_BATCH.fields}`;

/** A list that is cut, or has an entry withheld, does not pass. */
function all<Node>(node: z.ZodType<Node>): z.ZodType<Node[]> {
  return z
    .object({ totalCount: z.number(), nodes: z.array(node) })
    .refine(({ totalCount, nodes }) => nodes.length === totalCount)
    .transform(({ nodes }) => nodes);
}

const comment = z
  .object({ fullDatabaseId: z.coerce.number(), body: text, createdAt: timestamp, author: login })
  .transform(
    ({ fullDatabaseId: id, body, createdAt: at, author }): TimelineComment => ({
      kind: 'comment',
      id,
      body,
      at,
      login: author,
    }),
  );

const run = z
  .object({
    id: z.number(),
    name: z.string(),
    status: z.string(),
    conclusion: z.string().nullable(),
    externalId: z.string().nullable(),
    startedAt: timestamp.nullable(),
    title: z.string().nullable(),
    checkSuite: z.object({ app: z.object({ slug: z.string() }).nullable() }),
  })
  .transform(
    (each): Run => ({
      id: each.id,
      name: each.name,
      status: each.status.toLowerCase(),
      conclusion: each.conclusion?.toLowerCase(),
      external_id: each.externalId,
      started_at: each.startedAt,
      app: each.checkSuite.app,
      output: { title: each.title },
    }),
  );

const status = z
  .object({ context: z.string(), state: z.string() })
  .transform(({ context, state }): CommitStatus => ({ context, state: state.toLowerCase() }));

const commit = z.object({
  oid: z.string(),
  committedDate: timestamp,
  statusCheckRollup: z.object({ contexts: all(z.union([run, status])) }).nullable(),
  checkSuites: all(z.object({ checkRuns: all(run) })),
});

const node = REVIEW_BATCH.schema.extend({
  comments: all(comment).optional().catch(undefined),
  commits: z
    .object({ nodes: z.array(z.object({ commit })) })
    .optional()
    .catch(undefined),
});

/** The comments of many pull requests and the checks of their heads. One that was not answered whole has no entry. */
export async function listPullStates(api: RepoApi, pulls: Pull[]): Promise<Map<Pull, ListedState>> {
  const refs = pulls.map(({ number }) => localRef(number));
  const answers = await queryIssues(api, refs, { fields: FIELDS, schema: node, size: BATCH_SIZE });
  const states = new Map<Pull, ListedState>();
  for (const pull of pulls) {
    const found = answers?.get(localRef(pull.number));
    if (typeof found !== 'object' || !found.comments) continue;
    const state = { comments: found.comments, reviewSteps: stepsIn(found) };
    const head = found.commits?.nodes[0]?.commit;
    if (pull.state !== 'open') states.set(pull, state);
    else if (head?.oid === pull.head) states.set(pull, { ...state, head: checksOn(head) });
  }
  return states;
}

function checksOn({
  statusCheckRollup,
  checkSuites,
  committedDate,
}: z.infer<typeof commit>): ListedState['head'] {
  // A commit that nothing has checked has no rollup.
  const contexts = statusCheckRollup?.contexts ?? [];
  const runs = contexts.filter((each) => 'id' in each).sort((a, b) => a.id - b.id);
  const statuses = contexts.filter((each) => 'context' in each);
  return {
    runs: [...runs, ...checkSuites.flatMap(({ checkRuns }) => checkRuns)],
    statuses,
    time: committedDate,
    results: [
      ...statuses.map(({ context, state }) => ({ name: context, conclusion: state, title: '' })),
      ...runs.map(({ name, conclusion, output }) => ({
        name,
        conclusion: conclusion ?? '',
        title: output?.title ?? '',
      })),
    ],
  };
}
