import { createHmac } from 'node:crypto';
import { once } from 'node:events';
import { request as httpRequest } from 'node:http';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { readSettings } from '../../../src/entry/app/settings.ts';
import { listenOnLoopback, stop } from '../../fake-github/http/server.ts';
import { APP } from '../../fake-github/state/app.ts';
import { type BuiltApp, buildApp, eventually } from '../../support/serve.ts';
import { startApp } from '../../support/start-app.ts';
import { project, team } from '../../support/team.ts';

const NEW_COMMENT = 'POST /repos/{owner}/{repo}/issues/{issue_number}/comments';

let built: BuiltApp;
beforeAll(async () => {
  built = await buildApp();
});
afterAll(() => built.remove());

async function post(url: string, body: string, changes: Record<string, string> = {}) {
  const headers = {
    'content-type': 'application/json',
    'x-github-event': 'issues',
    'x-github-delivery': 'by-hand',
    'x-hub-signature-256': `sha256=${createHmac('sha256', APP.webhookSecret).update(body).digest('hex')}`,
    ...changes,
  };
  const response = await fetch(url, { method: 'POST', headers, body });
  return `${response.status} ${(await response.text()).trim()}`;
}

async function served(env: Record<string, string> = {}, drainMs = 60_000) {
  const scene = await project({ repo: { installed: true, private: true } });
  const { github, later } = scene;
  const app = await built.serve(
    { ...github.appEnv, ...env },
    { gatherMs: 10, sweepsAtStart: false, drainMs },
  );
  const deliver = async () => {
    later();
    for (const delivery of github.webhooks.take())
      expect((await github.webhooks.deliver(app.webhookUrl, delivery)).status).toBe(200);
  };
  return { ...scene, app, deliver };
}

it('refuses what GitHub would not send, and does nothing for it', async () => {
  const { github, app } = await team();
  const url = app.webhookUrl;
  const repository = { id: 1, full_name: 'acme/shop' };
  github.clearRequests();
  expect([
    await post(url, '{}', { 'x-hub-signature-256': '' }),
    await post(url, '{}', { 'x-hub-signature-256': `sha256=${'0'.repeat(64)}` }),
    await post(url, '{}', { 'content-type': 'application/x-www-form-urlencoded' }),
    await post(url, '{}', { 'x-github-event': '' }),
    await post(url, '{"cut":'),
    await post(url, 'null'),
    await post(url, JSON.stringify({ installation: { id: 1 }, repository, issue: { number: -1 } })),
    await post(url, '{"zen":"Hello"}', { 'x-github-event': 'ping' }),
  ]).toEqual([
    ...['400 bad_signature', '400 bad_signature', '415 not_json'],
    ...['400 malformed', '400 malformed', '400 malformed', '400 malformed', '200 ignored'],
  ]);
  await app.idle();
  expect(github.requests).toEqual([]);
});

it.each([true, false])('refuses a body over 25 MB before its end (length stated: %s)', async (isStated) => {
  const { app } = await team();
  const size = 25 * 1024 * 1024 + 1;
  const headers = { 'content-type': 'application/json', ...(isStated && { 'content-length': size }) };
  const request = httpRequest(app.webhookUrl, { method: 'POST', headers });
  request.write(Buffer.alloc(isStated ? 1 : size));
  const [response] = await once(request, 'response');
  request.on('error', () => {}).destroy();
  expect(response.statusCode).toBe(413);
});

it('takes more than 100 MB of webhooks when they come one after another', async () => {
  const { app } = await team();
  const body = JSON.stringify({ zen: 'x'.repeat(21 * 1024 * 1024) });
  for (let count = 0; count < 5; count++)
    expect(await post(app.webhookUrl, body, { 'x-github-event': 'ping' })).toBe('200 ignored');
});

it('counts webhooks, passes, requests and quota, and names no repository', async () => {
  const { github, app, task, ask } = await team();
  await ask(task(), '/why');
  const text = await (await fetch(`${app.url}/metrics`)).text();
  const value = (name: string) => Number(text.split(`\nsignalbox_${name} `)[1]?.split('\n')[0]);
  expect(value('github_writes_total')).toBe(github.writes().length);
  expect(value('github_requests_total{status="200"}')).toBe(
    github.requests.filter(({ status }) => status === 200).length,
  );
  for (const name of [
    'webhooks_total{outcome="queued"}',
    'acknowledgement_seconds_count',
    'passes_total{outcome="done"}',
    'pass_seconds_count{urgency="command"}',
    'queue_wait_seconds_count{urgency="command"}',
    'github_quota_remaining{resource="core"}',
    'cached_issues',
    'ready',
  ])
    expect(value(name), name).toBeGreaterThan(0);
  expect(value('queue_depth{urgency="event"}')).toBe(0);
  expect(text).not.toMatch(/acme|shop|alice/);
});

