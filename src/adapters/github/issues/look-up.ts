import * as z from 'zod';
import type { Issue } from '../../../core/backlog/issue.ts';
import { isLocal, type Ref, refNumber } from '../../../core/tracker/ref.ts';
import { unless } from '../../../lib/errors.ts';
import { queryIssues, type Unreachable } from '../client/batch.ts';
import { issueParams, type RepoApi, readOtherRepo, refAt, repoOf } from '../client/repo-api.ts';
import { labelName, login, nodes, text, timestamp } from '../client/shapes.ts';
import { FIELD_VALUES, graphQlFieldValues } from './fields.ts';
import { issueState } from './issue-state.ts';
import { LINK_FIELDS, linksFromGraphQl, linksNode, linksOverRest } from './native-links.ts';
import { REFERRER_FIELDS, referrersIn, referrersNode } from './referrers.ts';
import { issueFromRest, pullFields, type RestIssue, restIssue } from './rest-issue.ts';
import { dropRemovedBlockers } from './unlisted-blockers.ts';

const SHARED_FIELDS = 'number title url locked createdAt updatedAt closedAt author { __typename login }';

export const PULL_FIELDS = `... on PullRequest { ${SHARED_FIELDS} pullState: state body isDraft authorAssociation }`;
export const ISSUE_FIELDS = `
  ... on Issue {
    ${SHARED_FIELDS} fullDatabaseId body state stateReason issueType { name }
    labels(first: 100) { nodes { name } }
    assignees(first: 10) { nodes { login } }
    ${LINK_FIELDS} ${FIELD_VALUES}
  }`;
const FIELDS = PULL_FIELDS + ISSUE_FIELDS;

const shared = referrersNode.extend({
  number: z.number(),
  title: z.string(),
  url: z.string(),
  locked: z.boolean(),
  createdAt: timestamp,
  updatedAt: timestamp,
  closedAt: timestamp.nullable(),
  author: login,
});

export const lookedUp = z.discriminatedUnion('__typename', [
  shared.extend({
    __typename: z.literal('PullRequest'),
    pullState: z.string(),
    body: text,
    isDraft: z.boolean(),
    authorAssociation: z.string(),
  }),
  shared.extend({
    __typename: z.literal('Issue'),
    fullDatabaseId: z.coerce.number(),
    body: text,
    state: z.string(),
    stateReason: z.string().nullable(),
    issueType: labelName.nullable(),
    labels: nodes(labelName),
    issueFieldValues: graphQlFieldValues,
    assignees: nodes(login),
    ...linksNode.shape,
  }),
]);

const restPull = restIssue
  .extend({ merged_at: z.string().nullable() })
  .transform((pull): RestIssue => ({ ...pull, pull_request: { merged_at: pull.merged_at } }));

/** Reads issues and pull requests one by one, in this repository or any other. `referrers` is filled in if given. */
export async function lookUpIssues(
  api: RepoApi,
  refs: Ref[],
  referrers?: Map<Ref, Ref[] | undefined>,
): Promise<Map<Ref, Issue | Unreachable>> {
  const fields = referrers ? FIELDS + REFERRER_FIELDS : FIELDS;
  const answers = await queryIssues(api, refs, { fields, schema: lookedUp, size: 100 });
  const issues = new Map<Ref, Issue | Unreachable>();
  for (const ref of refs) {
    const node = answers?.get(ref);
    if (typeof node === 'object') referrers?.set(ref, referrersIn(api, node));
    if (node === undefined) issues.set(ref, await lookUpOverRest(api, ref));
    else issues.set(ref, typeof node === 'string' ? node : issueFromGraphQl(api, ref, node));
  }
  const local = [...issues.values()].flatMap((issue) =>
    typeof issue === 'object' && isLocal(issue.ref) ? issue : [],
  );
  await dropRemovedBlockers(api, new Map(local.map(({ number, native }) => [number, native])));
  return issues;
}

export function issueFromGraphQl(api: RepoApi, ref: Ref, node: z.infer<typeof lookedUp>): Issue {
  const { number, title, url, author, createdAt, updatedAt } = node;
  const common = {
    ref,
    number,
    title,
    url,
    author,
    createdAt,
    updatedAt,
    isLocked: node.locked,
    closedAt: node.closedAt ?? undefined,
  };
  if (node.__typename === 'PullRequest') {
    const state = issueState({ state: node.pullState, reason: undefined, isPull: true, isMerged: false });
    const { body, isDraft, authorAssociation: association } = node;
    const own = pullFields(ref, { body, isOpen: state === 'open', isDraft, association });
    return { ...common, ...own, isPull: true, state, labels: [], assignees: [], native: {} };
  }
  return {
    ...common,
    id: node.fullDatabaseId,
    isPull: false,
    state: issueState({ state: node.state, reason: node.stateReason, isPull: false, isMerged: false }),
    body: node.body,
    type: node.issueType ?? undefined,
    labels: node.labels,
    fields: node.issueFieldValues,
    assignees: node.assignees,
    native: linksFromGraphQl(api, node),
  };
}

export async function lookUpOverRest(api: RepoApi, ref: Ref): Promise<Issue | Unreachable> {
  const { client } = api;
  let repoName = api.home.repo;
  if (!isLocal(ref)) {
    const repository = await readOtherRepo(api, ref);
    if (!repository) return 'unreadable';
    repoName = repository.full_name.toLowerCase();
  }
  const read = async (): Promise<RestIssue | 'missing'> =>
    (await unless([404, 410], client.get(client.rest.issues.get, issueParams(api, ref), restIssue))) ??
    (await unless(
      [404, 410],
      client.get(client.rest.pulls.get, { ...repoOf(api, ref), pull_number: refNumber(ref) }, restPull),
    )) ??
    'missing';
  const row = (await unless([403], read())) ?? 'unreadable';
  if (typeof row === 'string') return row;
  // A transferred issue answers from its new address.
  const address = refAt({ ...api, home: { ...api.home, repo: repoName } }, row.url);
  if (address && address !== `#${refNumber(ref)}`) return 'missing';
  return issueFromRest(ref, row, isLocal(ref) ? await linksOverRest(api, row, row.state === 'open') : {});
}
