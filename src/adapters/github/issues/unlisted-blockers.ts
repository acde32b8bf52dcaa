import * as z from 'zod';
import type { NativeLinks } from '../../../core/backlog/issue.ts';
import { HIDDEN_REF, localRef } from '../../../core/tracker/ref.ts';
import { unless } from '../../../lib/errors.ts';
import { queryIssues } from '../client/batch.ts';
import type { RepoApi } from '../client/repo-api.ts';
import { nodes, timestamp } from '../client/shapes.ts';
import { listTimeline } from './timeline-rest.ts';

/** The counts are reported to trail the lists by seconds to minutes. */
export const SUMMARY_LAG_MS = 15 * 60_000;

interface LinkChange {
  isAdded: boolean;
  /** The blocker is one that this token cannot see. */
  isHidden: boolean;
  at: number;
}

const FIELDS = 'createdAt other: blockingIssue { number }';

const batch = {
  fields: `... on Issue { timelineItems(last: 100, itemTypes: [BLOCKED_BY_ADDED_EVENT, BLOCKED_BY_REMOVED_EVENT]) {
    nodes { __typename ... on BlockedByAddedEvent { ${FIELDS} } ... on BlockedByRemovedEvent { ${FIELDS} } }
  } }`,
  schema: z.object({
    timelineItems: nodes(
      z.object({ __typename: z.string(), createdAt: timestamp, other: z.unknown() }).transform(
        (event): LinkChange => ({
          isAdded: event.__typename === 'BlockedByAddedEvent',
          isHidden: !event.other,
          at: event.createdAt,
        }),
      ),
    ),
  }),
  size: 50,
};

const restEvent = z.object({
  event: z.string().default(''),
  created_at: timestamp.nullish(),
  blocked_by: z.unknown().optional(),
});

/** A link that was just removed is counted and not listed, as a hidden one is. The timeline tells them apart. */
export async function dropRemovedBlockers(
  api: RepoApi,
  links: ReadonlyMap<number, NativeLinks>,
): Promise<void> {
  const doubted = [...links].filter(([, { unlistedBlockers }]) => unlistedBlockers);
  const found = await queryIssues(
    api,
    doubted.map(([number]) => localRef(number)),
    batch,
  );
  const since = api.client.now() - SUMMARY_LAG_MS;
  for (const [number, native] of doubted) {
    const node = found?.get(localRef(number));
    const changes = typeof node === 'object' ? node.timelineItems : await changesOverRest(api, number);
    const removed = changes.filter(({ isAdded, at }) => !isAdded && at >= since).length;
    const hidden = changes.reduce(
      (sum, { isAdded, isHidden }) => sum + (isHidden ? (isAdded ? 1 : -1) : 0),
      0,
    );
    if (hidden > 0 || removed < (native.unlistedBlockers ?? 0)) continue;
    native.blockedBy = native.blockedBy?.filter((ref) => ref !== HIDDEN_REF);
    delete native.unlistedBlockers;
  }
}

async function changesOverRest(api: RepoApi, number: number): Promise<LinkChange[]> {
  const events = await unless([404, 410], listTimeline(api, localRef(number), restEvent));
  return (events ?? []).flatMap(({ event, created_at: at, blocked_by: other }) =>
    event.startsWith('blocked_by_') && at
      ? { isAdded: event === 'blocked_by_added', isHidden: !other, at }
      : [],
  );
}
