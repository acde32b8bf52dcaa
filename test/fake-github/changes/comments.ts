import { commentJson, issueJson } from '../json/issues.ts';
import { requireAtMost, requireText } from '../state/errors.ts';
import type { Comment, Issue, Reaction } from '../state/model.ts';
import type { Act } from '../state/world.ts';
import { announce, record, touch } from './announce.ts';

function requireValidBody({ world }: Act, body: string): void {
  requireText('IssueComment', 'body', body);
  requireAtMost(world.limits.settings.bodyLength, 'IssueComment', 'body', body);
}

function report(act: Act, comment: Comment, action: string, extra: object = {}): void {
  touch(act, comment.issue);
  announce(act, comment.issue.repo, 'issue_comment', {
    action,
    issue: issueJson(act.world, comment.issue),
    comment: commentJson(act.world, comment),
    ...extra,
  });
}

export function addComment(act: Act, issue: Issue, body: string): Comment {
  requireValidBody(act, body);
  const now = act.world.now();
  const comment: Comment = {
    id: act.world.nextLargeId(),
    issue,
    author: act.actor,
    body,
    createdAt: now,
    updatedAt: now,
    reactions: [],
  };
  issue.comments.push(comment);
  issue.repo.comments.set(comment.id, comment);
  record(act, issue, { event: 'commented', comment }, now);
  report(act, comment, 'created');
  return comment;
}

export function editComment(act: Act, comment: Comment, body: string): void {
  requireValidBody(act, body);
  const from = comment.body;
  if (body === from) return;
  comment.body = body;
  comment.updatedAt = act.world.now();
  report(act, comment, 'edited', { changes: { body: { from } } });
}

export function deleteComment(act: Act, comment: Comment): void {
  const { issue } = comment;
  issue.comments = issue.comments.filter((other) => other !== comment);
  issue.timeline = issue.timeline.filter((entry) => entry.event !== 'commented' || entry.comment !== comment);
  issue.repo.comments.delete(comment.id);
  // Deleting one's own comment leaves no trace.
  if (act.actor !== comment.author) record(act, issue, { event: 'comment_deleted', author: comment.author });
  report(act, comment, 'deleted');
}

/** Reactions send no webhook and move no timestamp. */
export function react(
  { world, actor }: Act,
  comment: Comment,
  content: string,
): { reaction: Reaction; isNew: boolean } {
  const existing = comment.reactions.find((other) => other.user === actor && other.content === content);
  if (existing) return { reaction: existing, isNew: false };
  const reaction = { id: world.nextId(), user: actor, content, createdAt: world.now() };
  comment.reactions.push(reaction);
  return { reaction, isNew: true };
}
