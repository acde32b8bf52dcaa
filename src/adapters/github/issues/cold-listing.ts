import * as z from 'zod';
import type { Issue } from '../../../core/backlog/issue.ts';
import { completeAfter } from '../../../core/report/metrics/listing.ts';
import { localRef } from '../../../core/tracker/ref.ts';
import { orUndefined } from '../../../usecases/ports/unread.ts';
import { PAGE_SIZE } from '../client/client.ts';
import { askIfLight } from '../client/queries.ts';
import type { RepoApi } from '../client/repo-api.ts';
import { pageInfo } from '../client/shapes.ts';
import { RECENTLY_CLOSED } from './issue-listing.ts';
import { ISSUE_FIELDS, issueFromGraphQl, lookedUp } from './look-up.ts';
import { dropRemovedBlockers } from './unlisted-blockers.ts';

/** An issue or pull request as a look-up has it, and how its author stands to the repository. */
export const listedNode = z.intersection(lookedUp, z.object({ authorAssociation: z.string() }));

export type ListedNode = z.infer<typeof listedNode>;

export interface ColdListing {
  nodes: ListedNode[];
  /** Every closed issue that has changed from this moment on is among them. */
  closedFrom: number;
}

/** With smaller pages, REST's listing takes fewer requests. */
const MIN_PAGE_SIZE = 25;

// The open ones go oldest first, so that no change meanwhile moves one onto a page already read.
const QUERY = `query(
  $owner: String!, $repo: String!, $size: Int!
  $open: String, $closed: String, $hasOpen: Boolean!, $hasClosed: Boolean!
) {
  repository(owner: $owner, name: $repo) {
    open: issues(states: OPEN, first: $size, after: $open, orderBy: { field: CREATED_AT, direction: ASC })
      @include(if: $hasOpen) { ...Page }
    closed: issues(states: CLOSED, first: $size, after: $closed, orderBy: { field: UPDATED_AT, direction: DESC })
      @include(if: $hasClosed) { ...Page }
  }
}
fragment Page on IssueConnection {
  pageInfo { hasNextPage endCursor }
  nodes { __typename authorAssociation ${ISSUE_FIELDS} }
}`;

const page = z.object({ pageInfo, nodes: z.array(listedNode) });
const answer = z.object({ repository: z.object({ open: page.optional(), closed: page.optional() }) });

/**
 * The open issues and the last closed, each with its links. REST takes more requests, and they are free only for a
 * reader that keeps its last answers. Undefined unless GraphQL gives all of it.
 */
export async function listCold({ client, repo }: RepoApi): Promise<ColdListing | undefined> {
  const open: ListedNode[] = [];
  const closed: ListedNode[] = [];
  const start = { hasNextPage: true, endCursor: null as string | null };
  let [afterOpen, afterClosed] = [start, start];
  for (let size = PAGE_SIZE; size >= MIN_PAGE_SIZE; ) {
    const hasOpen = afterOpen.hasNextPage;
    const hasClosed = afterClosed.hasNextPage && closed.length < RECENTLY_CLOSED;
    if (!hasOpen && !hasClosed) {
      const oldest = afterClosed.hasNextPage ? closed.at(-1)?.updatedAt : undefined;
      // One that is in both lists changed meanwhile, and the later reading counts.
      const nodes = [...open, ...closed].sort((a, b) => a.updatedAt - b.updatedAt);
      return { nodes, closedFrom: completeAfter(oldest) };
    }
    const variables = {
      ...repo,
      open: afterOpen.endCursor,
      closed: afterClosed.endCursor,
      size,
      hasOpen,
      hasClosed,
    };
    const reply = await orUndefined(askIfLight(client, { query: QUERY, variables }));
    if (!reply) {
      size /= 2;
      continue;
    }
    const pages = reply.errors.length === 0 ? answer.safeParse(reply.data).data?.repository : undefined;
    if (!pages || (hasOpen && !pages.open) || (hasClosed && !pages.closed)) return undefined;
    open.push(...(pages.open?.nodes ?? []));
    closed.push(...(pages.closed?.nodes ?? []));
    afterOpen = pages.open?.pageInfo ?? afterOpen;
    afterClosed = pages.closed?.pageInfo ?? afterClosed;
  }
  return undefined;
}

export async function issuesIn(api: RepoApi, nodes: ListedNode[]): Promise<Issue[]> {
  const issues = nodes.map((node) => issueFromGraphQl(api, localRef(node.number), node));
  await dropRemovedBlockers(api, new Map(issues.map(({ number, native }) => [number, native])));
  return issues;
}
