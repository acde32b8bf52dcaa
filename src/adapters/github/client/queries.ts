import { setTimeout as sleep } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import { RemoteError } from '../../../lib/errors.ts';
import type { GitHubClient } from './client.ts';
import { TooHeavy } from './failures.ts';
import type { GraphQlReply } from './graphql-reply.ts';
import { RETRY_DELAYS_MS } from './timeouts.ts';

export interface Query {
  query: string;
  variables: object;
}

/** A query about any number of items. */
export interface DivisibleQuery<Item> {
  /** The same for all queries that ask the same of each item, such as the text of their fields. */
  kind: string;
  /** How many items to ask about at once, until GitHub finds that too heavy. */
  size: number;
  /** Without it, an item that is too heavy alone is left to the caller. */
  hasNoRest?: boolean;
  build(items: Item[]): Query;
}

/** Longer than a command runs. The App lives on, and GitHub may only have had a bad moment. */
const SIZE_LIFE_MS = 15 * 60_000;
/** After so many single items in a row, it is the query that is too heavy and not the item. */
const MAX_FAILURES_ALONE = 3;
/** A spell of 502s also halves a query, so after this many answers it is doubled until that fails. */
const ANSWERS_BEFORE_DOUBLING = 8;
/** Few, because GitHub also limits the processor time that queries take in a minute. */
const PARTS_AT_ONCE = 4;

/** By kind of query. Zero where it is of no use to ask. */
const workingSizes = new WeakMap<GitHubClient, LRUCache<string, number>>();

function sizesOf(client: GitHubClient): LRUCache<string, number> {
  const sizes = workingSizes.get(client) ?? new LRUCache<string, number>({ max: 50, ttl: SIZE_LIFE_MS });
  workingSizes.set(client, sizes);
  return sizes;
}

/**
 * Asks in parts, and halves a part that is too heavy. An item that is in none of the answered parts
 * has to be read over REST.
 */
export async function* askInParts<Item>(
  client: GitHubClient,
  items: readonly Item[],
  { kind, size: fullSize, hasNoRest, build }: DivisibleQuery<Item>,
): AsyncGenerator<{ part: Item[]; reply: GraphQlReply }> {
  const sizes = sizesOf(client);
  const usualSize = sizes.get(kind) ?? fullSize;
  const remember = (working: number): void => {
    if (working !== (sizes.get(kind) ?? fullSize)) sizes.set(kind, working);
  };
  let size = usualSize;
  let failuresAlone = 0;
  let answers = 0;
  let mayDouble = true;
  let mayRepeat = true;
  /** Parts of the full size that were sent with an earlier one, by where they start. */
  const ahead = new Map<number, ReturnType<typeof askUnlessHeavy>>();
  for (let at = 0; at < items.length && size > 0; ) {
    const part = items.slice(at, at + size);
    const isAskedAhead = size === fullSize && ahead.has(at);
    const asked: ReturnType<typeof askUnlessHeavy> =
      (isAskedAhead && ahead.get(at)) || askUnlessHeavy(client, build(part), mayRepeat || part.length === 1);
    if (client.isInteractive && size === fullSize && mayRepeat && !isAskedAhead) {
      for (let next = at + size; next < Math.min(items.length, at + PARTS_AT_ONCE * size); next += size)
        ahead.set(next, askUnlessHeavy(client, build(items.slice(next, next + size)), true));
      await Promise.allSettled([asked, ...ahead.values()]);
    }
    ahead.delete(at);
    const reply = await asked;
    mayRepeat = reply !== 'too heavy';
    if (reply === 'too heavy' && answers > 0) mayDouble = false;
    if (reply === 'too heavy' && part.length > 1) {
      size = Math.ceil(part.length / 2);
      continue;
    }
    if (reply === 'too heavy' && hasNoRest)
      throw new RemoteError('GitHub fails to answer a GraphQL query. Try again later.', { status: 502 });
    at += part.length;
    if (typeof reply === 'object') {
      if (failuresAlone > 0) [size, failuresAlone] = [usualSize, 0];
      remember(size);
      if (++answers >= ANSWERS_BEFORE_DOUBLING && mayDouble && size < fullSize)
        [size, mayRepeat] = [Math.min(2 * size, fullSize), false];
      yield { part, reply };
    } else if (reply && ++failuresAlone < MAX_FAILURES_ALONE) {
      // One heavy item says nothing about the size that suits the others.
      remember(usualSize);
    } else return remember(0);
  }
}

/** For a query that only saves REST requests. Undefined where it is too heavy. */
export async function askIfLight(client: GitHubClient, query: Query): Promise<GraphQlReply | undefined> {
  const reply = await askUnlessHeavy(client, query, true);
  return reply === 'too heavy' ? undefined : reply;
}

/** One repeat tells a passing fault from a query that takes too long. */
async function askUnlessHeavy(
  client: GitHubClient,
  { query, variables }: Query,
  mayRepeat: boolean,
): Promise<GraphQlReply | 'too heavy' | undefined> {
  try {
    return await client.graphQl(query, variables, { canAskForLess: true });
  } catch (error) {
    if (!(error instanceof TooHeavy)) throw error;
    if (error.isCertain) return 'too heavy';
    await sleep(RETRY_DELAYS_MS[0]);
    return mayRepeat ? askUnlessHeavy(client, { query, variables }, false) : 'too heavy';
  }
}
