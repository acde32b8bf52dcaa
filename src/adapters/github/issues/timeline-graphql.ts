import * as z from 'zod';
import { isLocal, type Ref } from '../../../core/tracker/ref.ts';
import { type Batch, queryIssues, type Unreachable } from '../client/batch.ts';
import { mayShow, type RepoApi } from '../client/repo-api.ts';
import { labelName, login, nodes, pageInfo, text, timestamp } from '../client/shapes.ts';
import { LINKED_FIELDS, linkedNode, linkedRef } from './native-links.ts';
import { type Timeline, type TimelineEvent, timelineEvent } from './timeline.ts';
import { timelinesOverRest } from './timeline-rest.ts';

const EVENTS = [
  { type: 'LabeledEvent', name: 'labeled', fields: 'label { name }' },
  { type: 'UnlabeledEvent', name: 'unlabeled', fields: 'label { name }' },
  { type: 'ClosedEvent', name: 'closed', fields: '' },
  { type: 'ReopenedEvent', name: 'reopened', fields: '' },
  { type: 'IssueFieldRemovedEvent', name: 'issue_field_removed', fields: '' },
  { type: 'RenamedTitleEvent', name: 'renamed', fields: '' },
  {
    type: 'CommentDeletedEvent',
    name: 'comment_deleted',
    fields: 'deletedCommentAuthor { __typename login }',
  },
  {
    type: 'BlockedByAddedEvent',
    name: 'blocked_by_added',
    fields: `other: blockingIssue { ${LINKED_FIELDS} }`,
  },
  {
    type: 'BlockedByRemovedEvent',
    name: 'blocked_by_removed',
    fields: `other: blockingIssue { ${LINKED_FIELDS} }`,
  },
  { type: 'ParentIssueAddedEvent', name: 'parent_issue_added', fields: `other: parent { ${LINKED_FIELDS} }` },
  {
    type: 'ParentIssueRemovedEvent',
    name: 'parent_issue_removed',
    fields: `other: parent { ${LINKED_FIELDS} }`,
  },
];

const ITEM_TYPES = [
  'ISSUE_COMMENT',
  ...EVENTS.map(({ type }) => type.replace(/\B[A-Z]/g, '_$&').toUpperCase()),
];

const item = z.object({
  __typename: z.string(),
  createdAt: timestamp,
  actor: login,
  fullDatabaseId: z.coerce.number().optional(),
  body: text,
  label: labelName.nullish(),
  other: linkedNode.nullish(),
  deletedCommentAuthor: login,
});

const timelineNode = z.object({
  lastEditedAt: timestamp.nullable(),
  userContentEdits: nodes(z.object({ editedAt: timestamp })).nullish(),
  duplicateOf: linkedNode.nullable(),
  labels: nodes(labelName),
  timelineItems: z.object({ nodes: z.array(item.nullable()), pageInfo }),
});

type TimelineNode = z.infer<typeof timelineNode>;

function timelineBatch(after?: string): Batch<TimelineNode> {
  const events = EVENTS.map(
    ({ type, fields }) => `... on ${type} { createdAt actor { __typename login } ${fields} }`,
  );
  const fields = `... on Issue {
    lastEditedAt duplicateOf { ${LINKED_FIELDS} } labels(first: 100) { nodes { name } }
    userContentEdits(first: 100) { nodes { editedAt } }
    timelineItems(first: 100, ${after ? 'after: $after, ' : ''}itemTypes: [${ITEM_TYPES.join(', ')}]) {
      pageInfo { hasNextPage endCursor }
      nodes {
        __typename ${events.join(' ')}
        ... on IssueComment { createdAt actor: author { __typename login } fullDatabaseId body }
      }
    }
  }`;
  return { fields, schema: timelineNode, size: 75, variables: after ? { after } : {} };
}

/** Over REST where GraphQL cannot answer. An issue that has gone has no entry. */
export async function readTimelines(api: RepoApi, refs: Ref[]): Promise<Map<Ref, Timeline>> {
  const firstPages = await queryIssues(api, refs, timelineBatch());
  if (!firstPages) return timelinesOverRest(api, refs);
  const timelines = new Map<Ref, Timeline>();
  const doubtful: Ref[] = [];
  for (const ref of refs) {
    const timeline = await followPages(api, ref, firstPages.get(ref));
    if (timeline) timelines.set(ref, timeline);
    else if (isLocal(ref)) doubtful.push(ref);
  }
  return new Map([...timelines, ...(await timelinesOverRest(api, doubtful))]);
}

/** Undefined unless every page was whole. */
async function followPages(
  api: RepoApi,
  ref: Ref,
  firstPage: TimelineNode | Unreachable | undefined,
): Promise<Timeline | undefined> {
  const events: TimelineEvent[] = [];
  for (let page = firstPage; typeof page === 'object'; ) {
    const { nodes: items, pageInfo }: TimelineNode['timelineItems'] = page.timelineItems;
    events.push(...items.flatMap((each) => (each ? eventFrom(api, each) : [])));
    if (!pageInfo.hasNextPage || !pageInfo.endCursor) {
      const { labels, lastEditedAt, duplicateOf: original } = page;
      const duplicateOf =
        original && mayShow(api, original.repository) ? linkedRef(api, original) : undefined;
      const editTimes = page.userContentEdits?.map(({ editedAt }) => editedAt) ?? [];
      return { events, labels, bodyEditedAt: lastEditedAt ?? undefined, editTimes, duplicateOf };
    }
    page = (await queryIssues(api, [ref], timelineBatch(pageInfo.endCursor)))?.get(ref);
  }
  return undefined;
}

function eventFrom(api: RepoApi, node: z.infer<typeof item>): TimelineEvent[] {
  const { createdAt: at, actor: login, fullDatabaseId: id, body, label, other } = node;
  if (id !== undefined) return [{ kind: 'comment', id, body, at, login }];
  const name = EVENTS.find(({ type }) => type === node.__typename)?.name ?? '';
  if (name === 'comment_deleted')
    return [{ kind: name, at, login, deletedAuthor: node.deletedCommentAuthor }];
  return timelineEvent({
    name,
    at,
    login,
    label: label ?? undefined,
    to: other ? linkedRef(api, other) : undefined,
  });
}

const revisionsBatch = {
  fields: ['Issue', 'PullRequest']
    .map((type) => `... on ${type} { userContentEdits(first: 100) { nodes { diff } } }`)
    .join(' '),
  schema: z.object({ userContentEdits: nodes(z.object({ diff: text })).nullish() }),
  size: 50,
};

/** REST has no edit history, so a server without GraphQL gives none. */
export async function readRevisions(api: RepoApi, refs: Ref[]): Promise<Map<Ref, string[]>> {
  const revisions = new Map<Ref, string[]>();
  for (const [ref, node] of (await queryIssues(api, refs, revisionsBatch)) ?? []) {
    // Despite its name, `diff` is the whole body.
    if (typeof node === 'object') revisions.set(ref, node.userContentEdits?.map(({ diff }) => diff) ?? []);
  }
  return revisions;
}
