import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Redis } from 'ioredis';
import { onTestFinished } from 'vitest';
import { tempDir } from '../../../support/cli.ts';
import { freePort } from '../../../support/free-port.ts';
import { eventually } from '../../../support/serve.ts';

export const PASSWORD = 'redis-password-of-the-test';

/** A real server on loopback. Unless it keeps its data, it comes back empty. */
export async function startRedis({ keepsData = false } = {}) {
  const port = await freePort();
  const url = `redis://:${PASSWORD}@127.0.0.1:${port}`;
  const settings = {
    bind: '127.0.0.1',
    port: String(port),
    dir: tempDir(),
    requirepass: PASSWORD,
    save: '',
    appendonly: keepsData ? 'yes' : 'no',
    appendfsync: 'always',
  };
  let kill = async (): Promise<unknown> => undefined;
  const start = async () => {
    const child = spawn(
      'redis-server',
      Object.entries(settings).flatMap(([name, value]) => [`--${name}`, value]),
    );
    const closed = once(child, 'close');
    kill = () => {
      child.kill('SIGKILL');
      return closed;
    };
    let log = '';
    child.stdout.on('data', (text) => {
      log += text;
    });
    await eventually(() => log).toContain('Ready to accept connections');
  };
  onTestFinished(async () => void (await kill()));
  await start();

  async function ask<Result>(question: (redis: Redis) => Promise<Result>): Promise<Result> {
    const redis = new Redis(url);
    return question(redis).finally(() => redis.disconnect());
  }
  return { url, start, kill: () => kill(), ask };
}
