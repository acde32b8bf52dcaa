import * as z from 'zod';
import { BATCH_SIZE } from '../client/caps.ts';
import { askInParts, type Query } from '../client/queries.ts';
import type { RepoApi } from '../client/repo-api.ts';

export const TREE_FIELDS = '... on Tree { oid entries { name type oid } }';

/** Null where there is nothing at the path, and empty where there is a file. */
export const treeNode = z
  .object({
    oid: z.string().optional(),
    entries: z.array(z.object({ name: z.string(), type: z.string(), oid: z.string() })).default([]),
  })
  .nullable();

type Tree = z.infer<typeof treeNode>;

const answer = z.object({ repository: z.record(z.string(), treeNode) });

/** Undefined if the folder has others inside it. */
export function filesIn(path: string, tree: Tree): { path: string; type: string; sha: string }[] | undefined {
  const entries = tree?.entries ?? [];
  return entries.every(({ type }) => type === 'blob')
    ? entries.map(({ name, oid }) => ({ path: `${path}/${name}`, type: 'file', sha: oid }))
    : undefined;
}

/** One folder at each of many commits. A commit that was not answered has no entry. */
export async function readTrees(
  { client, repo }: RepoApi,
  commits: string[],
  path: string,
): Promise<Map<string, Tree>> {
  const build = (part: string[]): Query => {
    const fields = part.map(
      (commit, index) =>
        `t${index}: object(expression: ${JSON.stringify(`${commit}:${path}`)}) { ...Folder }`,
    );
    const query = `query($owner: String!, $repo: String!) { repository(owner: $owner, name: $repo) { ${fields.join(' ')} } }`;
    return { query: `${query} fragment Folder on GitObject { ${TREE_FIELDS} }`, variables: repo };
  };
  const trees = new Map<string, Tree>();
  for await (const { part, reply } of askInParts(client, commits, {
    kind: 'trees',
    size: BATCH_SIZE,
    build,
  })) {
    // A refusal would read as "no such folder".
    const found = reply.errors.length === 0 ? answer.safeParse(reply.data).data?.repository : undefined;
    for (const [index, commit] of part.entries()) {
      const tree = found?.[`t${index}`];
      if (tree !== undefined) trees.set(commit, tree);
    }
  }
  return trees;
}
