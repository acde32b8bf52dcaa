import { createHash } from 'node:crypto';
import { association } from '../state/access.ts';
import { timestamp } from '../state/clock.ts';
import { valuesOf } from '../state/fields.ts';
import type { Comment, Issue, Reaction } from '../state/model.ts';
import type { World } from '../state/world.ts';
import { userJson, viaAppJson } from './accounts.ts';
import { nodeId } from './common.ts';
import { labelJson, repoJson, repoUrl, repoWebUrl } from './repos.ts';

export const REACTIONS = ['+1', '-1', 'laugh', 'confused', 'heart', 'hooray', 'rocket', 'eyes'] as const;

export const issueUrl = (world: World, issue: Issue): string =>
  `${repoUrl(world, issue.repo)}/issues/${issue.number}`;

export const issueWebUrl = (issue: Issue): string =>
  `${repoWebUrl(issue.repo)}/${issue.pull ? 'pull' : 'issues'}/${issue.number}`;

export const issueNodeId = (issue: Issue): string => nodeId(issue.pull ? 'PR' : 'I', issue.id);

const countOpen = (issues: Pick<Issue, 'state'>[]): number =>
  issues.filter((issue) => issue.state === 'open').length;

export function subIssuesSummary(issue: Issue) {
  const { subIssues } = issue.counted ?? issue;
  const total = subIssues.length;
  const completed = total - countOpen(subIssues);
  return { total, completed, percent_completed: total === 0 ? 0 : Math.floor((100 * completed) / total) };
}

/** The plain counts are of open issues only; a closed blocker shows in the totals alone. */
export function dependenciesSummary(issue: Issue) {
  const { blockedBy, blocking } = issue.counted ?? issue;
  return {
    blocked_by: countOpen(blockedBy),
    total_blocked_by: blockedBy.length,
    blocking: countOpen(blocking),
    total_blocking: blocking.length,
  };
}

/** Holds an issue's summaries as they are now, whatever becomes of its links. */
export function freezeSummaries(issue: Issue): void {
  const states = (others: Issue[]) => others.map(({ state }) => ({ state }));
  const { blockedBy, blocking, subIssues } = issue;
  issue.counted = { blockedBy: states(blockedBy), blocking: states(blocking), subIssues: states(subIssues) };
}

function reactionCounts(subjectUrl: string, reactions: Reaction[]) {
  const counts: Record<string, string | number> = {
    url: `${subjectUrl}/reactions`,
    total_count: reactions.length,
  };
  for (const content of REACTIONS) counts[content] = reactions.filter((r) => r.content === content).length;
  return counts;
}

export function issueTypeJson(name: string) {
  const id = createHash('sha1').update(name).digest().readUIntBE(0, 3);
  return { id, node_id: nodeId('IT', id), name, description: null, is_enabled: true };
}

export const fieldValuesJson = (issue: Issue) =>
  valuesOf(issue).map(({ field, option, optionId }) => ({
    issue_field_id: field.id,
    issue_field_name: field.name,
    node_id: nodeId('IFV', issue.id + field.id),
    data_type: 'single_select',
    value: option,
    single_select_option: { id: optionId, name: option, color: 'gray' },
  }));

function kindSpecificJson(world: World, issue: Issue) {
  if (issue.pull) {
    const web = issueWebUrl(issue);
    return {
      draft: issue.pull.draft,
      pull_request: {
        url: `${repoUrl(world, issue.repo)}/pulls/${issue.number}`,
        html_url: web,
        diff_url: `${web}.diff`,
        patch_url: `${web}.patch`,
        merged_at: issue.pull.merge ? timestamp(issue.pull.merge.at) : null,
      },
    };
  }
  const type = issue.type ? issueTypeJson(issue.type) : null;
  if (!world.features.nativeLinks) return { type };
  return {
    type,
    issue_field_values: fieldValuesJson(issue),
    sub_issues_summary: subIssuesSummary(issue),
    issue_dependencies_summary: dependenciesSummary(issue),
    ...(issue.parent && { parent_issue_url: issueUrl(world, issue.parent) }),
  };
}

export function issueJson(world: World, issue: Issue) {
  const url = issueUrl(world, issue);
  const assignees = issue.assignees.map((account) => userJson(world, account));
  return {
    id: issue.id,
    node_id: issueNodeId(issue),
    url,
    repository_url: repoUrl(world, issue.repo),
    labels_url: `${url}/labels{/name}`,
    comments_url: `${url}/comments`,
    events_url: `${url}/events`,
    timeline_url: `${url}/timeline`,
    html_url: issueWebUrl(issue),
    number: issue.number,
    title: issue.title,
    body: issue.body === '' ? null : issue.body,
    state: issue.state,
    state_reason: issue.stateReason,
    user: userJson(world, issue.author),
    author_association: association(issue.author, issue.repo),
    labels: issue.labels.map((label) => labelJson(world, issue.repo, label)),
    assignee: assignees[0] ?? null,
    assignees,
    milestone: null,
    locked: issue.locked,
    active_lock_reason: null,
    comments: issue.comments.length,
    reactions: reactionCounts(url, []),
    created_at: timestamp(issue.createdAt),
    updated_at: timestamp(issue.updatedAt),
    closed_at: issue.closed ? timestamp(issue.closed.at) : null,
    closed_by: issue.closed ? userJson(world, issue.closed.by) : null,
    performed_via_github_app: viaAppJson(world, issue.author),
    ...kindSpecificJson(world, issue),
  };
}

/** A linked issue may live elsewhere, so it names its repository. */
export const linkedIssueJson = (world: World, issue: Issue) => ({
  ...issueJson(world, issue),
  repository: repoJson(world, issue.repo),
});

export const commentWebUrl = (comment: Comment): string =>
  `${issueWebUrl(comment.issue)}#issuecomment-${comment.id}`;

export function commentJson(world: World, comment: Comment) {
  const url = `${repoUrl(world, comment.issue.repo)}/issues/comments/${comment.id}`;
  return {
    id: comment.id,
    node_id: nodeId('IC', comment.id),
    url,
    html_url: commentWebUrl(comment),
    issue_url: issueUrl(world, comment.issue),
    body: comment.body,
    user: userJson(world, comment.author),
    author_association: association(comment.author, comment.issue.repo),
    created_at: timestamp(comment.createdAt),
    updated_at: timestamp(comment.updatedAt),
    reactions: reactionCounts(url, comment.reactions),
    performed_via_github_app: viaAppJson(world, comment.author),
  };
}

export const reactionJson = (world: World, reaction: Reaction) => ({
  id: reaction.id,
  node_id: nodeId('REA', reaction.id),
  user: userJson(world, reaction.user),
  content: reaction.content,
  created_at: timestamp(reaction.createdAt),
});
