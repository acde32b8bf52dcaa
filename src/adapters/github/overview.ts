import * as z from 'zod';
import type { LabelDefinition } from '../../core/backlog/labels/label-set.ts';
import { CONFIG_PATH, pickConfigFileName } from '../../core/config/file.ts';
import type { DatedCommit } from '../../core/report/metrics/activity.ts';
import { completeAfter, type Listing } from '../../core/report/metrics/listing.ts';
import type { Branch, Pull } from '../../core/trail/pull.ts';
import { orUndefined } from '../../usecases/ports/unread.ts';
import type { KnownActivity } from './activity/known.ts';
import type { GitHubClient } from './client/client.ts';
import type { GraphQlReply } from './client/graphql-reply.ts';
import { askIfLight } from './client/queries.ts';
import type { RepositoryFacts } from './client/repo-api.ts';
import { labelDefinition, login, nodes, text, timestamp } from './client/shapes.ts';
import type { CodeCopy } from './code/code.ts';
import { versionFields, versionsNode } from './code/config-versions.ts';
import { filesIn, TREE_FIELDS, treeNode } from './code/trees.ts';
import { type ListedNode, listedNode } from './issues/cold-listing.ts';
import { PULL_FIELDS } from './issues/look-up.ts';

/** What every command reads from the default branch. A part is absent where it has to be read in the usual way. */
export interface DefaultBranchFiles {
  config: { bytes: Uint8Array | undefined } | undefined;
  defaults: { bytes: Uint8Array | undefined } | undefined;
  folders: CodeCopy['folders'];
}

/** What a pass reads before it looks at any issue. A list is absent where one page did not hold it all. */
export interface Overview extends DefaultBranchFiles {
  viewer: string;
  openIssues: number;
  labels: LabelDefinition[] | undefined;
  branches: Branch[] | undefined;
  pulls: (Listing<Pull> & { nodes: ListedNode[] }) | undefined;
  /** Absent for an empty repository. */
  repository: RepositoryFacts | undefined;
  /** Empty unless a report is to follow. */
  activity: KnownActivity;
}

/** The configuration may name others, which then cost a request each. */
const USUAL_FOLDERS = { specs: 'docs/specs', notes: 'docs/notes' };

const FILES = `
  defaults: repository(owner: $owner, name: ".github") { ...Config }
  own: repository(owner: $owner, name: $name) {
    ...Config
    specs: object(expression: "HEAD:${USUAL_FOLDERS.specs}") { ${TREE_FIELDS} }
    notes: object(expression: "HEAD:${USUAL_FOLDERS.notes}") { ${TREE_FIELDS} }
  }`;
const CONFIG = `fragment Config on Repository {
  folder: object(expression: "HEAD:.github") { ... on Tree { entries { name } } }
  file: object(expression: "HEAD:${CONFIG_PATH}") { ... on Blob { text byteSize } }
}`;

const FILES_QUERY = `query($owner: String!, $name: String!) { ${FILES} } ${CONFIG}`;
const OVERVIEW_QUERY = `query($owner: String!, $name: String!, $isForReport: Boolean!) {
  ${FILES}
  viewer { login }
  repository(owner: $owner, name: $name) {
    id nameWithOwner url isPrivate visibility defaultBranchRef { name }
    head: object(expression: "HEAD") @include(if: $isForReport) { ... on Commit {
      history(first: 100) { pageInfo { hasNextPage } nodes { oid committedDate parents { totalCount } } }
      versions: ${versionFields(CONFIG_PATH)}
    } }
    releases(first: 100, orderBy: { field: CREATED_AT, direction: DESC }) @include(if: $isForReport) {
      nodes { prerelease: isPrerelease published_at: publishedAt }
    }
    issues(states: OPEN) { totalCount }
    labels(first: 100) { totalCount nodes { name color description } }
    refs(refPrefix: "refs/heads/", first: 100) { totalCount nodes { name target { oid } } }
    open: pullRequests(states: OPEN, first: 100) { totalCount nodes { ...Pull } }
    closed: pullRequests(states: [CLOSED, MERGED], first: 100, orderBy: { field: UPDATED_AT, direction: DESC }) { totalCount nodes { ...Pull } }
  }
}
${CONFIG}
fragment Pull on PullRequest {
  __typename ${PULL_FIELDS} state isFork: isCrossRepository
  branch: headRefName head: headRefOid baseBranch: baseRefName base: baseRefOid
}`;

const PULL_STATES = { OPEN: 'open', MERGED: 'merged', CLOSED: 'unmerged' } as const;

const pull = z
  .object({
    number: z.number(),
    title: z.string(),
    body: text,
    author: login,
    state: z.enum(['OPEN', 'MERGED', 'CLOSED']),
    isDraft: z.boolean(),
    isFork: z.boolean(),
    branch: z.string(),
    head: z.string(),
    baseBranch: z.string(),
    base: z.string(),
    createdAt: timestamp,
    updatedAt: timestamp,
    closedAt: timestamp.nullable(),
  })
  .transform(
    (each): Pull => ({ ...each, state: PULL_STATES[each.state], closedAt: each.closedAt ?? undefined }),
  );

function wholeList<Node>(node: z.ZodType<Node>): z.ZodType<Node[] | undefined> {
  return z
    .object({ totalCount: z.number(), nodes: z.array(node) })
    .transform((list) => (list.nodes.length === list.totalCount ? list.nodes : undefined));
}

const configNode = z.object({
  folder: z.object({ entries: z.array(z.object({ name: z.string() })).default([]) }).nullable(),
  file: z.object({ text: z.string().nullish(), byteSize: z.number().optional() }).nullable(),
});

