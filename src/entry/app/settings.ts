import { createPrivateKey } from 'node:crypto';
import { getPrivateKey } from '@probot/get-private-key';
import * as z from 'zod';
import { apiRoot } from '../../adapters/github/client/hosts.ts';
import { InputError } from '../../lib/errors.ts';
import { DURATION_HINT, readDuration } from '../../lib/text/duration.ts';

export interface Settings {
  appId: string;
  privateKey: string;
  webhookSecret: string;
  apiUrl: string;
  host: string;
  port: number;
  logLevel: string;
  /** Undefined turns the timer off. */
  sweepIntervalMs: number | undefined;
  webhookProxy: string | undefined;
  /** Without one, the queue is kept in this process. */
  redisUrl: string | undefined;
  /** How many issues are kept in memory, over all repositories. */
  cachedIssues: number;
  /** Every repository is observed, whatever its configuration says. */
  isObserving: boolean;
}

const REGISTER = 'To create the App, run signalbox serve --register.';
const LOG_LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'] as const;
const BAD_PORT = 'must be a number from 1 to 65535.';
const BAD_COUNT = 'must be a whole number of at least 1000.';

const environment = z.object({
  APP_ID: z
    .string(`is not set. ${REGISTER}`)
    .trim()
    .regex(/^\d+$/, "must be the number on the App's settings page."),
  // Probot would fall back on a secret that everybody knows.
  WEBHOOK_SECRET: z.string("is not set. Copy it from the App's settings page."),
  HOST: z.string().trim().default('localhost'),
  PORT: z.coerce.number(BAD_PORT).int(BAD_PORT).min(1, BAD_PORT).max(65_535, BAD_PORT).default(3000),
  LOG_LEVEL: z
    .string()
    .trim()
    .toLowerCase()
    .pipe(z.enum(LOG_LEVELS, `must be one of ${LOG_LEVELS.join(', ')}.`))
    .default('info'),
  SWEEP_INTERVAL: z
    .string()
    .refine(
      (text) => /^\s*off\s*$/i.test(text) || readDuration(text) !== undefined,
      `must be "off", or else ${DURATION_HINT}.`,
    )
    .default('1h'),
  WEBHOOK_PROXY_URL: z.url('must be a URL.').optional(),
  REDIS_URL: z
    .url({ protocol: /^rediss?$/, hostname: /./, error: 'must be a redis:// or rediss:// URL.' })
    .optional(),
  CACHED_ISSUES: z.coerce.number(BAD_COUNT).int(BAD_COUNT).min(1000, BAD_COUNT).default(100_000),
  OBSERVE: z.string().trim().pipe(z.stringbool('must be true or false.')).default(false),
});

export function readSettings(env: NodeJS.ProcessEnv, cwd: string): Settings {
  const parsed = environment.safeParse(Object.fromEntries(Object.entries(env).filter(([, value]) => value)));
  if (!parsed.success) {
    throw new InputError(
      parsed.error.issues.map(({ path, message }) => `${path.join()} ${message}`).join('\n'),
    );
  }
  const { data } = parsed;
  const enterpriseUrl = env.GHE_HOST && `${env.GHE_PROTOCOL || 'https'}://${env.GHE_HOST}/api/v3`;
  return {
    appId: data.APP_ID,
    privateKey: readPrivateKey(env, cwd),
    webhookSecret: data.WEBHOOK_SECRET,
    apiUrl: apiRoot(env.GITHUB_API_URL || enterpriseUrl),
    host: data.HOST,
    port: data.PORT,
    logLevel: data.LOG_LEVEL,
    sweepIntervalMs: readDuration(data.SWEEP_INTERVAL),
    webhookProxy: data.WEBHOOK_PROXY_URL,
    redisUrl: data.REDIS_URL,
    cachedIssues: data.CACHED_ISSUES,
    isObserving: data.OBSERVE,
  };
}

/** Parsed now, so that a bad key stops the start and not the first webhook. */
function readPrivateKey(env: NodeJS.ProcessEnv, cwd: string): string {
  try {
    const key = createPrivateKey(getPrivateKey({ env, cwd }) ?? '');
    return key.export({ type: 'pkcs8', format: 'pem' }).toString();
  } catch {
    throw new InputError(
      "There is no usable private key. Set PRIVATE_KEY to the contents of the App's .pem file, or PRIVATE_KEY_PATH to its path.",
    );
  }
}
