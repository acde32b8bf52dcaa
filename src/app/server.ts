import { type Logger, pino } from 'pino';
import { Probot, ProbotOctokit, Server } from 'probot';
import { InputError, messageOf } from '../errors.ts';
import { App, type Pacing } from './app.ts';
import type { Settings } from './settings.ts';

export interface RunningServer {
  idle(): Promise<void>;
  /** Takes no more webhooks, and finishes those that it has acknowledged. */
  stop(): Promise<void>;
}

/** Probot's retries can post a comment twice, and its throttle spaces even reads a second apart. */
const Octokit = ProbotOctokit.defaults((options: object) => ({
  ...options,
  retry: { enabled: false },
  throttle: { enabled: false },
}));

/** Probot's errors carry the whole webhook, which holds private text and can be sent by anyone. */
function createLog(level: string): Logger {
  const err = ({ name, message }: Error): object => ({ name, message });
  return pino({
    level,
    serializers: { err },
    redact: { paths: ['event', 'payload', 'req.headers', 'res.headers'], remove: true },
  });
}

export async function startServer(settings: Settings, pacing?: Partial<Pacing>): Promise<RunningServer> {
  const { appId, privateKey, webhookSecret: secret, apiUrl: baseUrl, host, port, webhookProxy } = settings;
  const server = new Server({
    host,
    port,
    webhookProxy,
    log: createLog(settings.logLevel),
    enableStaticFiles: false,
    Probot: Probot.defaults({ appId, privateKey, secret, baseUrl, Octokit }),
  });

  let app: App | undefined;
  await server.load(async (probot, { addHandler }) => {
    app = new App(probot, settings.sweepIntervalMs, pacing);
    addHandler((request, response) => {
      if (request.url?.split('?')[0] !== '/healthz') return false;
      response.writeHead(200, { 'content-type': 'text/plain' }).end('ok\n');
      return true;
    });
    // Probot's registration page gives GitHub the root as the webhook address.
    addHandler(await probot.getNodeMiddleware({ path: '/' }));
  });
  try {
    await server.start();
  } catch (error) {
    throw new InputError(`Cannot listen on ${host}:${port}. ${messageOf(error)}`);
  }

  return {
    idle: async () => app?.queue.idle(),
    async stop() {
      await server.stop();
      await app?.close();
    },
  };
}
