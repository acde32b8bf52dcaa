import { setTimeout as sleep } from 'node:timers/promises';
import type { Octokit } from '@octokit/core';
import { LRUCache } from 'lru-cache';
import * as z from 'zod';
import { RemoteError, unless } from '../errors.ts';
import { failureOf, isTransient, noAnswer, type Reply, rateLimited } from './failures.ts';

export interface ClientOptions {
  /** Authenticated, with no retries or throttling of its own: those can post a comment twice. */
  request: Octokit['request'];
  isAnonymous?: boolean;
  /** A rate limit that asks for a longer wait than this fails the run. */
  maxWaitMs: number;
  onWait?: (ms: number) => void;
}

export interface PageOptions {
  /** False for what is large and read once. */
  isCached?: boolean;
  maxPages?: number;
  onPage?: (itemsSoFar: number) => void;
}

const graphQlReply = z.object({
  data: z.record(z.string(), z.unknown()).nullish(),
  errors: z
    .array(
      z.object({
        message: z.string(),
        type: z.string().optional(),
        path: z.array(z.union([z.string(), z.number()])).optional(),
        extensions: z.object({ code: z.string().optional() }).optional(),
      }),
    )
    .default([]),
});

export type GraphQlReply = z.infer<typeof graphQlReply>;

interface Page<Data> {
  data: Data;
  next: string | undefined;
  etag: string | undefined;
  shape: unknown;
}

type Method = 'GET' | 'POST' | 'PATCH' | 'DELETE';

const TIMEOUT_MS = 30_000;
const RETRY_DELAYS_MS = [250, 1000, 3000];
const MAX_CACHED_PAGES = 300;
/** The Date header is whole seconds and arrives late, so a smaller difference is noise. */
const NOTICEABLE_SKEW_MS = 3000;
const NO_GRAPHQL = [404, 405, 501];
const UNKNOWN_TO_SCHEMA = ['undefinedField', 'undefinedType', 'argumentLiteralsIncompatible'];

/** GitHub's two APIs, with validation, paging, conditional requests, retries and rate limits. */
export class GitHubClient {
  readonly isAnonymous: boolean;
  readonly #options: ClientOptions;
  readonly #root: string;
  readonly #pages = new LRUCache<string, Page<unknown>>({ max: MAX_CACHED_PAGES });
  #hasGraphQl: boolean;
  #skew = 0;

  constructor(options: ClientOptions) {
    this.#options = options;
    this.#root = options.request.endpoint.DEFAULTS.baseUrl.replace(/\/+$/, '');
    this.isAnonymous = options.isAnonymous ?? false;
    this.#hasGraphQl = !this.isAnonymous;
  }

  /** The time on GitHub's clock. */
  now(): number {
    return Date.now() + this.#skew;
  }

  async get<Data>(path: string, schema: z.ZodType<Data>, { isCached }: PageOptions = {}): Promise<Data> {
    return (await this.#page(this.#root + path, schema, isCached)).data;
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
    const [error] = sent ? validate(graphQlReply, sent.data, 'a GraphQL mutation').errors : [];
    if (sent && error?.type?.startsWith('RATE_LIMIT')) throw rateLimited(sent.headers, this.now());
    if (error)
      throw new RemoteError(`GitHub refused the change: ${error.message}`, {
        status: error.type === 'FORBIDDEN' ? 403 : 409,
      });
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
    const reply = await unless(
      NO_GRAPHQL,
      this.#persist(() => this.#query(this.#graphQlUrl, { query, variables })),
    );
    this.#hasGraphQl = reply !== undefined;
    return reply;
  }

  async #query(url: string, body: object): Promise<GraphQlReply | undefined> {
    const { data, headers } = await this.#send('POST', url, body);
    const reply = validate(graphQlReply, data, 'a GraphQL query');
    if (reply.errors.some(({ type }) => type?.startsWith('RATE_LIMIT')))
      throw rateLimited(headers, this.now());
    if (reply.errors.some(({ extensions }) => UNKNOWN_TO_SCHEMA.includes(extensions?.code ?? '')))
      return undefined;
    // Any other gap in the data would read as "there is nothing", and could unblock an issue.
    const gap = reply.errors.find(({ type }) => type !== 'NOT_FOUND' && type !== 'FORBIDDEN');
    if (!gap && reply.data) return reply;
    const reason = (gap ?? reply.errors[0])?.message ?? 'no data';
    throw new RemoteError(`GitHub answered a query only in part: ${reason}`, { status: 502 });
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

  async #send(method: Method, url: string, data?: object, headers: object = {}): Promise<Reply> {
    const { origin, pathname } = new URL(url);
    const request = `${method} ${pathname}`;
    let reply: Reply;
    try {
      reply = await this.#options.request({
        method,
        url,
        headers: { ...headers },
        ...(data && { data }),
        request: { signal: AbortSignal.timeout(TIMEOUT_MS) },
      });
    } catch (error) {
      const { response } = error as { response?: Reply };
      if (!response) throw noAnswer(request, origin, error);
      reply = response;
    }
    const skew = Date.parse(String(reply.headers.date)) + 500 - Date.now();
    this.#skew = Math.abs(skew) > NOTICEABLE_SKEW_MS ? skew : 0;
    if (reply.status >= 400) throw failureOf(request, reply, this.now());
    return reply;
  }
}

function shapeOf(schema: z.ZodType): unknown {
  return schema instanceof z.ZodArray ? schema.element : schema;
}

export function validate<Data>(schema: z.ZodType<Data>, data: unknown, subject: string): Data {
  const parsed = schema.safeParse(data);
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  const place = issue?.path.length ? ` at ${issue.path.join('.')}` : '';
  throw new RemoteError(
    `The answer to ${subject} is not what GitHub sends (${issue?.message}${place}). Check GITHUB_API_URL.`,
    { status: 502 },
  );
}
