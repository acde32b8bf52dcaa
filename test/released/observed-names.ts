import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { expect, onTestFinished } from 'vitest';
import { cloneOf, remoteWith } from '../support/agents.ts';
import { ghExport, isolatedEnv, tempDir } from '../support/cli.ts';
import { freePort } from '../support/free-port.ts';
import { checkoutAt, GIT_IDENTITY } from '../support/git.ts';
import { BLUFF_CODE, HONEST_BODY, SPEC, spec } from '../support/pulls.ts';
import { project, WELL_LABELLED } from '../support/team.ts';
import type { Program } from './program.ts';

/* Each function runs one version of Signalbox and lists the public names of one kind that it showed. */

const ROWS = [
  { number: 1, labels: WELL_LABELLED },
  { number: 2, labels: WELL_LABELLED, body: 'Depends on #1\n\nPart of #3' },
  { number: 3, labels: WELL_LABELLED, body: 'Might depend on #1' },
];

/** The dotted path of every field, with `[]` for a list. Ids of rules and metrics are names too. */
function fieldsOf(value: unknown, path = ''): string[] {
  if (Array.isArray(value)) return value.flatMap((each) => fieldsOf(each, `${path}[]`));
  if (/(?:rules|metrics|checks)\[\]\.id$/.test(path)) return [`${path}=${value}`];
  if (typeof value !== 'object' || !value) return [];
  return Object.entries(value).flatMap(([key, each]) => [
    `${path}.${key}`,
    ...fieldsOf(each, `${path}.${key}`),
  ]);
}

