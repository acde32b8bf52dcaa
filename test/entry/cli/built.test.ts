import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { parse } from 'yaml';
import { APP } from '../../fake-github/state/app.ts';
import { ghExport, isolatedEnv, tempDir } from '../../support/cli.ts';
import { freePort } from '../../support/free-port.ts';
import { project } from '../../support/team.ts';

const BIN = resolve('dist/signalbox.js');

beforeAll(() => void execFileSync('npm', ['run', '--silent', 'build']));

async function serve(args: string[], env: Record<string, string>, cwd = tempDir()) {
  const url = `http://127.0.0.1:${await freePort()}`;
  const child = spawn(BIN, ['serve', ...args], {
    cwd,
    env: isolatedEnv({ HOST: '127.0.0.1', PORT: new URL(url).port, ...env }),
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  let log = '';
  child.stdout.on('data', (text) => {
    log += text;
  });
  await expect.poll(() => log, { timeout: 60_000 }).toContain('Listening');
  return { url, child, log: () => log };
}

it('reads standard input, and writes a long answer whole', () => {
  const input = JSON.stringify(ghExport(Array.from({ length: 2000 }, (_, index) => ({ number: index + 1 }))));
  const { status, stdout } = spawnSync(BIN, ['prioritize', '--from', '-', '--json'], {
    input,
    cwd: tempDir(),
    env: isolatedEnv(),
    maxBuffer: 1e8,
  });
  expect([status, JSON.parse(stdout.toString()).ready.length]).toEqual([0, 2000]);
});

it('serves from a .env file, and on SIGTERM finishes what it has acknowledged', async () => {
  const { github, alice, later, labels } = await project({ repo: { installed: true } });
  const { GITHUB_API_URL, ...secrets } = github.appEnv;
  const dotEnv = `\ufeff${Object.entries(secrets)
    .map(([name, value]) => `${name}="${value}"\n`)
    .join('')}`.replaceAll('\n', '\r\n');
  const { url, child, log } = await serve([], { GITHUB_API_URL }, tempDir({ '.env': dotEnv }));
  const n = alice.open({ title: 'A private matter' });
  later();
  const [delivery] = github.webhooks.take();
  const headers = {
    'content-type': 'application/json',
    'x-github-event': 'issues',
    'x-github-delivery': '1',
    'x-hub-signature-256': 'sha256=00',
  };
  await fetch(`${url}/api/github/webhooks`, {
    method: 'POST',
    headers,
    body: JSON.stringify(delivery.payload),
  });
  await github.webhooks.deliver(`${url}/api/github/webhooks`, delivery);
  child.kill('SIGTERM');
  expect(await once(child, 'close')).toEqual([0, null]);
  expect(labels(n)).toEqual(['needs-triage']);
  expect(log()).toContain('#1: add `needs-triage`');
  expect(log()).not.toContain('A private matter');
});

it('refuses to serve without its settings', () => {
  const attempt = (env: Record<string, string>) =>
    spawnSync(BIN, ['serve'], { cwd: tempDir(), env: isolatedEnv(env), encoding: 'utf8' });
  expect(attempt({})).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/APP_ID is not set.*--register.*\nWEBHOOK_SECRET is not set/),
  });
  expect(attempt({ APP_ID: '1', WEBHOOK_SECRET: 's', PRIVATE_KEY: 'nonsense' })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('no usable private key'),
  });
});

it('registers with the permissions that every App test runs under', async () => {
  const manifest = parse(readFileSync('app.yml', 'utf8'));
  expect([manifest.default_permissions, manifest.default_events]).toEqual([APP.permissions, APP.events]);
  const { url } = await serve(['--register'], { NO_SMEE_SETUP: 'true' });
  expect(await (await fetch(`${url}/probot`)).text()).toContain('issue_dependencies');
});
