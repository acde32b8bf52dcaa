// Sends a burst from a process of its own, so that the fake GitHub's work is not counted as latency.
import { createHmac } from 'node:crypto';
import { once } from 'node:events';
import { Agent, request } from 'node:http';
import type { Delivery } from '../fake-github/index.ts';
import { APP } from '../fake-github/state/app.ts';

export interface Order {
  url: string;
  deliveries: Delivery[];
  concurrency: number;
}

export interface Outcome {
  latenciesMs: number[];
  refused: number;
}

const [{ url, deliveries, concurrency }] = (await once(process, 'message')) as [Order];
const signed = deliveries.map(({ id, name, payload }) => {
  const body = Buffer.from(JSON.stringify(payload));
  const headers = {
    'content-type': 'application/json',
    'x-github-delivery': id,
    'x-github-event': name,
    'x-hub-signature-256': `sha256=${createHmac('sha256', APP.webhookSecret).update(body).digest('hex')}`,
  };
  return { body, headers };
});
process.send?.('ready');
await once(process, 'message');

const agent = new Agent({ keepAlive: true });
const outcome: Outcome = { latenciesMs: [], refused: 0 };
const unsent = signed.values();
await Promise.all(
  Array.from({ length: concurrency }, async () => {
    for (const { body, headers } of unsent) {
      const startedAt = performance.now();
      const [response] = await once(request(url, { method: 'POST', headers, agent }).end(body), 'response');
      await once(response.resume(), 'end');
      outcome.latenciesMs.push(performance.now() - startedAt);
      if (response.statusCode !== 200) outcome.refused++;
    }
  }),
);
agent.destroy();
process.send?.(outcome, () => process.disconnect());
