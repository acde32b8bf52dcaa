import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import { createServer as createListener } from 'node:net';
import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { InMemoryTransport } from '@modelcontextprotocol/sdk/inMemory.js';
import { afterEach, expect, it, onTestFinished, vi } from 'vitest';
import { createServer } from '../../../src/entry/mcp/server.ts';
import { cloneOf, LEDGER } from '../../support/agents.ts';
import { isolatedEnv } from '../../support/cli.ts';
import { checkoutAt } from '../../support/git.ts';
import { project } from '../../support/team.ts';
import { connect } from './connect.ts';

/** Runs until the test hangs up. The connection closing shows that the process has ended. */
const WAIT = "require('net').connect(process.env.WAIT_PORT, '127.0.0.1').resume(); console.log('1 passed');";
/** A child of the command, and not the command itself. */
const SLOW = 'node wait.js && echo done';
const PATIENTLY = { timeout: 30_000 };

afterEach(() => void vi.useRealTimers());

async function scene(config: string) {
  const files = { '.github/signalbox.yml': config, 'wait.js': WAIT };
  const { github, repo, task } = await project({ repo: { files } });
  task();
  const listener = createListener().listen(0, '127.0.0.1');
  await once(listener, 'listening');
  onTestFinished(() => void listener.close());
  const env = {
    GITHUB_API_URL: github.url,
    GITHUB_TOKEN: github.tokenFor('alice'),
    GITHUB_REPOSITORY: 'acme/shop',
    WAIT_PORT: String(listener.address().port),
  };
  const main = cloneOf(repo.gitUrl());
  const running = async () => {
    const [socket] = await once(listener, 'connection');
    onTestFinished(() => void socket.destroy());
    return socket.resume();
  };
  const { client, call } = await connect(main.root, ['--agent', 'ada'], env);
  /** Cancels the call once it waits, and returns when what it waited for has ended. */
  const cancel = async (name: string, input: object) => {
    const controller = new AbortController();
    const answer = client.callTool({ name, arguments: input }, undefined, { signal: controller.signal });
    const ended = once(await running(), 'close');
    controller.abort();
    await expect(answer).rejects.toThrow();
    await ended;
  };
  const work = async () => {
    const { path, branch } = JSON.parse((await call('start')).text.split('\n')[0]);
    checkoutAt(path).commit({ 'a.js': 'module.exports = 1;' }, 'feat: add a');
    return { path, branch };
  };
  const claims = async () => (await main.run(['status', '--json'], { env })).json().claims;
  return { github, repo, main, env, client, call, cancel, running, work, claims };
}

it.each(['the tests', 'the pre-push hook'])(
  'pushes and opens nothing when finish is cancelled in %s',
  async (step) => {
    const { repo, main, client, cancel, work, claims } = await scene(
      `verify:\n  commands: ["${step === 'the tests' ? SLOW : 'echo 1 passed'}"]`,
    );
    const { path, branch } = await work();
    if (step !== 'the tests') {
      main.write({ '.git/hooks/pre-push': `#!/bin/sh\n${SLOW}\n` });
      chmodSync(join(main.root, '.git/hooks/pre-push'), 0o755);
    }
    await cancel('finish', { path, draft: true });
    await client.close();
    expect([main.git('ls-remote', 'origin', branch), repo.issues()]).toEqual(['', [1]]);
    expect(await claims()).toMatchObject([{ agent: 'ada' }]);
  },
);

it('takes back a start that is cancelled during setup', async () => {
  const { main, cancel, claims } = await scene(`worktrees:\n  setup: ${SLOW}`);
  await cancel('start', {});
  await expect.poll(claims, PATIENTLY).toEqual([]);
  expect(main.git('worktree', 'list').split('\n')).toHaveLength(1);
  expect(main.git('branch', '--list', 'feature/*')).toBe('');
});

it('gives back a claim that lands after the call was cancelled', async () => {
  const { repo, main, env, client, running } = await scene('');
  const remote = checkoutAt(repo.gitUrl().replace('file://', ''));
  remote.write({ 'hooks/pre-receive': `#!/bin/sh\nrm "$0"\nnode ${main.root}/wait.js\n` });
  chmodSync(join(remote.root, 'hooks/pre-receive'), 0o755);
  const controller = new AbortController();
  const answer = client.callTool({ name: 'claim', arguments: {} }, undefined, { signal: controller.signal });
  const push = await running();
  controller.abort();
  await expect(answer).rejects.toThrow();
  await client.ping();
  push.end();
  await expect.poll(() => main.git('ls-remote', 'origin', LEDGER), PATIENTLY).not.toBe('');
  const events = async () => (await main.run(['events', '--json'], { env })).json().events;
  await expect.poll(events, PATIENTLY).toMatchObject([{ type: 'claimed' }, { type: 'released' }]);
});

it('reports each step, and goes on reporting while one lasts', async () => {
  const { main, env, running, work } = await scene(`verify:\n  commands: ["${SLOW}"]`);
  const { path } = await work();
  const [near, far] = InMemoryTransport.createLinkedPair();
  await createServer({ cwd: main.root, env: isolatedEnv(env) }, { agent: 'ada' }).connect(far);
  const client = new Client({ name: 'test', version: '1' });
  await client.connect(near);
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  const heard: { progress: number; message?: string }[] = [];
  const answer = client.callTool({ name: 'finish', arguments: { path, draft: true } }, undefined, {
    onprogress: (each) => heard.push(each),
  });
  const tests = await running();
  await vi.advanceTimersByTimeAsync(30_000);
  tests.end();
  expect(await answer).toMatchObject({ isError: false });
  expect(heard.map(({ message }) => message).filter((text) => !text?.startsWith('Reading'))).toEqual([
    'Verifying.',
    ...Array(4).fill(`$ ${SLOW}`),
    'Checking.',
    expect.stringMatching(/^Pushing/),
  ]);
  expect(heard.map(({ progress }) => progress)).toEqual(heard.map((_, index) => index + 1));
});
