import type { FileChange } from '../git/diff.ts';
import { type GitObject, treeOf } from '../git/objects.ts';
import { timestamp } from '../state/clock.ts';
import type { Account, Commit, Repo } from '../state/model.ts';
import type { World } from '../state/world.ts';
import { userJson } from './accounts.ts';
import { nodeId } from './common.ts';
import { repoUrl, repoWebUrl } from './repos.ts';

export const base64Lines = (content: Buffer): string =>
  content.toString('base64').replace(/.{1,60}/g, '$&\n');

export const signatureJson = ({ id, login }: Account) => ({
  name: login,
  email: `${id}+${login}@users.noreply.github.com`,
});

export const commitUrl = (world: World, repo: Repo, { sha }: Commit): string =>
  `${repoUrl(world, repo)}/commits/${sha}`;

export const objectUrl = (world: World, repo: Repo, { type, sha }: GitObject): string =>
  `${repoUrl(world, repo)}/git/${type}s/${sha}`;

export const refJson = (world: World, repo: Repo, ref: string, { sha }: Commit) => ({
  ref,
  node_id: nodeId('REF', ref),
  url: `${repoUrl(world, repo)}/git/${encodeURI(ref)}`,
  object: { type: 'commit', sha, url: `${repoUrl(world, repo)}/git/commits/${sha}` },
});

export const treeEntryJson = (world: World, repo: Repo, path: string, object: GitObject) => ({
  path,
  mode: object.type === 'tree' ? '040000' : '100644',
  type: object.type,
  sha: object.sha,
  ...(object.type === 'blob' && { size: object.content.length }),
  url: objectUrl(world, repo, object),
});

/** The form in webhooks. */
export const simpleCommitJson = (commit: Commit) => ({
  id: commit.sha,
  tree_id: treeOf(commit).sha,
  message: commit.message,
  timestamp: timestamp(commit.at),
  author: signatureJson(commit.author),
  committer: signatureJson(commit.author),
});

const authorJson = ({ signature, author, at }: Commit) => ({
  ...(signature ?? signatureJson(author)),
  date: timestamp(at),
});

const WEB_FLOW: Account = { id: 998, login: 'web-flow', type: 'User' };

const verificationJson = ({ isSignedByGitHub: verified = false }: Commit) => ({
  verified,
  reason: verified ? 'valid' : 'unsigned',
  signature: null,
  payload: null,
  verified_at: null,
});

/** The form in the git data routes. */
export function gitCommitJson(world: World, repo: Repo, commit: Commit) {
  const link = ({ sha }: Commit) => ({
    sha,
    url: `${repoUrl(world, repo)}/git/commits/${sha}`,
    html_url: `${repoWebUrl(repo)}/commit/${sha}`,
  });
  const tree = treeOf(commit);
  return {
    ...link(commit),
    node_id: nodeId('C', commit.sha),
    author: authorJson(commit),
    committer: authorJson(commit),
    message: commit.message,
    tree: { sha: tree.sha, url: objectUrl(world, repo, tree) },
    parents: commit.parents.map(link),
    verification: verificationJson(commit),
  };
}

export function commitJson(world: World, repo: Repo, commit: Commit) {
  const link = (target: Commit) => ({
    sha: target.sha,
    url: commitUrl(world, repo, target),
    html_url: `${repoWebUrl(repo)}/commit/${target.sha}`,
  });
  const signature = authorJson(commit);
  const tree = treeOf(commit);
  return {
    ...link(commit),
    node_id: nodeId('C', commit.sha),
    comments_url: `${commitUrl(world, repo, commit)}/comments`,
    commit: {
      url: `${repoUrl(world, repo)}/git/commits/${commit.sha}`,
      author: signature,
      committer: signature,
      message: commit.message,
      comment_count: 0,
      tree: { sha: tree.sha, url: objectUrl(world, repo, tree) },
      verification: verificationJson(commit),
    },
    author: userJson(world, commit.author),
    committer: userJson(world, commit.isSignedByGitHub ? WEB_FLOW : commit.author),
    parents: commit.parents.map(link),
  };
}

export function fileChangeJson(world: World, repo: Repo, head: Commit, change: FileChange) {
  const { path, previousPath, status, sha, additions, deletions, patch } = change;
  const encoded = encodeURIComponent(path);
  return {
    sha,
    filename: path,
    status,
    additions,
    deletions,
    changes: additions + deletions,
    blob_url: `${repoWebUrl(repo)}/blob/${head.sha}/${encoded}`,
    raw_url: `${repoWebUrl(repo)}/raw/${head.sha}/${encoded}`,
    contents_url: `${repoUrl(world, repo)}/contents/${encoded}?ref=${head.sha}`,
    ...(patch !== '' && Buffer.byteLength(patch) <= world.limits.settings.patchBytes && { patch }),
    ...(previousPath && { previous_filename: previousPath }),
  };
}