async function json({ run }: Program): Promise<string[]> {
  const files = { [SPEC]: spec(), '.github/signalbox.yml': 'verify: { commands: [node --version] }' };
  const { github, repo, alice, task, later } = await project({
    repo: { files },
    github: { conformance: false },
  });
  for (const { body } of ROWS) task(body);
  for (const body of ['Depends on #5', 'Depends on #4', 'Depends on #1', '', '']) task(body);
  const env = {
    ...GIT_IDENTITY,
    GITHUB_API_URL: github.url,
    GITHUB_TOKEN: github.tokenFor('alice'),
    GITHUB_REPOSITORY: 'acme/shop',
  };
  const { root } = cloneOf(repo.gitUrl());
  const names: string[] = [];
  const ask = async (command: string, rest: string[] = [], cwd = root) => {
    const { out, err } = await run([...command.split(' '), ...rest, '--json'], {
      cwd,
      env,
      stdin: HONEST_BODY,
    });
    const answer = JSON.parse(out);
    expect([command, answer.error && err]).toEqual([
      command,
      command === 'claim 1' ? expect.anything() : undefined,
    ]);
    names.push(...fieldsOf(answer).map((field) => `${command} ${field}`));
    return answer;
  };

  later();
  for (const command of ['sweep', 'prioritize', 'plan', 'graph', 'doctor']) await ask(command);
  const { path } = await ask('start', ['1', '--agent', 'ada', '--files', 'src/**']);
  const inWorktree = (command: string, ...rest: string[]) => ask(command, rest, path);
  checkoutAt(path).commit(BLUFF_CODE);
  await ask('claim 1', ['--agent', 'bo']);
  await ask('claim', ['7', '--agent', 'bo']);
  await ask('release', ['7', '--agent', 'bo']);
  await inWorktree('heartbeat');
  await inWorktree(
    'checkpoint',
    ...'--step a --decision b --blocker c --model m --tokens 1 --cost 1'.split(' '),
  );
  await inWorktree('checkpoint --show');
  await inWorktree('state set', 'api', '1');
  await inWorktree('state set', 'api', '2');
  await inWorktree('state get', 'api');
  await inWorktree('state history', 'api');
  await inWorktree('state rollback', 'api', '1');
  await inWorktree('publish', 'build.broken', '1');
  await inWorktree('verify', '--evidence', 'Posted a token: 401.');
  await inWorktree('check', '--body', '-');
  await inWorktree('finish', '--draft');
  await inWorktree('context');
  for (const command of ['events', 'status', 'integrate', 'clean', 'report']) await ask(command);
  await ask('spec', ['8']);
  const { id } = await ask('note add', [
    'Tokens',
    '--body',
    'An hour.',
    '--type',
    'decision',
    '--issue',
    '1',
  ]);
  await ask('note add', ['Keys', '--body', 'A day.', '--type', 'decision', '--relates', id]);
  await ask('note search', ['tokens']);
  await ask('note show', [id]);
  await ask('note backlinks', [id]);
  await ask('init --app');
  await ask('init --agents');

  alice.comment(8, '/help');
  later();
  await run(['sweep'], { cwd: root, env });
  const help = repo.issue(8).comments.at(-1)?.body ?? '';
  return [...names, ...[...help.matchAll(/`(\/[a-z]+)/g)].map(([, name]) => `comment ${name}`)];
}

async function library({ library: exported }: Program): Promise<string[]> {
  const issues = ghExport(ROWS);
  const results = {
    readRelationships: exported.readRelationships('Depends on #1\n\nMight depend on #2'),
    readLabels: exported.readLabels(WELL_LABELLED),
    prioritize: await exported.prioritize(issues),
    graph: await exported.graph(issues),
    plan: await exported.plan(issues, { agents: 2 }),
  };
  return [...Object.keys(exported), ...fieldsOf(results)];
}

async function mcp({ argv }: Program): Promise<string[]> {
  const client = new Client({ name: 'test', version: '1' });
  const options = { command: process.execPath, args: [...argv, 'mcp'], cwd: tempDir(), env: isolatedEnv() };
  await client.connect(new StdioClientTransport(options));
  onTestFinished(() => client.close());
  return (await client.listTools()).tools.flatMap(
    ({ name, inputSchema: { properties = {}, required = [] } }) => [
      name,
      ...Object.entries(properties).map(([key, { type }]) => `${name} ${key}: ${type}`),
      `${name} requires [${required.toSorted()}]`,
    ],
  );
}

async function server({ argv }: Program): Promise<string[]> {
  const { github, repo, task } = await project({ repo: { installed: true }, github: { conformance: false } });
  const { PRIVATE_KEY, ...appEnv } = github.appEnv;
  const PORT = String(await freePort());
  const url = `http://127.0.0.1:${PORT}`;
  const child = spawn(process.execPath, [...argv, 'serve'], {
    cwd: tempDir({ 'key.pem': PRIVATE_KEY }),
    env: isolatedEnv({
      ...appEnv,
      PRIVATE_KEY_PATH: 'key.pem',
      HOST: '127.0.0.1',
      PORT,
      LOG_LEVEL: 'silent',
    }),
    stdio: 'ignore',
  });
  const closed = once(child, 'close');
  onTestFinished(async () => {
    child.kill('SIGTERM');
    await closed;
  });
  const metrics = async () => (await fetch(`${url}/metrics`)).text();
  await expect.poll(metrics, { timeout: 60_000 }).toContain('outcome="done"');

  const names: string[] = [];
  for (const path of ['/healthz', '/readyz', '/metrics'])
    names.push(`GET ${path} ${(await fetch(url + path)).status}`);
  for (const path of ['/api/github/webhooks', '/']) {
    repo.as('alice').comment(task(), '/help');
    const delivery = github.webhooks.take().at(-1);
    names.push(`POST ${path} ${(await github.webhooks.deliver(url + path, delivery)).status}`);
  }
  const text = await metrics();
  const types = [...text.matchAll(/^# TYPE (signalbox_.*)/gm)].map(([, type]) => type);
  const labels = [...text.matchAll(/^(signalbox_\w+)\{(\w+)=/gm)].map(
    ([, name, label]) => `${name}{${label}}`,
  );
  return [...names, ...types, ...labels];
}

async function environment({ run }: Program): Promise<string[]> {
  const { github, task } = await project({ repo: { private: true }, github: { conformance: false } });
  task();
  const token = github.tokenFor('alice');
  const remote = { GITHUB_API_URL: github.url, GITHUB_REPOSITORY: 'acme/shop' };
  const names: string[] = [];
  const note = (name: string, isObeyed: boolean) => isObeyed && names.push(`reads ${name}`);

  for (const name of ['GITHUB_TOKEN', 'GH_TOKEN']) {
    const { code } = await run(['prioritize'], { env: { ...remote, [name]: token } });
    for (const each of [name, ...Object.keys(remote)]) note(each, code === 0);
  }
  for (const name of ['SIGNALBOX_CACHE', 'XDG_CACHE_HOME', 'LOCALAPPDATA', 'HOME']) {
    const folder = tempDir();
    await run(['prioritize'], { env: { ...remote, GITHUB_TOKEN: token, [name]: folder } });
    note(
      name,
      readdirSync(folder, { recursive: true }).some((file) => String(file).endsWith('.signalbox')),
    );
  }

  const { clone, issues } = remoteWith(ROWS);
  const isColoured = async (env: Record<string, string>) =>
    (await run(['prioritize', '--from', issues], { env })).out.includes('\u001b[');
  note('FORCE_COLOR', await isColoured({ FORCE_COLOR: '1' }));
  note('NO_COLOR', !(await isColoured({ FORCE_COLOR: '1', NO_COLOR: '1' })));

  // With no key, `serve` cannot start. It names each variable that it cannot use.
  const bad = [
    'APP_ID',
    'PORT',
    'LOG_LEVEL',
    'SWEEP_INTERVAL',
    'WEBHOOK_PROXY_URL',
    'REDIS_URL',
    'CACHED_ISSUES',
  ];
  const { err } = await run(['serve'], { env: Object.fromEntries(bad.map((name) => [name, '?'])) });
  for (const name of [...bad, 'WEBHOOK_SECRET'])
    note(name, new RegExp(`\\b${name} (?:must|is not set)`).test(err));

  const env = { ...GIT_IDENTITY, SIGNALBOX_AGENT: 'ada' };
  const args = ['start', '1', '--from', issues, '--json', '--run', 'env > given'];
  const { agent, path } = (await run(args, { cwd: clone().root, env })).json();
  note('SIGNALBOX_AGENT', agent === 'ada');
  const given = readFileSync(join(path, 'given'), 'utf8').match(
    /^(?:SIGNALBOX_\w+|PORT|DATABASE_NAME|CACHE_PREFIX)(?==)/gm,
  );
  return [...names, ...(given ?? []).map((name) => `sets ${name}`)];
}

export const OBSERVERS = { json, library, mcp, server, environment };
