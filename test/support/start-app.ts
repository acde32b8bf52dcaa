import type { Pacing } from '../../src/entry/app/pacing.ts';
import { startServer } from '../../src/entry/app/server.ts';
import { readSettings } from '../../src/entry/app/settings.ts';
import { freePort } from './free-port.ts';

/** The real App on loopback, configured through the same variables as `signalbox serve`. */
export async function startApp(env: Record<string, string>, pacing?: Partial<Pacing>, port?: number) {
  const PORT = String(port ?? (await freePort()));
  const settings = readSettings(
    { HOST: '127.0.0.1', SWEEP_INTERVAL: 'off', LOG_LEVEL: process.env.APP_LOG ?? 'silent', ...env, PORT },
    '.',
  );
  const server = await startServer(settings, { sweepsAtStart: false, ...pacing });
  const url = `http://127.0.0.1:${PORT}`;
  return { ...server, url, webhookUrl: `${url}/api/github/webhooks` };
}
