import { z } from 'zod';
import { addComment, deleteComment, editComment, react } from '../changes/comments.ts';
import { type ApiRequest, created, ok, type Routes } from '../http/route.ts';
import { commentJson, REACTIONS, reactionJson } from '../json/issues.ts';
import { isAtLeast, roleOf } from '../state/access.ts';
import { GitHubError } from '../state/errors.ts';
import type { Issue } from '../state/model.ts';
import type { Act } from '../state/world.ts';
import { actAs, bodyOf, commentAt, issueAt, paged, repoAt, sinceOf } from './request.ts';

const CommentText = z.object({ body: z.string() });
const NewReaction = z.object({ content: z.enum(REACTIONS) });

/** A lock admits only people who can push, so it shuts out the App and the Action too. */
function joinConversation(request: ApiRequest, issue: Issue, what: string): Act {
  const { caller } = request;
  const act = actAs(request, issue.repo, 'read');
  if (issue.locked && !(caller.kind === 'user' && isAtLeast(roleOf(caller, issue.repo), 'write'))) {
    throw new GitHubError(403, `Unable to create ${what} because issue is locked.`);
  }
  return act;
}

export const commentRoutes: Routes = {
  'GET /repos/{owner}/{repo}/issues/comments': (request) => {
    const query = request.url.searchParams;
    const since = sinceOf(request);
    const key = query.get('sort') === 'updated' ? 'updatedAt' : 'createdAt';
    // The direction is ignored without a sort.
    const sign = query.has('sort') && query.get('direction') === 'desc' ? -1 : 1;
    const comments = [...repoAt(request).issues.values()]
      .flatMap((issue) => issue.comments)
      .filter(({ updatedAt }) => updatedAt >= since)
      .sort((a, b) => sign * (a[key] - b[key] || a.id - b.id));
    return paged(request, comments, (comment) => commentJson(request.world, comment));
  },

  'GET /repos/{owner}/{repo}/issues/{issue_number}/comments': (request) => {
    const since = sinceOf(request);
    const comments = issueAt(request, { redirects: false }).comments.filter(
      (each) => each.updatedAt >= since,
    );
    return paged(request, comments, (comment) => commentJson(request.world, comment));
  },

  'POST /repos/{owner}/{repo}/issues/{issue_number}/comments': (request) => {
    const issue = issueAt(request, { redirects: false });
    const act = joinConversation(request, issue, 'comment');
    return created(commentJson(request.world, addComment(act, issue, bodyOf(request, CommentText).body)));
  },

  'GET /repos/{owner}/{repo}/issues/comments/{comment_id}': (request) =>
    ok(commentJson(request.world, commentAt(request))),

  'PATCH /repos/{owner}/{repo}/issues/comments/{comment_id}': (request) => {
    const comment = commentAt(request);
    const act = actAs(request, comment.issue.repo, 'write', comment.author);
    editComment(act, comment, bodyOf(request, CommentText).body);
    return ok(commentJson(request.world, comment));
  },

  'DELETE /repos/{owner}/{repo}/issues/comments/{comment_id}': (request) => {
    const comment = commentAt(request);
    deleteComment(actAs(request, comment.issue.repo, 'write', comment.author), comment);
    return { status: 204 };
  },

  'GET /repos/{owner}/{repo}/issues/comments/{comment_id}/reactions': (request) => {
    const wanted = request.url.searchParams.get('content');
    const reactions = commentAt(request).reactions.filter(({ content }) => !wanted || content === wanted);
    return paged(request, reactions, (reaction) => reactionJson(request.world, reaction));
  },

  'POST /repos/{owner}/{repo}/issues/comments/{comment_id}/reactions': (request) => {
    const comment = commentAt(request);
    const act = joinConversation(request, comment.issue, 'reaction');
    const { reaction, isNew } = react(act, comment, bodyOf(request, NewReaction).content);
    return { status: isNew ? 201 : 200, body: reactionJson(request.world, reaction) };
  },
};
