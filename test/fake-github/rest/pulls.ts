import { z } from 'zod';
import { closeIssue, editIssue, reopenIssue } from '../changes/issues.ts';
import { changeBase, openPull } from '../changes/pulls.ts';
import { withSlowDiff } from '../changes/settings.ts';
import { changesSinceMergeBase } from '../git/diff.ts';
import { commitsBetween } from '../git/history.ts';
import { locateBranch } from '../git/refs.ts';
import { type ApiRequest, created, ok, type Routes } from '../http/route.ts';
import { commitJson, fileChangeJson } from '../json/git.ts';
import { listedPullJson, pullJson, reviewJson } from '../json/pulls.ts';
import { GitHubError, invalidField, notFound } from '../state/errors.ts';
import type { Issue, Pull, Repo } from '../state/model.ts';
import { actAs, bodyOf, paged, repoAt, reportUnimplemented } from './request.ts';

const NewPull = z.object({
  title: z.string(),
  body: z.string().optional(),
  head: z.string(),
  base: z.string(),
  draft: z.boolean().optional(),
});
const PullUpdate = NewPull.pick({ title: true, body: true, base: true })
  .extend({ state: z.enum(['open', 'closed']) })
  .partial();

const SORT_KEYS: Record<string, (issue: Issue) => number> = {
  created: (issue) => issue.createdAt,
  updated: (issue) => issue.updatedAt,
  popularity: (issue) => issue.comments.length,
};

function pullAt(request: ApiRequest): { issue: Issue; pull: Pull } {
  const issue = repoAt(request).issues.get(Number(request.params.pull_number));
  if (!issue?.pull) throw notFound();
  return { issue, pull: issue.pull };
}

function listPulls({ url: { searchParams: query } }: ApiRequest, repo: Repo): Issue[] {
  const state = query.get('state') ?? 'open';
  const sort = query.get('sort') ?? 'created';
  const key = SORT_KEYS[sort];
  if (!key) throw new Error(`sort=${sort} is not implemented`);
  const sign = (query.get('direction') ?? (sort === 'created' ? 'desc' : 'asc')) === 'asc' ? 1 : -1;
  const base = query.get('base');
  const label = query.get('head');
  // A `head` without its owner filters nothing.
  const head = label?.includes(':') ? locateBranch(repo, label) : undefined;
  return [...repo.issues.values()]
    .filter(
      ({ pull, state: actual }) =>
        pull &&
        (state === 'all' || actual === state) &&
        (!base || pull.baseRef === base) &&
        (!head || (pull.headRepo === head.home && pull.headRef === head.branch)),
    )
    .sort((a, b) => sign * (key(a) - key(b) || a.number - b.number));
}

export const pullRoutes: Routes = {
  'GET /repos/{owner}/{repo}/pulls': (request) =>
    paged(request, listPulls(request, repoAt(request)), (issue) =>
      listedPullJson(request.world, issue, issue.pull as Pull),
    ),

  'POST /repos/{owner}/{repo}/pulls': (request) => {
    const repo = repoAt(request);
    const act = actAs(request, repo, 'read');
    reportUnimplemented(request, ['issue', 'head_repo']);
    const fields = bodyOf(request, NewPull);
    const { home, branch } = locateBranch(repo, fields.head);
    if (!home) throw invalidField('PullRequest', 'head', 'invalid');
    const issue = openPull(act, repo, { ...fields, head: branch }, home);
    return created(pullJson(request.world, issue, issue.pull as Pull));
  },

  'GET /repos/{owner}/{repo}/pulls/{pull_number}': (request) => {
    const { issue, pull } = pullAt(request);
    return ok(pullJson(request.world, issue, pull));
  },

  'PATCH /repos/{owner}/{repo}/pulls/{pull_number}': (request) => {
    const { issue, pull } = pullAt(request);
    const act = actAs(request, issue.repo, 'write', issue.author);
    const { state, base, ...text } = bodyOf(request, PullUpdate);
    editIssue(act, issue, text);
    if (state === 'open') reopenIssue(act, issue);
    if (base !== undefined) changeBase(act, issue, base);
    if (state === 'closed') closeIssue(act, issue);
    return ok(pullJson(request.world, issue, pull));
  },

  'GET /repos/{owner}/{repo}/pulls/{pull_number}/reviews': (request) => {
    const { issue, pull } = pullAt(request);
    return paged(request, pull.reviews, (review) => reviewJson(request.world, issue, review));
  },

  'GET /repos/{owner}/{repo}/pulls/{pull_number}/files': (request) => {
    const { world } = request;
    const { issue, pull } = pullAt(request);
    if (withSlowDiff.has(issue)) {
      throw new GitHubError(422, 'Server Error: Sorry, this diff is taking too long to generate.', {
        errors: [{ resource: 'PullRequest', field: 'diff', code: 'not_available' }],
      });
    }
    const files = changesSinceMergeBase(pull.base, pull.head).slice(0, world.limits.settings.pullFiles);
    return paged(request, files, (change) => fileChangeJson(world, issue.repo, pull.head, change));
  },

  'GET /repos/{owner}/{repo}/pulls/{pull_number}/commits': (request) => {
    const { world } = request;
    const { issue, pull } = pullAt(request);
    const commits = commitsBetween(pull.base, pull.head).slice(0, world.limits.settings.pullCommits);
    return paged(request, commits, (commit) => commitJson(world, issue.repo, commit));
  },
};
