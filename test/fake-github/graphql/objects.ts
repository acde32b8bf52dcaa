import { isBinary } from '../git/objects.ts';
import { findCommit, findObject } from '../git/refs.ts';
import type { Repo } from '../state/model.ts';
import type { World } from '../state/world.ts';
import { commitNode } from './commits.ts';
import type { Node, Viewing } from './node.ts';

export interface ObjectArguments {
  oid?: string | null;
  expression?: string | null;
}

const isUtf16 = (content: Buffer) => ['fffe', 'feff'].includes(content.toString('hex', 0, 2));

function blobFields(world: World, content: Buffer): Node {
  const limit = world.limits.settings.blobTextBytes;
  const hasText = !isBinary(content) && !isUtf16(content);
  return {
    byteSize: content.length,
    isBinary: !hasText,
    isTruncated: hasText && content.length > limit,
    text: () => (hasText ? content.toString('utf8', 0, limit) : null),
  };
}

/** What does not exist is null, with no error. */
export function objectNode(viewing: Viewing, repo: Repo, { oid, expression }: ObjectArguments): Node | null {
  const name = oid ?? expression ?? '';
  const commit = findCommit(repo, name);
  if (commit) return commitNode(viewing, repo, commit);
  const object = findObject(repo, name);
  if (!object) return null;
  if (object.type === 'tree') {
    const entries = [...object.entries].map(([name, { type, sha }]) => ({ name, type, oid: sha }));
    return { __typename: 'Tree', oid: object.sha, entries };
  }
  return { __typename: 'Blob', oid: object.sha, ...blobFields(viewing.world, object.content) };
}
