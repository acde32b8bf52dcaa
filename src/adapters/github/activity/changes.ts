import * as z from 'zod';
import type { Issue } from '../../../core/backlog/issue.ts';
import { isoTime } from '../../../core/claims/ledger.ts';
import type { IssueChange, IssueChanges } from '../../../core/report/metrics/activity.ts';
import { type Coverage, cutAt, drawnFrom, type Listing } from '../../../core/report/metrics/listing.ts';
import type { HistoryEvent } from '../../../core/tracker/history.ts';
import { type Batch, queryIssues } from '../client/batch.ts';
import { capFor, forbidden, newest, type PerApi } from '../client/caps.ts';
import { PAGE_SIZE } from '../client/client.ts';
import type { RepoApi } from '../client/repo-api.ts';
import { labelName, nodes, timestamp } from '../client/shapes.ts';
import type { TimelineEvent } from '../issues/timeline.ts';
import { timelinesOverRest } from '../issues/timeline-rest.ts';

const change = z
  .object({ __typename: z.string(), createdAt: timestamp, label: labelName.nullish() })
  .transform(({ __typename: type, createdAt: at, label }): IssueChange => {
    if (type === 'ClosedEvent') return { kind: 'closed', at };
    if (type === 'ReopenedEvent') return { kind: 'reopened', at };
    return { kind: type === 'LabeledEvent' ? 'labeled' : 'unlabeled', label: label ?? '', at };
  });

const timeline = z.object({ timelineItems: nodes(change) });

/** Far lighter than a whole timeline: no comments, no actors and nothing old. */
function batchSince(since: number): Batch<z.infer<typeof timeline>> {
  const types = 'LABELED_EVENT, UNLABELED_EVENT, CLOSED_EVENT, REOPENED_EVENT';
  const fields = `... on Issue { timelineItems(last: ${PAGE_SIZE}, since: "${isoTime(since)}", itemTypes: [${types}]) { nodes {
    __typename
    ... on LabeledEvent { createdAt label { name } }
    ... on UnlabeledEvent { createdAt label { name } }
    ... on ClosedEvent { createdAt }
    ... on ReopenedEvent { createdAt }
  } } }`;
  return { fields, schema: timeline, size: 50 };
}

export function changeIn(event: TimelineEvent | HistoryEvent): IssueChange[] {
  const { kind, at } = event;
  if ('label' in event) return [{ kind: event.kind, label: event.label, at }];
  return kind === 'closed' || kind === 'reopened' ? [{ kind, at }] : [];
}

function overflowOf({ changes }: IssueChanges): Coverage[] {
  const [oldest] = changes;
  if (!oldest || changes.length < PAGE_SIZE) return [];
  return [cutAt(oldest.at, [], `Only the last ${PAGE_SIZE} changes to an issue are read.`)];
}

/** An issue that is left out has been as it is since its last change, which places the cut. */
export async function readChanges(
  api: RepoApi,
  issues: readonly Issue[],
  since: number,
  cap: PerApi,
): Promise<Listing<IssueChanges>> {
  const choose = (most: number): Listing<Issue> =>
    newest(issues, most, 'changed issue', ({ updatedAt }) => updatedAt);

  const batched = choose(cap.graphQl);
  const found = await queryIssues(
    api,
    batched.items.map(({ ref }) => ref),
    batchSince(since),
  );
  if ([...(found?.values() ?? [])].includes('unreadable')) return forbidden('issues');
  const chosen = choose(capFor(cap, batched.items.length - (found?.size ?? 0)));
  const refs = chosen.items.map(({ ref }) => ref);
  const answered = refs.flatMap((ref) => {
    const node = found?.get(ref);
    return typeof node === 'object' ? { ref, changes: node.timelineItems } : [];
  });
  const timelines = await timelinesOverRest(
    api,
    refs.filter((ref) => !found?.has(ref)),
  );
  const rest = [...timelines].map(([ref, { events }]) => ({ ref, changes: events.flatMap(changeIn) }));
  return drawnFrom([chosen, ...answered.flatMap(overflowOf)], [...answered, ...rest]);
}
