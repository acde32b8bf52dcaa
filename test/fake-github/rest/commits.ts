import { changesSinceMergeBase } from '../git/diff.ts';
import { commitsBetween, history, mergeBase } from '../git/history.ts';
import { objectAt } from '../git/objects.ts';
import { branchTip, findCommit, locateBranch, requireCommit } from '../git/refs.ts';
import { ok, type Routes } from '../http/route.ts';
import { urlsUnder } from '../json/common.ts';
import { commitJson, fileChangeJson } from '../json/git.ts';
import { repoUrl, repoWebUrl } from '../json/repos.ts';
import { notFound } from '../state/errors.ts';
import type { Commit, Repo } from '../state/model.ts';
import { paged, repoAt, reportUnimplemented, sinceOf } from './request.ts';

export function touches(commit: Commit, path: string): boolean {
  const [parent] = commit.parents;
  return objectAt(commit, path)?.sha !== (parent && objectAt(parent, path)?.sha);
}

function comparedCommit(repo: Repo, label = ''): Commit {
  const { home, branch } = locateBranch(repo, label);
  const commit = home && findCommit(home, branch);
  if (!commit) throw notFound();
  return commit;
}

function standing(ahead: number, behind: number): string {
  if (ahead > 0) return behind > 0 ? 'diverged' : 'ahead';
  return behind > 0 ? 'behind' : 'identical';
}

export const commitRoutes: Routes = {
  'GET /repos/{owner}/{repo}/commits': (request) => {
    const repo = repoAt(request);
    const query = request.url.searchParams;
    reportUnimplemented(request, ['author', 'committer', 'until']);
    const since = sinceOf(request);
    const path = query.get('path');
    const commits = history(requireCommit(repo, query.get('sha') ?? 'HEAD')).filter(
      (commit) => commit.at >= since && (!path || touches(commit, path)),
    );
    return paged(request, commits, (commit) => commitJson(request.world, repo, commit));
  },

  'GET /repos/{owner}/{repo}/branches/{branch}': (request) => {
    const { branch: name = '' } = request.params;
    const repo = repoAt(request);
    const tip = branchTip(repo, name);
    if (!tip) throw notFound('Branch not found');
    const self = `${repoUrl(request.world, repo)}/branches/${encodeURI(name)}`;
    return ok({
      name,
      commit: commitJson(request.world, repo, tip),
      _links: { self, html: `${repoWebUrl(repo)}/tree/${encodeURI(name)}` },
      protected: repo.protectedBranches?.includes(name) ?? false,
      protection: {},
      protection_url: `${self}/protection`,
    });
  },

  'GET /repos/{owner}/{repo}/compare/{basehead}': (request) => {
    const {
      world,
      url: { searchParams: query },
      params: { basehead = '' },
    } = request;
    const { compareFiles, compareCommits } = world.limits.settings;
    const repo = repoAt(request);
    const [baseLabel, headLabel] = basehead.split('...');
    const base = comparedCommit(repo, baseLabel);
    const head = comparedCommit(repo, headLabel);
    const ahead = commitsBetween(base, head);
    const behind = commitsBetween(head, base).length;
    const toJson = (commit: Commit) => commitJson(world, repo, commit);
    const page =
      query.has('page') || query.has('per_page')
        ? paged(request, ahead, toJson)
        : ok(ahead.slice(-compareCommits).map(toJson));
    const files =
      Number(query.get('page')) > 1 ? undefined : changesSinceMergeBase(base, head).slice(0, compareFiles);
    const range = `compare/${encodeURI(basehead)}`;
    return {
      ...page,
      body: {
        url: `${repoUrl(world, repo)}/${range}`,
        ...urlsUnder(`${repoWebUrl(repo)}/${range}`, {
          html_url: '',
          permalink_url: '',
          diff_url: '.diff',
          patch_url: '.patch',
        }),
        base_commit: toJson(base),
        merge_base_commit: toJson(mergeBase(base, head)),
        status: standing(ahead.length, behind),
        ahead_by: ahead.length,
        behind_by: behind,
        total_commits: ahead.length,
        commits: page.body,
        files: files?.map((change) => fileChangeJson(world, repo, head, change)),
      },
    };
  },
};
