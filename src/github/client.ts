import { setTimeout as sleep } from 'node:timers/promises';
import type { Octokit } from '@octokit/core';
import { LRUCache } from 'lru-cache';
import * as z from 'zod';
import { RemoteError, unless } from '../errors.ts';
import type { Urgency } from '../workflows/rations.ts';
import { isTransient, type Reply } from './failures.ts';
import { type GraphQlReply, readQueryReply, requireMutated } from './graphql-reply.ts';
import { RETRY_DELAYS_MS } from './patience.ts';
import { type Method, Transport } from './transport.ts';
import { validate } from './validate.ts';
import { WriteBudget } from './write-budget.ts';

export { type GraphQlReply, validate };

export interface ClientOptions {
  /** Authenticated, with no retries or throttling of its own: those can post a comment twice. */
  request: Octokit['request'];
  isAnonymous?: boolean;
  /** A rate limit that asks for a longer wait than this fails the run. */
  maxWaitMs: number;
  onWait?: (ms: number) => void;
  /** For clients with one credential between them, such as those of an installation's repositories. */
  budget?: WriteBudget;
}

export interface PageOptions {
  /** False for what is large and read once. */
  isCached?: boolean;
  maxPages?: number;
  onPage?: (itemsSoFar: number) => void;
}

interface Page<Data> {
  data: Data;
  next: string | undefined;
  etag: string | undefined;
  shape: unknown;
}

const MAX_CACHED_PAGES = 300;
const NO_GRAPHQL = [404, 405, 501];

/** GitHub's two APIs, with validation, paging, conditional requests, retries and rate limits. */
export class GitHubClient {
  readonly isAnonymous: boolean;
  readonly #options: ClientOptions;
  readonly #root: string;
  readonly #pages = new LRUCache<string, Page<unknown>>({ max: MAX_CACHED_PAGES });
  readonly #budget: WriteBudget;
  readonly #transport: Transport;
  #hasGraphQl: boolean;

  constructor(options: ClientOptions) {
    this.#options = options;
    this.#budget = options.budget ?? new WriteBudget();
    this.#transport = new Transport(options.request, this.#budget);
    this.#root = options.request.endpoint.DEFAULTS.baseUrl.replace(/\/+$/, '');
    this.isAnonymous = options.isAnonymous ?? false;
    this.#hasGraphQl = !this.isAnonymous;
  }

  /** The time on GitHub's clock. */
  now(): number {
    return this.#transport.now();
  }

  /** When work of this kind may go on. Undefined while the write budget has room for it. */
  shortUntil(urgency: Urgency): number | undefined {
    return this.#budget.shortUntil(urgency, this.now());
  }

