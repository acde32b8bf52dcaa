import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { World } from '../state/world.ts';
import type { Api } from './api.ts';
import type { Reply } from './route.ts';

export async function listenOnLoopback(): Promise<{ server: Server; url: string }> {
  const server = createServer();
  // Closing an idle connection can race with a client that is about to reuse it.
  server.keepAliveTimeout = 0;
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { server, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
}

export async function stop(server: Server): Promise<void> {
  const closed = new Promise((resolve) => server.close(resolve));
  server.closeAllConnections();
  await closed;
}

function send(world: World, response: ServerResponse, reply: Reply): void {
  const { status, headers = {}, body, isCutShort, onStall = () => response.destroy() } = reply;
  if (status === 0) {
    onStall();
    return;
  }
  const isRaw = Buffer.isBuffer(body) || typeof body === 'string';
  response.statusCode = status;
  response.setHeader('date', new Date(world.clock.now()).toUTCString());
  if (body !== undefined) {
    response.setHeader('content-type', `${isRaw ? 'text/plain' : 'application/json'}; charset=utf-8`);
  }
  for (const [name, value] of Object.entries(headers)) response.setHeader(name, value);
  const text = isRaw ? body : JSON.stringify(body);
  if (isCutShort && text) response.write(text.slice(0, text.length / 2), () => setImmediate(onStall));
  else response.end(text);
}

export function serve(server: Server, world: World, api: Api): void {
  server.on('request', (request: IncomingMessage, response: ServerResponse) => {
    const { method = 'GET', url = '/', headers } = request;
    const chunks: Buffer[] = [];
    request.on('data', (chunk: Buffer) => chunks.push(chunk));
    request.on('end', async () => {
      try {
        const text = Buffer.concat(chunks).toString();
        send(world, response, await api.handle({ method, url: new URL(world.url + url), headers, text }));
      } catch (error) {
        world.violations.push(`${method} ${url}: the fake itself failed: ${(error as Error).stack}`);
        send(world, response, { status: 500, body: { message: 'Server Error' } });
      }
    });
  });
}
