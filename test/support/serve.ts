import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { expect, onTestFinished } from 'vitest';
import type { Pacing } from '../../src/entry/app/pacing.ts';
import { isolatedEnv } from './cli.ts';
import { freePort } from './free-port.ts';

const near = (path: string) => fileURLToPath(new URL(path, import.meta.url));

export const eventually = <Value>(read: () => Value) => expect.poll(read, { timeout: 60_000, interval: 50 });

/** Builds the App in a folder of its own, since another test may be rebuilding dist/. */
export async function buildApp() {
  const folder = mkdtempSync(join(tmpdir(), 'signalbox-app-'));
  await build({
    entryPoints: [near('serve-main.ts')],
    outdir: folder,
    outExtension: { '.js': '.mjs' },
    bundle: true,
    splitting: true,
    packages: 'external',
    format: 'esm',
    platform: 'node',
    target: 'node20',
  });
  symlinkSync(near('../../node_modules'), join(folder, 'node_modules'));
  return {
    serve: (env: Record<string, string>, pacing: Partial<Pacing> = {}) => serve(folder, env, pacing),
    remove: () => rmSync(folder, { recursive: true }),
  };
}

export type BuiltApp = Awaited<ReturnType<typeof buildApp>>;
export type Served = Awaited<ReturnType<typeof serve>>;

async function serve(folder: string, env: Record<string, string>, pacing: Partial<Pacing>) {
  const PORT = String(await freePort());
  const url = `http://127.0.0.1:${PORT}`;
  const child = spawn(process.execPath, ['serve-main.mjs', JSON.stringify(pacing)], {
    cwd: folder,
    // With no PATH, nothing can be fetched through npx.
    env: isolatedEnv({ HOST: '127.0.0.1', PORT, SWEEP_INTERVAL: 'off', PATH: '', ...env }),
  });
  const closed = once(child, 'close');
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await closed;
  });
  let log = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (text) => {
      log += text;
    });
  }
  await eventually(() => log).toContain('Listening');
  const lines = () =>
    log
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  return {
    url,
    webhookUrl: `${url}/api/github/webhooks`,
    child,
    closed,
    log: () => log,
    lines,
    passes: () => lines().filter(({ msg }) => msg === 'Pass ended.'),
    readiness: async () => (await fetch(`${url}/readyz`)).text(),
  };
}