  async get<Data>(path: string, schema: z.ZodType<Data>, { isCached }: PageOptions = {}): Promise<Data> {
    return (await this.#page(this.#root + path, schema, isCached)).data;
  }

  /** An issue from wherever it is now. The caller has to mind the other repository's visibility. */
  async getTransferred<Data>(path: string, schema: z.ZodType<Data>): Promise<Data> {
    const call = { method: 'GET', url: this.#root + path, followsTransfer: true } as const;
    const { data } = await this.#persist(() => this.#minding(() => this.#transport.send(call)));
    return validate(schema, data, path);
  }

  /** For a reader that keeps the last answer itself. Undefined if that still holds. */
  async getIfChanged<Data>(
    path: string,
    schema: z.ZodType<Data>,
    etag: string | undefined,
  ): Promise<{ data: Data; etag: string | undefined; hasNext: boolean } | undefined> {
    const condition = etag ? { 'if-none-match': etag } : {};
    const { status, headers, data } = await this.#persist(() =>
      this.#send('GET', this.#root + path, undefined, condition),
    );
    if (status === 304) return undefined;
    const hasNext = this.#nextPage(String(headers.link ?? '')) !== undefined;
    return { data: validate(schema, data, path), etag: headers.etag?.toString(), hasNext };
  }

  async getAll<Item>(
    path: string,
    item: z.ZodType<Item>,
    { maxPages, onPage, isCached }: PageOptions = {},
  ): Promise<Item[]> {
    const schema = z.array(item);
    const items: Item[] = [];
    let url: string | undefined = `${this.#root}${path}${path.includes('?') ? '&' : '?'}per_page=100`;
    for (let pages = 0; url && pages !== maxPages; pages++) {
      const page: Page<Item[]> = await this.#page(url, schema, isCached);
      items.push(...page.data);
      onPage?.(items.length);
      url = page.next;
    }
    return items;
  }

  /** A write that does no harm when it is repeated. */
  async write(method: Method, path: string, body?: object): Promise<void> {
    await this.#persist(() => this.#send(method, this.#root + path, body));
  }

  /** A write that must happen once. After a lost reply, `findIt` says whether it did. */
  async create<Data>(
    path: string,
    body: object,
    schema: z.ZodType<Data>,
    findIt: () => Promise<Data | undefined>,
  ): Promise<Data> {
    let mayExist = false;
    return this.#persist(async () => {
      const existing = mayExist ? await findIt() : undefined;
      mayExist = true;
      return existing ?? validate(schema, (await this.#send('POST', this.#root + path, body)).data, path);
    });
  }

  /** A write whose caller finds out by itself what an error meant. */
  async writeOnce(method: Method, path: string, body: object): Promise<void> {
    await this.#send(method, this.#root + path, body);
  }

  /** The same over GraphQL. False where the server has none. */
  async mutate(query: string, variables: object): Promise<boolean> {
    const sent = await unless(NO_GRAPHQL, this.#send('POST', this.#graphQlUrl, { query, variables }));
    if (sent) await this.#minding(async () => requireMutated(sent, this.now()));
    return sent !== undefined;
  }

  /** A mutation that does no harm when it is repeated. */
  mutateRepeatably(query: string, variables: object): Promise<boolean> {
    return this.#persist(() => this.mutate(query, variables));
  }

  get #graphQlUrl(): string {
    return `${this.#root.replace(/\/api\/v3$/, '/api')}/graphql`;
  }

  /** Undefined where the server has no GraphQL, or lacks a field: the caller then asks over REST. */
  async graphQl(query: string, variables: object = {}): Promise<GraphQlReply | undefined> {
    if (!this.#hasGraphQl) return undefined;
    const call = {
      method: 'POST',
      url: this.#graphQlUrl,
      body: { query, variables },
      isQuery: true,
    } as const;
    const ask = async (): Promise<GraphQlReply | undefined> =>
      readQueryReply(await this.#transport.send(call), this.now());
    const reply = await unless(
      NO_GRAPHQL,
      this.#persist(() => this.#minding(ask)),
    );
    this.#hasGraphQl = reply !== undefined;
    return reply;
  }

  async #page<Data>(url: string, schema: z.ZodType<Data>, isCached = true): Promise<Page<Data>> {
    // What is kept has been through a schema, and is of no use to a reader with another.
    const kept = this.#pages.get(url);
    const cached = kept?.shape === shapeOf(schema) ? (kept as Page<Data>) : undefined;
    const condition = cached?.etag ? { 'if-none-match': cached.etag } : {};
    const { status, headers, data } = await this.#persist(() => this.#send('GET', url, undefined, condition));
    if (status === 304 && cached) return cached;
    const page = {
      data: validate(schema, data, new URL(url).pathname),
      next: this.#nextPage(String(headers.link ?? '')),
      etag: headers.etag?.toString(),
      shape: shapeOf(schema),
    };
    // A full last page can gain a successor without changing, and a 304 would not say so.
    const mayGrow = Array.isArray(data) && data.length === 100 && !page.next;
    if (isCached && page.etag && !mayGrow) this.#pages.set(url, page);
    else if (isCached) this.#pages.delete(url);
    return page;
  }

  /** Keeps to our own origin, whatever host the server believes it has: the token goes along. */
  #nextPage(link: string): string | undefined {
    const [, target] = /<([^>]+)>;\s*rel="next"/.exec(link) ?? [];
    if (!target) return undefined;
    const { pathname, search } = new URL(target, this.#root);
    return new URL(this.#root).origin + pathname + search;
  }

  async #persist<Result>(attempt: () => Promise<Result>): Promise<Result> {
    for (let failures = 0; ; failures++) {
      try {
        return await attempt();
      } catch (error) {
        const asked = error instanceof RemoteError ? error.retryInMs : undefined;
        const delay = RETRY_DELAYS_MS[failures];
        const isWorthWaiting = asked === undefined ? isTransient(error) : asked <= this.#options.maxWaitMs;
        if (delay === undefined || !isWorthWaiting) throw error;
        if (asked !== undefined) this.#options.onWait?.(asked);
        await sleep(asked ?? delay);
      }
    }
  }

  #send(method: Method, url: string, body?: object, headers?: object): Promise<Reply> {
    return this.#minding(() => this.#transport.send({ method, url, body, headers }));
  }

  /** Tells the budget of every limit that is met. */
  async #minding<Result>(exchange: () => Promise<Result>): Promise<Result> {
    try {
      return await exchange();
    } catch (error) {
      if (error instanceof RemoteError && error.retryInMs !== undefined)
        this.#budget.noteLimit(this.now(), error.retryInMs);
      throw error;
    }
  }
}

function shapeOf(schema: z.ZodType): unknown {
  return schema instanceof z.ZodArray ? schema.element : schema;
}
