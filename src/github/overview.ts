import * as z from 'zod';
import type { LabelDefinition } from '../backlog/label-set.ts';
import { pickConfigFileName } from '../config/config.ts';
import { RemoteError } from '../errors.ts';
import type { Branch, Pull } from '../trail/pull.ts';
import type { GitHubClient } from './client.ts';
import { login, nodes, text, timestamp } from './shapes.ts';

/** What a pass reads before it looks at any issue. A part is absent where one page did not hold it all. */
export interface Overview {
  viewer: string;
  openIssues: number;
  labels: LabelDefinition[] | undefined;
  branches: Branch[] | undefined;
  pulls: Pull[] | undefined;
  config: { bytes: Uint8Array | undefined } | undefined;
  defaults: { bytes: Uint8Array | undefined } | undefined;
  specs: { path: string; type: string; sha: string }[] | undefined;
}

/** The configuration may name another, which then costs a request. */
export const USUAL_SPEC_FOLDER = 'docs/specs';

const QUERY = `query($owner: String!, $name: String!) {
  viewer { login }
  defaults: repository(owner: $owner, name: ".github") { ...Settings }
  repository(owner: $owner, name: $name) {
    ...Settings
    specs: object(expression: "HEAD:${USUAL_SPEC_FOLDER}") { ... on Tree { entries { name type oid } } }
    issues(states: OPEN) { totalCount }
    labels(first: 100) { totalCount nodes { name color description } }
    refs(refPrefix: "refs/heads/", first: 100) { totalCount nodes { name target { oid } } }
    open: pullRequests(states: OPEN, first: 100) { totalCount nodes { ...Pull } }
    closed: pullRequests(states: [CLOSED, MERGED], first: 100, orderBy: { field: UPDATED_AT, direction: DESC }) { nodes { ...Pull } }
  }
}
fragment Settings on Repository {
  folder: object(expression: "HEAD:.github") { ... on Tree { entries { name } } }
  file: object(expression: "HEAD:.github/signalbox.yml") { ... on Blob { text byteSize } }
}
fragment Pull on PullRequest {
  number title body author { __typename login } state isDraft isFork: isCrossRepository
  branch: headRefName head: headRefOid baseBranch: baseRefName base: baseRefOid createdAt updatedAt closedAt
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

const settings = z.object({
  folder: z.object({ entries: z.array(z.object({ name: z.string() })).default([]) }).nullable(),
  file: z.object({ text: z.string().nullish(), byteSize: z.number().optional() }).nullable(),
});

const answer = z.object({
  viewer: z.object({ login: z.string() }),
  defaults: settings.nullable(),
  repository: settings.extend({
    specs: z
      .object({
        entries: z.array(z.object({ name: z.string(), type: z.string(), oid: z.string() })).default([]),
      })
      .nullable(),
    issues: z.object({ totalCount: z.number() }),
    labels: wholeList(z.object({ name: z.string(), color: z.string(), description: text })),
    refs: wholeList(z.object({ name: z.string(), target: z.object({ oid: z.string() }) })),
    open: wholeList(pull),
    closed: nodes(pull),
  }),
});

/**
 * For a process that starts cold on every event: one request in place of about ten. Undefined if GraphQL
 * cannot give all of it, and each part is then read in the usual way.
 */
export async function readOverview(client: GitHubClient, repo: string): Promise<Overview | undefined> {
  const [owner, name] = repo.split('/');
  const reply = await client.graphQl(QUERY, { owner, name }).catch((error: unknown) => {
    if (!(error instanceof RemoteError) || error.isFatal) throw error;
  });
  const isWhole = reply?.errors.every(({ path }) => path?.join() === 'defaults');
  const { viewer, defaults, repository } = (isWhole && answer.safeParse(reply?.data).data) || {};
  if (!viewer || !repository) return undefined;
  const { issues, labels, refs, open, closed } = repository;
  const specs = repository.specs?.entries ?? [];
  return {
    viewer: viewer.login,
    openIssues: issues.totalCount,
    labels,
    branches: refs?.map((each) => ({ name: each.name, head: each.target.oid })),
    pulls: open && [...open, ...closed],
    config: configIn(repository),
    defaults: defaults ? configIn(defaults) : { bytes: undefined },
    specs: specs.every(({ type }) => type === 'blob')
      ? specs.map((each) => ({ path: `${USUAL_SPEC_FOLDER}/${each.name}`, type: 'file', sha: each.oid }))
      : undefined,
  };
}

function configIn({ folder, file }: z.infer<typeof settings>): Overview['config'] {
  if (!pickConfigFileName(folder?.entries.map(({ name }) => name) ?? [])) return { bytes: undefined };
  // Text of another length has been recoded or cut.
  const bytes = Buffer.from(file?.text ?? '');
  return bytes.length === file?.byteSize ? { bytes } : undefined;
}