it('on SIGTERM is not ready, finishes its pass and what arrives meanwhile, and exits', async () => {
  const { github, alice, task, app, deliver, posts } = await served();
  const n = task();
  const hold = github.holdNext(NEW_COMMENT);
  alice.comment(n, '/why');
  await deliver();
  await eventually(hold.hasArrived).toBe(true);
  expect(await app.readiness()).toBe('ok\n');
  app.child.kill('SIGTERM');
  await eventually(app.readiness).toBe('draining\n');
  alice.comment(n, '/help');
  await deliver();
  hold.letThrough();
  expect(await app.closed).toEqual([0, null]);
  expect(posts(n, 'answer')).toHaveLength(2);
});

it('calls off a pass that outlasts the drain', async () => {
  const { github, alice, app, deliver } = await served({}, 1);
  const hold = github.holdNext('GET /repos/{owner}/{repo}/labels');
  alice.open({ title: 'Bare' });
  await deliver();
  await eventually(hold.hasArrived).toBe(true);
  app.child.kill('SIGTERM');
  await eventually(() => app.readiness().catch(() => 'closed')).toBe('closed');
  hold.letThrough();
  expect(await app.closed).toEqual([0, null]);
  expect([app.passes()[0].outcome, github.writes()]).toEqual(['interrupted', []]);
});

it('logs deliveries and durations, and no secret or private text at any level', async () => {
  const { github, repo, alice, app, deliver, posts } = await served({ LOG_LEVEL: 'trace' });
  const n = alice.open({ title: 'Hushhush title', body: 'Hushhush body' });
  alice.comment(n, '/branch\nHushhush comment');
  const { id } = github.webhooks.pending[1];
  github.failNext(NEW_COMMENT, { status: 401 });
  await deliver();
  await eventually(() => posts(n, 'answer')).toHaveLength(1);
  expect(repo.branches().join()).toContain('hushhush');
  await post(`${app.webhookUrl}?hushhush`, '{"hushhush":');
  await post(app.webhookUrl, '{"hushhush":1}', { 'x-hub-signature-256': 'hushhush' });
  await fetch(`${app.url}/hushhush`);
  alice.push({ '.github/signalbox.yml': 'hushhush: 1\n' });
  await deliver();
  await eventually(() => app.passes().at(-1)?.outcome).toBe('bad_config');

  const durationMs = expect.any(Number);
  expect(app.lines()).toContainEqual(
    expect.objectContaining({ delivery: id, repo: 'acme/shop', durationMs }),
  );
  const deliveries = expect.arrayContaining([id]);
  expect(app.passes()).toContainEqual(expect.objectContaining({ deliveries, repo: 'acme/shop', durationMs }));
  expect(app.log()).not.toMatch(/hushhush|ghs_|eyJ|PRIVATE KEY|sha256=/i);
  expect(app.log()).not.toContain(APP.webhookSecret);
});

it('keeps to the paths of an Enterprise Server', async () => {
  const { github, alice, task, later, posts } = await project({ repo: { installed: true } });
  const { server, url } = await listenOnLoopback();
  const asked: string[] = [];
  server.on('request', (request, response) => {
    const { url: path = '', method, headers } = request;
    asked.push(path);
    const inner = httpRequest(github.url + path.replace(/^\/api(\/v3)?/, ''), { method, headers }, (reply) =>
      reply.pipe(response.writeHead(reply.statusCode ?? 502, reply.headers)),
    );
    request.pipe(inner);
  });
  const app = await startApp({ ...github.appEnv, GITHUB_API_URL: `${url}/api/v3/` }, { gatherMs: 0 });
  onTestFinished(() => app.stop().then(() => stop(server)));
  alice.comment(task(), '/why');
  later();
  for (const delivery of github.webhooks.take()) await github.webhooks.deliver(app.webhookUrl, delivery);
  await app.idle();
  expect(posts(1, 'answer')).toHaveLength(1);
  expect(asked).toHaveLength(github.requests.length);
  expect(new Set(asked.filter((path) => !/^\/api\/v3\/(app|repos)\b/.test(path)))).toEqual(
    new Set(['/api/graphql']),
  );
});

it('says what is wrong with a Redis URL without repeating it', () => {
  const env = { APP_ID: '1', WEBHOOK_SECRET: 's', REDIS_URL: 'http://:password@127.0.0.1' };
  expect(() => readSettings(env, '.')).toThrow(/^REDIS_URL must be a redis:\/\/ or rediss:\/\/ URL\.$/);
});
