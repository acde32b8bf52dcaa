import { findLabel } from '../changes/labels.ts';
import type { ApiRequest } from '../http/route.ts';
import { invalidField } from '../state/errors.ts';
import type { Account, Issue, Repo } from '../state/model.ts';
import { reportUnimplemented, sinceOf } from './request.ts';

const SORT_KEYS = {
  created: (issue: Issue) => issue.createdAt,
  updated: (issue: Issue) => issue.updatedAt,
  comments: (issue: Issue) => issue.comments.length,
};

const isNamed = (account: Account, login: string) => account.login.toLowerCase() === login.toLowerCase();

function hasAssignee({ assignees }: Issue, wanted: string): boolean {
  if (wanted === 'none') return assignees.length === 0;
  return assignees.some((account) => wanted === '*' || isNamed(account, wanted));
}

/** The repository's issues and pull requests, filtered and ordered as the query string asks. */
export function listIssues(request: ApiRequest, repo: Repo): Issue[] {
  const query = request.url.searchParams;
  function choice<T extends string>(name: string, options: [T, ...T[]]): T {
    const value = (query.get(name) ?? options[0]) as T;
    if (!options.includes(value)) throw invalidField('Issue', name, 'invalid');
    return value;
  }

  reportUnimplemented(request, ['milestone', 'mentioned', 'type', 'issue_field_values']);
  const state = choice('state', ['open', 'closed', 'all']);
  const key = SORT_KEYS[choice('sort', ['created', 'updated', 'comments'])];
  const sign = choice('direction', ['desc', 'asc']) === 'asc' ? 1 : -1;
  const since = sinceOf(request);
  const creator = query.get('creator');
  const assignee = query.get('assignee');
  const labelNames = (query.get('labels') ?? '').split(',').filter(Boolean);
  const labels = labelNames.map((name) => findLabel(repo, name.trim()));

  return [...repo.issues.values()]
    .filter(
      (issue) =>
        (repo.hasIssues || issue.pull) &&
        (state === 'all' || issue.state === state) &&
        issue.updatedAt >= since &&
        (!creator || isNamed(issue.author, creator)) &&
        (!assignee || hasAssignee(issue, assignee)) &&
        labels.every((label) => label && issue.labels.includes(label)),
    )
    .sort((a, b) => sign * (key(a) - key(b) || a.number - b.number));
}
