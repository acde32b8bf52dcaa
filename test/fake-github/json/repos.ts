import { isAtLeast } from '../state/access.ts';
import { timestamp } from '../state/clock.ts';
import type { Label, Repo, Role } from '../state/model.ts';
import type { World } from '../state/world.ts';
import { userJson } from './accounts.ts';
import { nodeId, urlsUnder, WEB } from './common.ts';

const API_URLS = {
  url: '',
  archive_url: '/{archive_format}{/ref}',
  assignees_url: '/assignees{/user}',
  blobs_url: '/git/blobs{/sha}',
  branches_url: '/branches{/branch}',
  collaborators_url: '/collaborators{/collaborator}',
  comments_url: '/comments{/number}',
  commits_url: '/commits{/sha}',
  compare_url: '/compare/{base}...{head}',
  contents_url: '/contents/{+path}',
  contributors_url: '/contributors',
  deployments_url: '/deployments',
  downloads_url: '/downloads',
  events_url: '/events',
  forks_url: '/forks',
  git_commits_url: '/git/commits{/sha}',
  git_refs_url: '/git/refs{/sha}',
  git_tags_url: '/git/tags{/sha}',
  hooks_url: '/hooks',
  issue_comment_url: '/issues/comments{/number}',
  issue_events_url: '/issues/events{/number}',
  issues_url: '/issues{/number}',
  keys_url: '/keys{/key_id}',
  labels_url: '/labels{/name}',
  languages_url: '/languages',
  merges_url: '/merges',
  milestones_url: '/milestones{/number}',
  notifications_url: '/notifications{?since,all,participating}',
  pulls_url: '/pulls{/number}',
  releases_url: '/releases{/id}',
  stargazers_url: '/stargazers',
  statuses_url: '/statuses/{sha}',
  subscribers_url: '/subscribers',
  subscription_url: '/subscription',
  tags_url: '/tags',
  teams_url: '/teams',
  trees_url: '/git/trees{/sha}',
};

export const repoUrl = (world: World, repo: Repo): string => `${world.url}/repos/${repo.fullName}`;

export const repoWebUrl = (repo: Repo): string => `${WEB}/${repo.fullName}`;

export const repoNameJson = (repo: Repo) => ({
  id: repo.id,
  node_id: nodeId('R', repo.id),
  name: repo.name,
  full_name: repo.fullName,
  private: repo.private,
});

const buildJson = (world: World, repo: Repo) => ({
  ...repoNameJson(repo),
  ...urlsUnder(repoUrl(world, repo), API_URLS),
  ...urlsUnder(repoWebUrl(repo), { html_url: '', svn_url: '', clone_url: '.git' }),
  git_url: `git://github.com/${repo.fullName}.git`,
  ssh_url: `git@github.com:${repo.fullName}.git`,
  owner: userJson(world, repo.owner),
  visibility: repo.visibility,
  default_branch: repo.defaultBranch,
  description: null,
  homepage: null,
  language: null,
  license: null,
  mirror_url: null,
  topics: [],
  fork: repo.parent !== undefined,
  archived: repo.archived,
  disabled: false,
  has_issues: repo.hasIssues,
  has_projects: false,
  has_wiki: false,
  has_pages: false,
  has_downloads: false,
  has_discussions: false,
  size: 0,
  forks: 0,
  forks_count: 0,
  stargazers_count: 0,
  watchers: 0,
  watchers_count: 0,
  created_at: timestamp(repo.createdAt),
  updated_at: timestamp(repo.createdAt),
  pushed_at: timestamp(repo.createdAt),
});

const latestJson = new WeakMap<Repo, { settings: string; base: object; count: number; json: object }>();

/** Shared until the count changes: a large repository queues tens of thousands of payloads that hold it. */
export function repoJson(world: World, repo: Repo): object {
  const { fullName, visibility, archived, hasIssues, openCount: count } = repo;
  const settings = [fullName, visibility, archived, hasIssues].join();
  const latest = latestJson.get(repo);
  if (latest?.settings === settings && latest.count === count) return latest.json;
  const base = latest?.settings === settings ? latest.base : buildJson(world, repo);
  const json = { ...base, open_issues: count, open_issues_count: count };
  latestJson.set(repo, { settings, base, count, json });
  return json;
}

export const permissionsJson = (role: Role | undefined) => ({
  admin: isAtLeast(role, 'admin'),
  maintain: isAtLeast(role, 'maintain'),
  push: isAtLeast(role, 'write'),
  triage: isAtLeast(role, 'triage'),
  pull: isAtLeast(role, 'read'),
});

export const labelJson = (world: World, repo: Repo, label: Label) => ({
  id: label.id,
  node_id: nodeId('LA', label.id),
  url: `${repoUrl(world, repo)}/labels/${encodeURIComponent(label.name)}`,
  name: label.name,
  color: label.color,
  description: label.description,
  default: false,
  archived_at: null,
  archived_by: null,
});
