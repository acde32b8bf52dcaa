import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Logger } from 'pino';
import * as z from 'zod';
import { InputError } from '../../lib/errors.ts';
import type { App, Receipt } from './app.ts';
import { loggedError } from './log.ts';
import type { ServerMetrics } from './metrics.ts';

/** GitHub sends nothing larger. */
const MAX_BODY_BYTES = 25 * 1024 * 1024;
/** Of all bodies being read. Until one is whole, nobody knows who sent it. */
const MAX_UNVERIFIED_BYTES = 4 * MAX_BODY_BYTES;

const STATUS = {
  queued: 200,
  repeated: 200,
  ignored: 200,
  bad_signature: 400,
  malformed: 400,
  too_large: 413,
  not_json: 415,
  failed: 500,
  overloaded: 503,
} as const;

type Answer = Omit<Receipt, 'outcome'> & { outcome: keyof typeof STATUS; delivery?: string; name?: string };

const webhookHeaders = z.object({
  'x-github-delivery': z.string().min(1).max(100),
  'x-github-event': z.string().regex(/^\w{1,60}$/),
});

export interface WebhookOptions {
  app: App;
  metrics: ServerMetrics;
  log: Logger;
  verify(body: string, signature: string): Promise<boolean>;
}

/**
 * Verifies, queues and acknowledges. Probot's own middleware reads a body of any size, and builds an API
 * client for each delivery before it answers.
 */
export class WebhookRoute {
  readonly #options: WebhookOptions;
  #unverifiedBytes = 0;

  constructor(options: WebhookOptions) {
    this.#options = options;
  }

  async handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { metrics, log } = this.#options;
    const startedAt = performance.now();
    const answer = await this.#answer(request).catch((error: unknown): Answer => {
      if (error instanceof InputError || error instanceof SyntaxError) return { outcome: 'malformed' };
      log.error(loggedError(error));
      return { outcome: 'failed' };
    });
    const status = STATUS[answer.outcome];
    // The rest of a body that was refused is not worth reading.
    if (!request.complete) response.setHeader('connection', 'close');
    response.writeHead(status, { 'content-type': 'text/plain' }).end(`${answer.outcome}\n`);
    const durationMs = performance.now() - startedAt;
    metrics.webhooks.inc({ outcome: answer.outcome });
    metrics.acknowledgement.observe(durationMs / 1000);
    log[status === 200 ? 'info' : 'warn'](
      { ...answer, durationMs: Math.round(durationMs) },
      'Webhook answered.',
    );
  }

  async #answer(request: IncomingMessage): Promise<Answer> {
    const { app, verify } = this.#options;
    const { headers } = request;
    if (!/^\s*application\/json\s*(;|$)/i.test(headers['content-type'] ?? '')) return { outcome: 'not_json' };
    if (Number(headers['content-length']) > MAX_BODY_BYTES) return { outcome: 'too_large' };
    const body = await this.#read(request);
    if (typeof body !== 'string') return body;
    const signature = String(headers['x-hub-signature-256'] ?? '');
    if (!(await verify(body, signature).catch(() => false))) return { outcome: 'bad_signature' };
    const named = webhookHeaders.safeParse(headers).data;
    if (!named) return { outcome: 'malformed' };
    const { 'x-github-delivery': id, 'x-github-event': name } = named;
    return { delivery: id, name, ...(await app.receive({ id, name, signature, payload: JSON.parse(body) })) };
  }

  async #read(request: IncomingMessage): Promise<string | Answer> {
    const chunks: Buffer[] = [];
    let size = 0;
    try {
      for await (const chunk of request.iterator({ destroyOnReturn: false })) {
        size += chunk.length;
        this.#unverifiedBytes += chunk.length;
        if (size > MAX_BODY_BYTES) return { outcome: 'too_large' };
        if (this.#unverifiedBytes > MAX_UNVERIFIED_BYTES) return { outcome: 'overloaded' };
        chunks.push(chunk);
      }
      return Buffer.concat(chunks).toString();
    } catch {
      // The sender hung up.
      return { outcome: 'malformed' };
    } finally {
      this.#unverifiedBytes -= size;
    }
  }
}
