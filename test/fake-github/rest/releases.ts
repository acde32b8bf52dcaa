import type { Routes } from '../http/route.ts';
import { userJson } from '../json/accounts.ts';
import { nodeId } from '../json/common.ts';
import { repoUrl, repoWebUrl } from '../json/repos.ts';
import { isAtLeast, roleOf } from '../state/access.ts';
import { timestamp } from '../state/clock.ts';
import type { Release, Repo } from '../state/model.ts';
import type { World } from '../state/world.ts';
import { paged, repoAt } from './request.ts';

function releaseJson(world: World, repo: Repo, { id, tag, author, at, draft, prerelease }: Release) {
  const url = `${repoUrl(world, repo)}/releases/${id}`;
  return {
    id,
    node_id: nodeId('RE', id),
    url,
    html_url: `${repoWebUrl(repo)}/releases/tag/${tag}`,
    assets_url: `${url}/assets`,
    upload_url: `${url}/assets{?name,label}`,
    tarball_url: null,
    zipball_url: null,
    name: tag,
    tag_name: tag,
    target_commitish: repo.defaultBranch,
    author: userJson(world, author),
    draft,
    prerelease,
    created_at: timestamp(at),
    published_at: draft ? null : timestamp(at),
    assets: [],
  };
}

export const releaseRoutes: Routes = {
  'GET /repos/{owner}/{repo}/releases': (request) => {
    const repo = repoAt(request);
    const seesDrafts = isAtLeast(roleOf(request.caller, repo), 'write');
    const releases = repo.releases.filter(({ draft }) => seesDrafts || !draft).reverse();
    return paged(request, releases, (release) => releaseJson(request.world, repo, release));
  },
};
