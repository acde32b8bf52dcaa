import * as z from 'zod';
import type { Issue, NativeLinks } from '../../../core/backlog/issue.ts';
import { isLocal, type Ref } from '../../../core/tracker/ref.ts';
import { type RepoApi, refAt } from '../client/repo-api.ts';
import { labelName, login, text, timestamp } from '../client/shapes.ts';
import { restFieldValues } from './fields.ts';
import { issueState } from './issue-state.ts';

export const restIssue = z.object({
  id: z.number(),
  number: z.number(),
  url: z.string(),
  html_url: z.string(),
  title: z.string(),
  body: text,
  state: z.string(),
  state_reason: z.string().nullish(),
  locked: z.boolean().optional(),
  user: login,
  author_association: z.string().optional(),
  labels: z.array(labelName),
  type: labelName.nullish(),
  issue_field_values: restFieldValues,
  assignees: z.array(login).nullish(),
  created_at: timestamp,
  updated_at: timestamp,
  closed_at: timestamp.nullish(),
  draft: z.boolean().optional(),
  pull_request: z.object({ merged_at: z.string().nullish() }).nullish(),
  issue_dependencies_summary: z
    .object({ blocked_by: z.number(), total_blocked_by: z.number(), total_blocking: z.number() })
    .nullish(),
  sub_issues_summary: z.object({ total: z.number() }).nullish(),
  parent_issue_url: z.string().nullish(),
});

export type RestIssue = z.infer<typeof restIssue>;

/** Whether the listing leaves links open: it only counts most, and does not say if a parent elsewhere is private. */
export function hasUnlistedLinks(api: RepoApi, row: RestIssue): boolean {
  const counted =
    (row.issue_dependencies_summary?.total_blocked_by ?? 0) + (row.sub_issues_summary?.total ?? 0);
  const { parent } = listedLinks(api, row);
  return counted > 0 || (parent !== undefined && !isLocal(parent));
}

/** Complete for an issue with no unlisted links. */
export function listedLinks(api: RepoApi, row: RestIssue): NativeLinks {
  const {
    issue_dependencies_summary: dependencies,
    sub_issues_summary: subIssues,
    parent_issue_url: parentUrl,
  } = row;
  return {
    blockedBy: dependencies ? [] : undefined,
    blockingCount: dependencies?.total_blocking,
    parent: parentUrl ? refAt(api, parentUrl) : undefined,
    children: subIssues ? [] : undefined,
  };
}

export function isMember(association: string | undefined): boolean {
  return association === 'OWNER' || association === 'MEMBER' || association === 'COLLABORATOR';
}

/** A pull request's body is kept only while it can close an issue here. */
export function pullFields(
  ref: Ref,
  pull: { body: string; isOpen: boolean; isDraft: boolean; association: string | undefined },
): Pick<Issue, 'body' | 'isDraft' | 'isByMember'> {
  const body = pull.isOpen && isLocal(ref) ? pull.body : '';
  return { body, isDraft: pull.isDraft, isByMember: isMember(pull.association) };
}

export function issueFromRest(ref: Ref, row: RestIssue, native: NativeLinks): Issue {
  const isPull = !!row.pull_request;
  return {
    ref,
    number: row.number,
    id: row.id,
    isPull,
    title: row.title,
    body: row.body,
    url: row.html_url,
    state: issueState({
      state: row.state,
      reason: row.state_reason,
      isPull,
      isMerged: !!row.pull_request?.merged_at,
    }),
    author: row.user,
    isLocked: row.locked,
    type: row.type ?? undefined,
    labels: row.labels,
    fields: row.issue_field_values,
    assignees: row.assignees ?? [],
    createdAt: row.created_at,
    updatedAt: row.updated_at,
    closedAt: row.closed_at ?? undefined,
    native,
    ...(isPull &&
      pullFields(ref, {
        body: row.body,
        isOpen: row.state === 'open',
        isDraft: row.draft ?? false,
        association: row.author_association,
      })),
  };
}
