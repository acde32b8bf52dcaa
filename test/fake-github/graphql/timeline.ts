import { nodeId } from '../json/common.ts';
import { timestamp } from '../state/clock.ts';
import type { Issue, LinkEnd, TimelineEntry } from '../state/model.ts';
import { actorNode, commentNode, labelNode, reviewNode } from './leaves.ts';
import { connection, type Node, type PageArguments } from './node.ts';

export interface TimelineArguments extends PageArguments {
  itemTypes?: string[] | null;
  since?: string | null;
}

/** Gives null for an issue that is gone or hidden from the caller. */
type LinkedNode = (issue: Issue | undefined) => Node | null;

const OTHER_END_FIELD: Record<LinkEnd, string> = {
  blocked_by: 'blockingIssue',
  blocking: 'blockedIssue',
  parent_issue: 'parent',
  sub_issue: 'subIssue',
};

function itemType({ event }: TimelineEntry): string {
  if (event === 'commented') return 'ISSUE_COMMENT';
  if (event === 'reviewed') return 'PULL_REQUEST_REVIEW';
  return event === 'renamed' ? 'RENAMED_TITLE_EVENT' : `${event.toUpperCase()}_EVENT`;
}

const pascalCase = (name: string) =>
  name.toLowerCase().replace(/(?:^|_)(.)/g, (_, initial: string) => initial.toUpperCase());

function particulars(entry: TimelineEntry, linked: LinkedNode): Node {
  switch (entry.event) {
    case 'commented':
      return commentNode(entry.comment);
    case 'comment_deleted':
      return { deletedCommentAuthor: actorNode(entry.author) };
    case 'labeled':
    case 'unlabeled':
      return { label: labelNode(entry.label) };
    case 'closed':
      return { stateReason: entry.reason?.toUpperCase(), duplicateOf: () => linked(entry.duplicateOf) };
    case 'reopened':
      return { stateReason: 'REOPENED' };
    case 'locked':
      return { lockReason: null };
    case 'issue_field_removed':
    case 'merged':
    case 'ready_for_review':
    case 'convert_to_draft':
      return {};
    case 'review_requested':
      return { requestedReviewer: actorNode(entry.reviewer) };
    case 'reviewed':
      return reviewNode(entry.review);
    case 'renamed':
      return { previousTitle: entry.from, currentTitle: entry.to };
    case 'assigned':
    case 'unassigned':
      return { assignee: actorNode(entry.assignee) };
    default:
      return { [OTHER_END_FIELD[entry.end]]: () => linked(entry.other) };
  }
}

export function timelineConnection(issue: Issue, args: TimelineArguments, linked: LinkedNode): Node {
  const since = args.since ? Date.parse(args.since) : Number.NEGATIVE_INFINITY;
  const entries = issue.timeline.filter(
    (entry) => entry.at >= since && (!args.itemTypes || args.itemTypes.includes(itemType(entry))),
  );
  return connection(entries, args, (entry) => ({
    __typename: pascalCase(itemType(entry)),
    id: nodeId('E', entry.id),
    createdAt: () => timestamp(entry.at),
    actor: () => actorNode(entry.actor),
    ...particulars(entry, linked),
  }));
}
