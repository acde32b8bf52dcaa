import { Redis, type RedisOptions } from 'ioredis';
import type { Logger } from 'pino';
import { messageOf } from '../../lib/errors.ts';
import { HANDSHAKE } from './redis-scripts.ts';

export interface LinkOptions {
  url: string;
  /** Of every key, so that two Apps can share a server. */
  prefix: string;
  lockMs: number;
  log: Logger;
}

/** Well inside the ten seconds that GitHub gives a webhook. */
const COMMAND_TIMEOUT_MS = 3000;
const CHECK_EVERY_MS = 1000;

/** The connections to Redis, and whether the server still has what it was given. */
export class RedisLink {
  /** Fails at once while Redis is away, so that no webhook waits for it. */
  readonly redis: Redis;
  readonly #options: LinkOptions;
  readonly #connections: Redis[] = [];
  readonly #timer: NodeJS.Timeout;
  #serverId: string | undefined;
  #hasConnected = false;
  #complaint: string | undefined;
  #isClosed = false;

  /** `onContact` is called each time that Redis is found to answer. */
  constructor(options: LinkOptions, onContact: (hasLostData: boolean) => void) {
    this.#options = options;
    this.redis = this.connect({
      enableOfflineQueue: false,
      maxRetriesPerRequest: 0,
      commandTimeout: COMMAND_TIMEOUT_MS,
    });
    const check = (): void => void this.#handshake().then(onContact, (error) => this.fail(error));
    this.redis.on('ready', check);
    this.redis.on('close', () => this.fail(new Error('The connection was closed.')));
    this.#timer = setInterval(() => this.redis.status === 'ready' && check(), CHECK_EVERY_MS);
  }

  /** Undefined while Redis is away. */
  get serverId(): string | undefined {
    return this.#serverId;
  }

  key(...parts: (string | number)[]): string {
    return [this.#options.prefix, ...parts].join(':');
  }

  connect(options: RedisOptions): Redis {
    const redis = new Redis(this.#options.url, {
      retryStrategy: (times) => Math.min(times * 100, 2000),
      ...options,
    });
    redis.on('error', (error) => this.complain(error));
    this.#connections.push(redis);
    return redis;
  }

  /** The answer, or undefined if Redis gives none. */
  async attempt<Result>(ask: (redis: Redis) => Promise<Result>): Promise<Result | undefined> {
    if (this.#serverId === undefined) return undefined;
    try {
      return await ask(this.redis);
    } catch (error) {
      this.fail(error);
      return undefined;
    }
  }

  fail(error: unknown): void {
    this.#serverId = undefined;
    this.complain(error);
  }

  /** Only the message: the error itself carries the command, which can be AUTH with the password. */
  complain(error: unknown): void {
    const message = messageOf(error).replace(/,? with args beginning with.*/s, '');
    if (message !== this.#complaint && !this.#isClosed) this.#options.log.warn(`Redis: ${message}`);
    this.#complaint = message;
  }

  close(): void {
    this.#isClosed = true;
    clearInterval(this.#timer);
    for (const redis of this.#connections) redis.disconnect();
  }

  /** A restart or a failover can lose the last writes even where data is kept, so either counts as a loss. */
  async #handshake(): Promise<boolean> {
    const serverId = this.#serverId ?? /run_id:(\w+)/.exec(await this.redis.info('server'))?.[1] ?? 'unnamed';
    const keys = [this.key('server'), this.key('quiet')];
    const hasLostData = await this.redis.eval(
      HANDSHAKE,
      2,
      ...keys,
      serverId,
      Number(this.#hasConnected),
      this.#options.lockMs,
    );
    if (this.#serverId === undefined) {
      this.#options.log.info('Redis is connected.');
      this.#complaint = undefined;
    }
    this.#serverId = serverId;
    this.#hasConnected = true;
    return hasLostData === 1;
  }
}
