import * as z from 'zod';
import { BATCH_SIZE } from '../client/caps.ts';
import { queryObjects } from '../client/objects.ts';
import type { RepoApi } from '../client/repo-api.ts';

export const TREE_FIELDS = '... on Tree { oid entries { name type oid } }';

const BATCH = { fields: TREE_FIELDS, size: BATCH_SIZE };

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
export async function readTrees(api: RepoApi, commits: string[], path: string): Promise<Map<string, Tree>> {
  const trees = new Map<string, Tree>();
  for await (const { part, reply } of queryObjects(api, commits, (commit) => `${commit}:${path}`, BATCH)) {
    // A refusal would read as "no such folder".
    const found = reply.errors.length === 0 ? answer.safeParse(reply.data).data?.repository : undefined;
    for (const [index, commit] of part.entries()) {
      const tree = found?.[`o${index}`];
      if (tree !== undefined) trees.set(commit, tree);
    }
  }
  return trees;
}
