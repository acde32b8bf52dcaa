import { LRUCache } from 'lru-cache';
import type { Probot } from 'probot';
import * as z from 'zod';
import { GitHubClient } from '../../adapters/github/client/client.ts';
import type { Reply } from '../../adapters/github/client/failures.ts';
import { newOctokit } from '../../adapters/github/client/octokit.ts';
import type { Request } from '../../adapters/github/client/transport.ts';
import { WriteBudget } from '../../adapters/github/client/write-budget.ts';
import { atMost } from './cache-limit.ts';
import type { ServerMetrics } from './metrics.ts';

type Call = { method: string; url: string; headers?: object; data?: unknown; request?: object };

/** Goes with a pass's requests. */
export interface RequestHooks {
  maySend(isWrite: boolean): Promise<boolean>;
  /** The reply is held back until this resolves. */
  onReply(): Promise<void>;
}

/** A longer wait goes back to the queue, and frees the slot for another repository. */
const MAX_WAIT_MS = 5000;
/** GitHub's last an hour. */
const TOKEN_LIFE_MS = 55 * 60_000;
const TOKEN_TIMEOUT_MS = 30_000;

const granted = z.object({ token: z.string() });

/** Clients for the App and its installations. Every request is counted, and a refused token is replaced. */
export class Clients {
  readonly #probot: Probot;
  readonly #plain: Request;
  readonly #metrics: ServerMetrics;
  readonly #tokens = new LRUCache<number, Promise<string>>({ ...atMost(15_000), ttl: TOKEN_LIFE_MS });
  /** GitHub limits the writes of an installation, not those of each repository. */
  readonly #budgets = new LRUCache<number, WriteBudget>({
    ...atMost(15_000),
    memoMethod: () => new WriteBudget(),
  });

  constructor(probot: Probot, apiUrl: string, metrics: ServerMetrics) {
    this.#probot = probot;
    this.#plain = newOctokit(apiUrl).request;
    this.#metrics = metrics;
  }

  forApp(): GitHubClient {
    return this.#client((call) => this.#sendAsApp(call));
  }

  forInstallation(id: number, hooks?: () => RequestHooks): GitHubClient {
    const send = async (call: Call, token: Promise<string>): Promise<Reply> => {
      const headers = { ...call.headers, authorization: `token ${await token}` };
      if (hooks && !(await hooks().maySend(isWrite(call)))) throw refusal('the pass was called off');
      const reply = await this.#send(this.#plain, { ...call, headers }, id);
      await hooks?.().onReply();
      return reply;
    };
    return this.#client(async (call) => {
      const token = this.#tokenOf(id);
      try {
        return await send(call, token);
      } catch (error) {
        if ((error as { status?: number }).status !== 401) throw error;
        // A 401 had no effect, so even a write can be sent again.
        this.#discard(id, token);
        return send(call, this.#tokenOf(id));
      }
    }, this.#budgets.memo(id));
  }

  forget(installationId: number): void {
    this.#tokens.delete(installationId);
  }

  #client(send: (call: Call) => Promise<Reply>, budget?: WriteBudget): GitHubClient {
    const request = Object.assign(send, { endpoint: this.#plain.endpoint }) as unknown as Request;
    return new GitHubClient({ request, maxWaitMs: MAX_WAIT_MS, budget });
  }

  #tokenOf(id: number): Promise<string> {
    const known = this.#tokens.get(id);
    if (known) return known;
    const token = this.#newToken(id);
    this.#tokens.set(id, token);
    token.catch(() => this.#discard(id, token));
    return token;
  }

  /** Another request may have replaced it already. */
  #discard(id: number, token: Promise<string>): void {
    if (this.#tokens.peek(id) === token) this.#tokens.delete(id);
  }

  async #newToken(id: number): Promise<string> {
    try {
      const url = `/app/installations/${id}/access_tokens`;
      const request = { signal: AbortSignal.timeout(TOKEN_TIMEOUT_MS) };
      return granted.parse((await this.#sendAsApp({ method: 'POST', url, request })).data).token;
    } catch (error) {
      const { status, message } = error as { status?: number; message: string };
      // Passed on as it is, a 404 would read as "there is no such file" to whoever needed the token.
      if (status === 404 || (status === 403 && !/rate limit/i.test(message)))
        throw refusal('the installation is suspended or removed');
      throw error;
    }
  }

  async #sendAsApp(call: Call): Promise<Reply> {
    return this.#send((await this.#probot.auth()).request, call);
  }

  async #send(request: Request, call: Call, installationId?: number): Promise<Reply> {
    let reply: Reply | undefined;
    try {
      reply = await request(call as Parameters<Request>[1] & { url: string; method: 'GET' });
      return reply;
    } catch (error) {
      reply = (error as { response?: Reply }).response;
      throw error;
    } finally {
      this.#metrics.countRequest(reply, installationId !== undefined && isWrite(call), installationId);
    }
  }
}

function isWrite({ method, url, data }: Call): boolean {
  if (method === 'GET') return false;
  return !url.endsWith('/graphql') || /^\s*mutation\b/.test(String((data as { query?: string }).query));
}

/** Shaped as a refused token, the one answer that no caller retries or takes for an absence. */
function refusal(message: string): Error {
  const response: Reply = { status: 401, headers: { date: new Date().toUTCString() }, data: { message } };
  return Object.assign(new Error(message), { response });
}