/** Each is both a pull request and an entry among the issues. */
const listedPull = z.unknown().transform((node, context) => {
  const [asPull, asIssue] = [pull.safeParse(node).data, listedNode.safeParse(node).data];
  if (asPull && asIssue) return { asPull, asIssue };
  context.addIssue('not a pull request');
  return z.NEVER;
});

const commit = z
  .object({ oid: z.string(), committedDate: timestamp, parents: z.object({ totalCount: z.number() }) })
  .transform(
    ({ oid, committedDate, parents }): DatedCommit => ({
      sha: oid,
      at: committedDate,
      isRoot: parents.totalCount === 0,
    }),
  );

const filesAnswer = z.object({
  defaults: configNode.nullable(),
  own: configNode.extend({ specs: treeNode, notes: treeNode }),
});

const overviewAnswer = filesAnswer.extend({
  viewer: z.object({ login: z.string() }),
  repository: z.object({
    id: z.string(),
    nameWithOwner: z.string(),
    url: z.url(),
    isPrivate: z.boolean(),
    visibility: z.string(),
    defaultBranchRef: z.object({ name: z.string() }).nullable(),
    head: z
      .object({
        history: z.object({ pageInfo: z.object({ hasNextPage: z.boolean() }), nodes: z.array(commit) }),
        versions: versionsNode.optional().catch(undefined),
      })
      .nullish(),
    releases: nodes(z.object({ prerelease: z.boolean(), published_at: timestamp.nullable() })).optional(),
    issues: z.object({ totalCount: z.number() }),
    labels: wholeList(labelDefinition),
    refs: wholeList(z.object({ name: z.string(), target: z.object({ oid: z.string() }) })),
    open: wholeList(listedPull),
    closed: z.object({ totalCount: z.number(), nodes: z.array(listedPull) }),
  }),
});

/** One request in place of four. */
export async function readDefaultBranchFiles(
  client: GitHubClient,
  repo: string,
): Promise<DefaultBranchFiles | undefined> {
  const answer = await ask(client, repo, FILES_QUERY, filesAnswer);
  return answer && filesOfAnswer(answer);
}

/** For a process that starts cold on every event: one request in place of about ten. */
export async function readOverview(
  client: GitHubClient,
  repo: string,
  isForReport: boolean,
): Promise<Overview | undefined> {
  const answer = await ask(client, repo, OVERVIEW_QUERY, overviewAnswer, { isForReport });
  // The report's part may be what made it too heavy.
  if (!answer) return isForReport ? readOverview(client, repo, false) : undefined;
  const { issues, labels, refs, open, closed, head, releases, defaultBranchRef, ...found } =
    answer.repository;
  const pulls = open && [...open, ...closed.nodes];
  const lastPull = closed.nodes.length < closed.totalCount ? closed.nodes.at(-1)?.asPull : undefined;
  const lastCommit = head?.history.pageInfo.hasNextPage ? head.history.nodes.at(-1) : undefined;
  return {
    ...filesOfAnswer(answer),
    viewer: answer.viewer.login,
    openIssues: issues.totalCount,
    labels,
    branches: refs?.map(({ name, target }) => ({ name, head: target.oid })),
    pulls: pulls && {
      items: pulls.map(({ asPull }) => asPull),
      nodes: pulls.map(({ asIssue }) => asIssue),
      completeFrom: completeAfter(lastPull?.updatedAt),
    },
    repository: defaultBranchRef
      ? {
          full_name: found.nameWithOwner,
          html_url: found.url,
          node_id: found.id,
          private: found.isPrivate,
          visibility: found.visibility,
          default_branch: defaultBranchRef.name,
        }
      : undefined,
    activity: {
      commits: head ? { items: head.history.nodes, completeFrom: completeAfter(lastCommit?.at) } : undefined,
      releases,
      configVersions: head?.versions && new Map([[CONFIG_PATH, head.versions]]),
    },
  };
}

/** Undefined if GraphQL cannot give all of it. Each part is then read in the usual way. */
async function ask<Answer>(
  client: GitHubClient,
  repo: string,
  query: string,
  schema: z.ZodType<Answer>,
  variables: object = {},
): Promise<Answer | undefined> {
  const [owner, name] = repo.split('/');
  const reply = await orUndefined(askIfLight(client, { query, variables: { owner, name, ...variables } }));
  const isAbsence = ({ path = [], type }: GraphQlReply['errors'][number]): boolean =>
    path.join() === 'defaults' || (path.includes('versions') && type === 'NOT_FOUND');
  return reply?.errors.every(isAbsence) ? schema.safeParse(reply.data).data : undefined;
}

function filesOfAnswer({ own, defaults }: z.infer<typeof filesAnswer>): DefaultBranchFiles {
  const folders = (['specs', 'notes'] as const).flatMap((key): DefaultBranchFiles['folders'] => {
    const files = filesIn(USUAL_FOLDERS[key], own[key]);
    return files ? [[USUAL_FOLDERS[key], files]] : [];
  });
  return {
    config: configIn(own),
    defaults: defaults ? configIn(defaults) : { bytes: undefined },
    folders,
  };
}

function configIn({ folder, file }: z.infer<typeof configNode>): DefaultBranchFiles['config'] {
  if (!pickConfigFileName(folder?.entries.map(({ name }) => name) ?? [])) return { bytes: undefined };
  // Text of another length has been recoded or cut.
  const bytes = Buffer.from(file?.text ?? '');
  return bytes.length === file?.byteSize ? { bytes } : undefined;
}
