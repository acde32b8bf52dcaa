import { blobSha, descendants, hash, type Tree, treeOf } from '../git/objects.ts';
import { signatureJson } from '../json/git.ts';
import type { Commit, Repo } from '../state/model.ts';
import type { Act } from '../state/world.ts';

/** `null` removes the file. */
export type FileChanges = Record<string, string | Buffer | null>;

export function withChanges(
  commit: Pick<Commit, 'files'> | undefined,
  changes: FileChanges,
): Commit['files'] {
  const files = new Map(commit?.files);
  for (const [path, content] of Object.entries(changes)) {
    if (content === null) files.delete(path);
    else files.set(path, Buffer.from(content));
  }
  return files;
}

export function storeTree(repo: Repo, tree: Tree): void {
  repo.trees.set(tree.sha, tree);
  for (const [, object] of descendants(tree))
    if (object.type === 'blob') repo.blobs.set(object.sha, object.content);
}

/** Stores a commit that no ref points to yet, under the SHA that git would give it. */
export function storeCommit(
  repo: Repo,
  fields: Omit<Commit, 'sha' | 'bytes'>,
  extraHeaders: string[] = [],
): Commit {
  const { name, email } = fields.signature ?? signatureJson(fields.author);
  const person = `${name} <${email}> ${Math.floor(fields.at / 1000)} +0000`;
  const headers = [
    `tree ${treeOf(fields).sha}`,
    ...fields.parents.map(({ sha }) => `parent ${sha}`),
    `author ${person}`,
    `committer ${person}`,
    ...extraHeaders,
  ];
  const bytes = Buffer.from(`${headers.join('\n')}\n\n${fields.message}`);
  const sha = hash('commit', bytes);
  const commit = repo.commits.get(sha) ?? { ...fields, sha, bytes };
  repo.commits.set(sha, commit);
  for (const content of commit.files.values()) repo.blobs.set(blobSha(content), content);
  return commit;
}

/** Differs from every other commit, even from one with the same content made in the same second. */
export function newCommit(
  { world, actor }: Act,
  repo: Repo,
  files: Commit['files'],
  message: string,
  parent?: Commit,
  more: Partial<Pick<Commit, 'author' | 'parents' | 'isSignedByGitHub'>> = {},
): Commit {
  const fields = { parents: parent ? [parent] : [], message, author: actor, at: world.now(), files };
  return storeCommit(repo, { ...fields, ...more }, [`serial ${world.nextId()}`]);
}
