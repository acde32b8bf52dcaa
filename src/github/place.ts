import * as z from 'zod';
import { type Home, makeRef, type Ref, refNumber, refRepo } from '../backlog/ref.ts';
import { RemoteError, unless } from '../errors.ts';
import type { GitHubClient } from './client.ts';

/** From the widest audience to the narrowest. */
const VISIBILITIES = ['public', 'internal', 'private'] as const;

type Visibility = (typeof VISIBILITIES)[number];

/** As either API states it. An internal repository is private too. */
export interface Privacy {
  isPrivate: boolean;
  visibility?: string | undefined;
}

/** A repository as Octokit's methods take it. */
export type RepoParams = { owner: string; repo: string };

/** One repository, as one credential sees it. */
export interface Place {
  client: GitHubClient;
  home: Home & { repo: string };
  repo: RepoParams;
  /** What is read here ends up in this repository's comments and labels. */
  isPosting: boolean;
  visibility: Visibility;
  /** Its name or visibility has changed under what was read of it. */
  isOutdated?: boolean;
  defaultBranch: string;
  /** GraphQL's id for it. */
  nodeId: string;
}

export const repositoryShape = z.object({
  full_name: z.string(),
  html_url: z.url(),
  node_id: z.string().default(''),
  private: z.boolean(),
  visibility: z.string().optional(),
  default_branch: z.string().default('main'),
  archived: z.boolean().optional(),
  has_issues: z.boolean().optional(),
  permissions: z.object({ push: z.boolean(), pull: z.boolean() }).optional(),
});

export type RepositoryFacts = z.infer<typeof repositoryShape>;

/** `known` is what another read has said of it. */
export async function findPlace(
  client: GitHubClient,
  name: string,
  isPosting: boolean,
  known?: RepositoryFacts,
): Promise<Place> {
  const found =
    known ?? (await unless([404], client.get(client.rest.repos.get, repoParams(name), repositoryShape)));
  if (!found) {
    const fix = client.isAnonymous
      ? 'If it is private, set GITHUB_TOKEN or run gh auth login.'
      : 'Check the name, and that the token has access to it.';
    throw new RemoteError(`The repository ${name} was not found. ${fix}`, { status: 404, isFatal: true });
  }
  const home = { repo: found.full_name.toLowerCase(), host: new URL(found.html_url).host };
  return {
    client,
    home,
    repo: repoParams(found.full_name),
    isPosting,
    visibility: visibilityOf({ isPrivate: found.private, visibility: found.visibility }),
    defaultBranch: found.default_branch,
    nodeId: found.node_id,
  };
}

/** From `owner/name`. */
export function repoParams(name: string): RepoParams {
  const [owner = '', repo = ''] = name.split('/');
  return { owner, repo };
}

export function repoOf(place: Place, ref: Ref): RepoParams {
  const name = refRepo(ref);
  return name ? repoParams(name) : place.repo;
}

export function issueParams(place: Place, ref: Ref): RepoParams & { issue_number: number } {
  return { ...repoOf(place, ref), issue_number: refNumber(ref) };
}

/** From an API address such as `…/repos/owner/name/issues/12`. */
export function refAt({ home }: Place, url: string): Ref | undefined {
  const [, repo, number] = /\/repos\/([^/]+\/[^/]+)\/(?:issues|pulls)\/(\d+)$/.exec(url) ?? [];
  return repo ? makeRef(home, repo, Number(number)) : undefined;
}

function visibilityOf({ isPrivate, visibility }: Privacy): Visibility {
  if (!isPrivate) return 'public';
  return visibility?.toLowerCase() === 'internal' ? 'internal' : 'private';
}

function isNarrower(one: Visibility, other: Visibility): boolean {
  return VISIBILITIES.indexOf(one) > VISIBILITIES.indexOf(other);
}

/** A credential may read a repository whose titles and state must not show in a more public one. */
export function mayShow(place: Place, repository: Privacy): boolean {
  return !place.isPosting || !isNarrower(visibilityOf(repository), place.visibility);
}

/** A repository is held open for hours. Every batch says what it is now, which costs nothing. */
export function confirmPlace(
  place: Place,
  found: (Privacy & { nameWithOwner?: string | undefined }) | null | undefined,
): void {
  const { repo } = place.home;
  if (!found) throw new RemoteError(`${repo} can no longer be read.`, { isFatal: true });
  if (!place.isPosting) return;
  // Its own issues would pass for another repository's.
  if (found.nameWithOwner && found.nameWithOwner.toLowerCase() !== repo) {
    place.isOutdated = true;
    throw new RemoteError(`${repo} is now called ${found.nameWithOwner}. Try again.`, { isFatal: true });
  }
  const before = place.visibility;
  place.visibility = visibilityOf(found);
  if (before !== place.visibility) place.isOutdated = true;
  if (isNarrower(before, place.visibility))
    throw new RemoteError(`${repo} has become ${place.visibility}, so it has to be read again.`, {
      status: 503,
    });
}
