import { withoutPulls } from '../changes/settings.ts';
import { canRead } from '../state/access.ts';
import { GitHubError, notFound } from '../state/errors.ts';
import type { World } from '../state/world.ts';
import type { SeenRequest } from './faults.ts';
import type { ApiRequest } from './route.ts';

/** Redirects name a repository by its id. The routes know it by its name. */
export function withRepoName(world: World, url: URL): URL {
  const [prefix, id] = /^\/repositories\/(\d+)/.exec(url.pathname) ?? [];
  const repo = prefix && [...world.repos.values()].find((each) => each.id === Number(id));
  return repo ? new URL(url.href.replace(prefix, `/repos/${repo.fullName}`)) : url;
}

/** What any route answers for a repository that is renamed, gone, archived or without issues or pull requests. */
export function repoRefusal(
  { world, caller, params, url }: ApiRequest,
  { method, route, isWrite }: SeenRequest,
): GitHubError | undefined {
  if (!params.repo || caller.kind === 'app') return undefined;
  const name = `${params.owner}/${params.repo}`;
  const repo = world.findRepo(name);
  if (!repo) return notFound();
  if (!canRead(caller, repo)) return undefined;
  if (repo.fullName.toLowerCase() !== name.toLowerCase()) {
    const rest = url.pathname.split('/').slice(4);
    const location = [`${world.url}/repositories/${repo.id}`, ...rest].join('/') + url.search;
    return new GitHubError(
      method === 'GET' ? 301 : 307,
      'Moved Permanently',
      { url: location },
      { location },
    );
  }
  if (isWrite && repo.archived) return new GitHubError(403, 'Repository was archived so is read-only.');
  if (withoutPulls.has(repo) && route.includes('{repo}/pulls')) return notFound();
  const subject = repo.issues.get(Number(params.issue_number));
  const isAboutIssue = subject ? !subject.pull : route === 'POST /repos/{owner}/{repo}/issues';
  if (isAboutIssue && !repo.hasIssues) return new GitHubError(410, 'Issues are disabled for this repo');
  return undefined;
}
