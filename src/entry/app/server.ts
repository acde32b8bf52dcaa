import type { Server as HttpServer } from 'node:http';
import type { Logger } from 'pino';
import { Probot, ProbotOctokit, Server } from 'probot';
import { MemoryQueue } from '../../adapters/queue/memory-queue.ts';
import { InputError, messageOf } from '../../lib/errors.ts';
import { App, type AppOptions } from './app.ts';
import { Clients } from './clients.ts';
import { createLog } from './log.ts';
import { ServerMetrics } from './metrics.ts';
import { DEFAULT_PACING, type Pacing } from './pacing.ts';
import { type Handler, routes } from './routes.ts';
import type { Settings } from './settings.ts';

export interface RunningServer {
  idle(): Promise<void>;
  /** Finishes the webhooks that it has acknowledged, and then takes no more. */
  stop(): Promise<void>;
}

/** GitHub itself gives up after ten seconds. */
const REQUEST_TIMEOUT_MS = 15_000;
const LAST_REQUESTS_MS = 2000;

/** Probot's retries can post a comment twice, and its throttle spaces even reads a second apart. */
const Octokit = ProbotOctokit.defaults((options: object) => ({
  ...options,
  retry: { enabled: false },
  throttle: { enabled: false },
}));

export async function startServer(settings: Settings, changes: Partial<Pacing> = {}): Promise<RunningServer> {
  const { appId, privateKey, webhookSecret: secret, apiUrl: baseUrl, host, port, webhookProxy } = settings;
  const pacing = { ...DEFAULT_PACING, ...changes };
  const log = createLog(settings.logLevel);
  // Below warnings Probot logs every address that is asked for, and the bodies of requests.
  const probotLog = log.child({}, { level: log.isLevelEnabled('warn') ? 'warn' : log.level });
  // It is not given the Redis URL: it would fetch a client through npx, for the throttle that is off.
  const probotOptions = { appId, privateKey, secret, baseUrl, Octokit, log: probotLog };
  const probot = await new Probot(probotOptions).ready();

  const metrics = new ServerMetrics();
  const clients = new Clients(probot, baseUrl, metrics);
  const app = new App({
    settings,
    pacing,
    clients,
    metrics,
    log,
    createQueue: await queueFor(settings, pacing, log),
  });
  const handler = routes({ app, metrics, log, verify: probot.webhooks.verify });
  const server = new Server({
    host,
    port,
    webhookProxy,
    log: probotLog,
    enableStaticFiles: false,
    Probot: answeringWith(handler).defaults(probotOptions),
  });

  let http: HttpServer;
  try {
    http = await server.start();
  } catch (error) {
    await app.stop(async () => {});
    throw new InputError(`Cannot listen on ${host}:${port}. ${messageOf(error)}`);
  }
  http.requestTimeout = REQUEST_TIMEOUT_MS;
  http.headersTimeout = REQUEST_TIMEOUT_MS;
  log.info(
    { queue: settings.redisUrl ? 'redis' : 'memory', isObserving: settings.isObserving },
    `Listening on http://${host}:${port}`,
  );
  app.start();

  const stopListening = async (): Promise<void> => {
    const timer = setTimeout(() => http.closeAllConnections(), LAST_REQUESTS_MS);
    await server.stop();
    clearTimeout(timer);
  };
  return {
    idle: () => app.idle(),
    async stop() {
      log.info('Draining.');
      await app.stop(stopListening);
    },
  };
}

/** Probot's server puts this middleware ahead of any handler that is added to it. */
function answeringWith(handler: Handler): typeof Probot {
  return class extends Probot {
    override async getNodeMiddleware(): Promise<Handler> {
      return handler;
    }
  };
}

async function queueFor(
  { redisUrl, appId }: Settings,
  { lockMs }: Pacing,
  log: Logger,
): Promise<AppOptions['createQueue']> {
  if (!redisUrl) return (handlers) => new MemoryQueue(handlers);
  const { RedisQueue } = await import('../../adapters/queue/redis-queue.ts');
  return (handlers) => new RedisQueue(handlers, { url: redisUrl, prefix: `signalbox:${appId}`, lockMs, log });
}
