import { isPermitted, notForIntegrations } from '../state/access.ts';
import type { Caller, Repo } from '../state/model.ts';
import type { World } from '../state/world.ts';

/** An object's fields: each a value, or a function of the field's arguments. */
export type Node = Record<string, unknown>;

export interface Viewing {
  world: World;
  caller: Caller;
}

/** An error that GitHub reports, mostly with a `type`, beside whatever data it could get. */
export class TypedError extends Error {
  readonly type: string | undefined;

  constructor(type: string | undefined, message: string) {
    super(message);
    this.type = type;
  }
}

export function requireReadable({ world, caller }: Viewing, repo: Repo, permission: string): void {
  if (!isPermitted(world, caller, repo, permission, 'read'))
    throw new TypedError('FORBIDDEN', notForIntegrations().message);
}

export interface PageArguments {
  first?: number | null;
  last?: number | null;
  after?: string | null;
  before?: string | null;
}

const cursorAt = (index: number) => Buffer.from(`cursor:${index}`).toString('base64');

function indexAt(cursor: string): number {
  const index = /^cursor:(\d+)$/.exec(Buffer.from(cursor, 'base64').toString())?.[1];
  if (index) return Number(index);
  throw new TypedError('INVALID_CURSOR_ARGUMENTS', `\`${cursor}\` does not appear to be a valid cursor.`);
}

export function connection<T>(items: T[], page: PageArguments, toNode: (item: T) => Node): Node {
  let start = page.after ? indexAt(page.after) + 1 : 0;
  let end = page.before ? Math.min(indexAt(page.before), items.length) : items.length;
  if (typeof page.first === 'number') end = Math.min(end, start + page.first);
  if (typeof page.last === 'number') start = Math.max(start, end - page.last);
  const nodes = () => items.slice(start, end).map((item) => toNode(item));
  return {
    totalCount: items.length,
    nodes,
    edges: () => nodes().map((node, offset) => ({ node, cursor: cursorAt(start + offset) })),
    pageInfo: {
      hasPreviousPage: start > 0,
      hasNextPage: end < items.length,
      startCursor: start < end ? cursorAt(start) : null,
      endCursor: start < end ? cursorAt(end - 1) : null,
    },
  };
}
