import { canRead } from '../state/access.ts';
import { timestamp } from '../state/clock.ts';
import type { Caller, Issue, TimelineEntry } from '../state/model.ts';
import type { World } from '../state/world.ts';
import { userJson, viaAppJson } from './accounts.ts';
import { nodeId } from './common.ts';
import { commentJson } from './issues.ts';
import { reviewJson } from './pulls.ts';
import { repoJson, repoUrl } from './repos.ts';

function referenceJson(world: World, caller: Caller, issue: Issue) {
  if (!world.issuesById.has(issue.id) || !canRead(caller, issue.repo)) return null;
  return {
    number: issue.number,
    title: issue.title,
    state: issue.state,
    state_reason: issue.stateReason,
    repository: repoJson(world, issue.repo),
    issue_type: null,
  };
}

function particulars(world: World, caller: Caller, issue: Issue, entry: TimelineEntry): object {
  switch (entry.event) {
    case 'commented':
      return commentJson(world, entry.comment);
    case 'labeled':
    case 'unlabeled':
      return { label: { name: entry.nameThen, color: entry.label.color } };
    case 'closed':
      return { state_reason: entry.reason };
    case 'reopened':
      return { state_reason: issue.pull ? null : 'reopened' };
    case 'locked':
      return { lock_reason: null };
    case 'merged':
      return { commit_id: issue.pull?.merge?.sha };
    case 'issue_field_removed':
    case 'comment_deleted':
    case 'ready_for_review':
    case 'convert_to_draft':
      return {};
    case 'review_requested':
      return {
        review_requester: userJson(world, entry.actor),
        requested_reviewer: userJson(world, entry.reviewer),
      };
    case 'reviewed':
      // It has `user` and `submitted_at` in place of the usual two, and its state is in lower case.
      return {
        ...reviewJson(world, issue, entry.review),
        state: entry.review.state.toLowerCase(),
        actor: undefined,
        created_at: undefined,
      };
    case 'renamed':
      return { rename: { from: entry.from, to: entry.to } };
    case 'assigned':
    case 'unassigned':
      return { assignee: userJson(world, entry.assignee) };
    default:
      return { [entry.end]: referenceJson(world, caller, entry.other) };
  }
}

export const timelineEntryJson = (world: World, caller: Caller, issue: Issue, entry: TimelineEntry) => ({
  id: entry.id,
  node_id: nodeId('E', entry.id),
  url: `${repoUrl(world, issue.repo)}/issues/events/${entry.id}`,
  event: entry.event,
  actor: userJson(world, entry.actor),
  created_at: timestamp(entry.at),
  performed_via_github_app: viaAppJson(world, entry.actor),
  ...(entry.event !== 'commented' && { commit_id: null, commit_url: null }),
  ...particulars(world, caller, issue, entry),
});
