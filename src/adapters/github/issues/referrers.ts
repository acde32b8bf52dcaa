import * as z from 'zod';
import { isLocal, localRef, type Ref } from '../../../core/tracker/ref.ts';
import { unique } from '../../../lib/collections.ts';
import type { RepoApi } from '../client/repo-api.ts';
import { nodes } from '../client/shapes.ts';
import { LINKED_FIELDS, linkedNode, linkedRef } from './native-links.ts';

const MENTIONS = `mentions: timelineItems(first: 100, itemTypes: [CROSS_REFERENCED_EVENT]) {
  pageInfo { hasNextPage }
  nodes { ... on CrossReferencedEvent { isCrossRepository source { ... on Issue { number } ... on PullRequest { number } } } }
}`;

export const REFERRER_FIELDS = `
  ... on PullRequest { ${MENTIONS} }
  ... on Issue { ${MENTIONS} blocking(first: 100) { nodes { ${LINKED_FIELDS} } } }`;

const mention = z.object({ isCrossRepository: z.boolean(), source: z.object({ number: z.number() }) });

export const referrersNode = z.object({
  mentions: z
    .object({ pageInfo: z.object({ hasNextPage: z.boolean() }), nodes: z.array(mention.nullable()) })
    .optional(),
  blocking: nodes(linkedNode).optional(),
});

/** This repository's issues and pull requests that mention an issue or are linked to wait on it. Undefined if there are too many. */
export function referrersIn(
  api: RepoApi,
  { mentions, blocking = [] }: z.infer<typeof referrersNode>,
): Ref[] | undefined {
  if (!mentions || mentions.pageInfo.hasNextPage) return undefined;
  return unique([
    ...mentions.nodes.flatMap((each) =>
      each && !each.isCrossRepository ? localRef(each.source.number) : [],
    ),
    ...blocking.map((each) => linkedRef(api, each)).filter(isLocal),
  ]);
}
