import * as z from 'zod';
import type { LabelDefinition } from '../backlog/label-set.ts';
import { pickConfigFileName } from '../config/config.ts';
import { RemoteError } from '../errors.ts';
import type { Branch, Pull } from '../trail/pull.ts';
import type { GitHubClient } from './client.ts';
import { askIfLight } from './queries.ts';
import { login, nodes, text, timestamp } from './shapes.ts';

/** What every command reads from the default branch. A part is absent where it has to be read in the usual way. */
export interface Settings {
  config: { bytes: Uint8Array | undefined } | undefined;
  defaults: { bytes: Uint8Array | undefined } | undefined;
  specs: { path: string; type: string; sha: string }[] | undefined;
}

/** What a pass reads before it looks at any issue. A list is absent where one page did not hold it all. */
export interface Overview extends Settings {
  viewer: string;
  openIssues: number;
  labels: LabelDefinition[] | undefined;
  branches: Branch[] | undefined;
  pulls: Pull[] | undefined;
}

/** The configuration may name another, which then costs a request. */
export const USUAL_SPEC_FOLDER = 'docs/specs';

const SETTINGS = `
  defaults: repository(owner: $owner, name: ".github") { ...Config }
  own: repository(owner: $owner, name: $name) {
    ...Config
    specs: object(expression: "HEAD:${USUAL_SPEC_FOLDER}") { ... on Tree { entries { name type oid } } }
  }`;
const CONFIG = `fragment Config on Repository {
  folder: object(expression: "HEAD:.github") { ... on Tree { entries { name } } }
  file: object(expression: "HEAD:.github/signalbox.yml") { ... on Blob { text byteSize } }
}`;

const SETTINGS_QUERY = `query($owner: String!, $name: String!) { ${SETTINGS} } ${CONFIG}`;
const OVERVIEW_QUERY = `query($owner: String!, $name: String!) {
  ${SETTINGS}
  viewer { login }
  repository(owner: $owner, name: $name) {
    issues(states: OPEN) { totalCount }
    labels(first: 100) { totalCount nodes { name color description } }
    refs(refPrefix: "refs/heads/", first: 100) { totalCount nodes { name target { oid } } }
    open: pullRequests(states: OPEN, first: 100) { totalCount nodes { ...Pull } }
    closed: pullRequests(states: [CLOSED, MERGED], first: 100, orderBy: { field: UPDATED_AT, direction: DESC }) { nodes { ...Pull } }
  }
}
${CONFIG}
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

const configNode = z.object({
  folder: z.object({ entries: z.array(z.object({ name: z.string() })).default([]) }).nullable(),
  file: z.object({ text: z.string().nullish(), byteSize: z.number().optional() }).nullable(),
});

const entry = z.object({ name: z.string(), type: z.string(), oid: z.string() });

const settingsAnswer = z.object({
  defaults: configNode.nullable(),
  own: configNode.extend({ specs: z.object({ entries: z.array(entry).default([]) }).nullable() }),
});

const overviewAnswer = settingsAnswer.extend({
  viewer: z.object({ login: z.string() }),
  repository: z.object({
    issues: z.object({ totalCount: z.number() }),
    labels: wholeList(z.object({ name: z.string(), color: z.string(), description: text })),
    refs: wholeList(z.object({ name: z.string(), target: z.object({ oid: z.string() }) })),
    open: wholeList(pull),
    closed: nodes(pull),
  }),
});

/** One request in place of four. */
export async function readSettings(client: GitHubClient, repo: string): Promise<Settings | undefined> {
  const answer = await ask(client, repo, SETTINGS_QUERY, settingsAnswer);
  return answer && settingsIn(answer);
}

/** For a process that starts cold on every event: one request in place of about ten. */
export async function readOverview(client: GitHubClient, repo: string): Promise<Overview | undefined> {
  const answer = await ask(client, repo, OVERVIEW_QUERY, overviewAnswer);
  if (!answer) return undefined;
  const { issues, labels, refs, open, closed } = answer.repository;
  return {
    ...settingsIn(answer),
    viewer: answer.viewer.login,
    openIssues: issues.totalCount,
    labels,
    branches: refs?.map(({ name, target }) => ({ name, head: target.oid })),
    pulls: open && [...open, ...closed],
  };
}

/** Undefined if GraphQL cannot give all of it. Each part is then read in the usual way. */
async function ask<Answer>(
  client: GitHubClient,
  repo: string,
  query: string,
  schema: z.ZodType<Answer>,
): Promise<Answer | undefined> {
  const [owner, name] = repo.split('/');
  const reply = await askIfLight(client, { query, variables: { owner, name } }).catch((error: unknown) => {
    if (!(error instanceof RemoteError) || error.isFatal) throw error;
  });
  return reply?.errors.every(({ path }) => path?.join() === 'defaults')
    ? schema.safeParse(reply.data).data
    : undefined;
}

function settingsIn({ own, defaults }: z.infer<typeof settingsAnswer>): Settings {
  const specs = own.specs?.entries ?? [];
  return {
    config: configIn(own),
    defaults: defaults ? configIn(defaults) : { bytes: undefined },
    specs: specs.every(({ type }) => type === 'blob')
      ? specs.map(({ name, oid }) => ({ path: `${USUAL_SPEC_FOLDER}/${name}`, type: 'file', sha: oid }))
      : undefined,
  };
}

function configIn({ folder, file }: z.infer<typeof configNode>): Settings['config'] {
  if (!pickConfigFileName(folder?.entries.map(({ name }) => name) ?? [])) return { bytes: undefined };
  // Text of another length has been recoded or cut.
  const bytes = Buffer.from(file?.text ?? '');
  return bytes.length === file?.byteSize ? { bytes } : undefined;
}
