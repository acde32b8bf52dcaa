import type { IncomingMessage, ServerResponse } from 'node:http';
import { type WebhookOptions, WebhookRoute } from './webhook-route.ts';

/** False leaves the request to the next handler. */
export type Handler = (request: IncomingMessage, response: ServerResponse) => Promise<boolean>;

/** Probot's registration page gives GitHub the root as the webhook address. */
const WEBHOOK_PATHS = ['/api/github/webhooks', ''];

export function routes(options: WebhookOptions): Handler {
  const { app, metrics } = options;
  const webhooks = new WebhookRoute(options);
  return async (request, response) => {
    const path = (request.url ?? '').split('?')[0]?.replace(/\/$/, '') ?? '';
    const send = (status: number, text: string, type = 'text/plain'): void =>
      void response.writeHead(status, { 'content-type': type }).end(text);
    if (app.isDraining) response.setHeader('connection', 'close');

    if (request.method === 'POST' && WEBHOOK_PATHS.includes(path)) await webhooks.handle(request, response);
    else if (path === '/healthz') send(200, 'ok\n');
    else if (path === '/readyz' && app.isReady) send(200, 'ok\n');
    else if (path === '/readyz') send(503, app.isDraining ? 'draining\n' : 'no Redis\n');
    else if (path === '/metrics')
      send(200, await metrics.render(await app.gaugeValues()), metrics.contentType);
    else return false;
    return true;
  };
}
