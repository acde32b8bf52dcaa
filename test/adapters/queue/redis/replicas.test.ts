import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { type BuiltApp, buildApp, eventually, type Served } from '../../../support/serve.ts';
import { project } from '../../../support/team.ts';
import { PASSWORD, startRedis } from './redis-server.ts';

const NEW_COMMENT = 'POST /repos/{owner}/{repo}/issues/{issue_number}/comments';

let built: BuiltApp;
beforeAll(async () => {
  built = await buildApp();
});
afterAll(() => built.remove());

/** No replica sweeps at its start here, so what gets done came through Redis. */
async function fleet(options: { keepsData?: boolean } = {}) {
  const scene = await project({ github: { limits: false, conformance: false }, repo: { installed: true } });
  const { github, repo, alice, task, later, run } = scene;
  const redis = await startRedis(options);
  const issues = [task(), task(), task()];
  later();
  await run(['sweep']);
  later();
  github.webhooks.take();

  const replica = async (env: Record<string, string> = {}) => {
    const pacing = { gatherMs: 10, lockMs: 3000, sweepsAtStart: false };
    const served = await built.serve({ ...github.appEnv, REDIS_URL: redis.url, ...env }, pacing);
    await eventually(served.readiness).toBe('ok\n');
    return served;
  };
  const deliverTo = async (...replicas: Served[]) => {
    for (const delivery of github.webhooks.take())
      for (const { webhookUrl } of replicas)
        expect((await github.webhooks.deliver(webhookUrl, delivery)).status).toBe(200);
  };
  const asked: number[] = [];
  const ask = (...replicas: Served[]) => {
    for (const number of issues) asked.push(alice.comment(number, '/why'));
    return deliverTo(...replicas);
  };
  const answers = () => {
    const bodies = issues.flatMap((number) => repo.issue(number).comments.map(({ body }) => body));
    return asked.map((id) => bodies.filter((body) => body.includes(`"kind":"answer","to":${id},`)).length);
  };
  const isQuiet = () =>
    redis.ask(async (client) => {
      const keys = await client.keys('signalbox:*');
      return !keys.some((key) => /:(inbox|taken|active|prioritized)$/.test(key));
    });
  const expectEachAnsweredOnce = async () => {
    await eventually(answers).not.toContain(0);
    await eventually(isQuiet).toBe(true);
    expect(answers()).toEqual(asked.map(() => 1));
  };
  return { ...scene, redis, replica, deliverTo, ask, isQuiet, expectEachAnsweredOnce };
}

it('answers once what both replicas were told', async () => {
  const { replica, ask, expectEachAnsweredOnce } = await fleet();
  const both = await Promise.all([replica(), replica()]);
  for (let round = 0; round < 4; round++) await ask(...both);
  await expectEachAnsweredOnce();
});

it('finishes the job of a replica that is killed between an answer and its reaction', async () => {
  const { github, replica, ask, expectEachAnsweredOnce } = await fleet();
  const first = await replica();
  const hold = github.holdNext(/POST .*\/reactions$/);
  await ask(first);
  await eventually(hold.hasArrived).toBe(true);
  await replica();
  first.child.kill('SIGKILL');
  await expectEachAnsweredOnce();
});

it('lets a replica that stalled past its lock write nothing', async () => {
  const { github, alice, replica, deliverTo, posts } = await fleet();
  const first = await replica();
  // The last read before the answer: whether the asker may write.
  const hold = github.holdNext(/collaborators\/alice\/permission$/);
  alice.comment(1, '/why\n/priority high');
  await deliverTo(first);
  await eventually(hold.hasArrived).toBe(true);
  first.child.kill('SIGSTOP');
  const second = await replica();
  await eventually(() => second.passes().length).toBeGreaterThan(0);
  github.clearRequests();
  hold.letThrough();
  first.child.kill('SIGCONT');
  await eventually(() => first.passes()[0]?.outcome).toBe('interrupted');
  expect([posts(1, 'answer').length, github.writes()]).toEqual([1, []]);
});

it.each([false, true])('loses and doubles nothing when Redis restarts (data kept: %s)', async (keepsData) => {
  const { github, redis, replica, ask, expectEachAnsweredOnce } = await fleet({ keepsData });
  const both = await Promise.all([replica({ LOG_LEVEL: 'trace' }), replica()]);
  const [first, second] = both;
  const hold = github.holdNext(NEW_COMMENT);
  await ask(first);
  await eventually(hold.hasArrived).toBe(true);
  await redis.kill();
  for (const { readiness } of both) await eventually(readiness).toBe('no Redis\n');
  await ask(second);
  hold.letThrough();
  await redis.start();
  await ask(first);
  await expectEachAnsweredOnce();
  for (const { readiness, log } of both)
    expect([await readiness(), log().includes(PASSWORD)]).toEqual(['ok\n', false]);
});

it('sweeps when Redis is emptied under it', async () => {
  const { redis, replica, ask, expectEachAnsweredOnce } = await fleet();
  await replica();
  await ask();
  await redis.ask((client) => client.flushall());
  await expectEachAnsweredOnce();
});

it('catches up on what another replica was told, without reading the repository anew', async () => {
  const { github, alice, replica, deliverTo, later, status, posts, isQuiet } = await fleet();
  const first = await replica();
  alice.comment(1, '/why');
  await deliverTo(first);
  await eventually(() => first.passes().length).toBe(1);
  await eventually(isQuiet).toBe(true);

  first.child.kill('SIGSTOP');
  const second = await replica();
  later();
  // A link leaves no trace in the listing of changed issues.
  alice.addBlocker(2, 3);
  await deliverTo(second);
  await eventually(() => status(2)).toBe('status:blocked');
  second.child.kill('SIGTERM');
  expect(await second.closed).toEqual([0, null]);

  first.child.kill('SIGCONT');
  github.webhooks.take();
  github.clearRequests();
  alice.comment(1, '/why #2');
  await deliverTo(first);
  await eventually(() => posts(1, 'answer')[1]).toContain('#3');
  expect(
    github.requests.filter(({ path, query }) => path.endsWith('/issues') && query.state === 'open'),
  ).toEqual([]);
});

it('keeps a recheck for another replica', async () => {
  const { alice, replica, deliverTo, later, labels, isQuiet } = await fleet();
  const first = await replica();
  const bare = alice.open({ title: 'Bare' });
  await deliverTo(first);
  await eventually(() => first.passes().length).toBeGreaterThan(0);
  await eventually(isQuiet).toBe(true);
  first.child.kill('SIGKILL');
  later();
  await replica();
  await eventually(() => labels(bare)).toEqual(['needs-triage']);
});

it('ends a lease on the alarm that a stopped replica set', async () => {
  const { github, alice, replica, deliverTo, status } = await fleet();
  const first = await replica();
  alice.comment(1, '/claim as ada for 1m');
  await deliverTo(first);
  await eventually(() => first.passes().length).toBe(1);
  // A pass shortly before the end brings the alarm within the test's reach.
  github.clock.advance(50_000);
  alice.comment(2, '/why');
  await deliverTo(first);
  await eventually(() => first.passes().length).toBeGreaterThan(1);
  first.child.kill('SIGTERM');
  await first.closed;
  await replica();
  await eventually(() => status(1)).toBe('status:ready');
});

it('sweeps on the timer once between two replicas', async () => {
  const { redis, replica } = await fleet();
  const rounds = new Set<string>();
  const watcher = await redis.ask((client) => client.monitor());
  let queued = 0;
  watcher.on('monitor', (_time, [command, key, value]: string[]) => {
    if (command === 'set' && key.includes(':round:')) rounds.add(key);
    if (command === 'RPUSH' && key.endsWith(':inbox') && value.includes('"isScheduled":true')) queued++;
  });
  onTestFinished(() => watcher.disconnect());
  await Promise.all([replica({ SWEEP_INTERVAL: '1s' }), replica({ SWEEP_INTERVAL: '1s' })]);
  const alone = rounds.size;
  await eventually(() => rounds.size).toBeGreaterThan(alone + 4);
  // The last round may be claimed and not yet queued.
  expect([0, 1]).toContain(rounds.size - queued);
});

it('takes work in a format that it does not know for a sweep', async () => {
  const { github, redis, alice, replica, deliverTo, ask, expectEachAnsweredOnce } = await fleet();
  const only = await replica();
  await ask();
  alice.edit(1, { title: 'Renamed' });
  const inbox = `signalbox:${github.appEnv.APP_ID}:lane:${github.webhooks.pending[0].payload.repository.id}:inbox`;
  await redis.ask((client) => client.rpush(inbox, '{"version":2}', 'not JSON'));
  await deliverTo(only);
  await expectEachAnsweredOnce();
});

it('starts and stops without Redis, and logs no password that is refused', async () => {
  const { github, redis } = await fleet();
  const REDIS_URL = redis.url.replace(PASSWORD, 'a-wrong-password');
  const served = await built.serve({ ...github.appEnv, REDIS_URL, LOG_LEVEL: 'trace' });
  await eventually(served.log).toContain('WRONGPASS');
  expect(await served.readiness()).toBe('no Redis\n');
  served.child.kill('SIGTERM');
  expect(await served.closed).toEqual([0, null]);
  expect(served.log()).not.toContain('a-wrong-password');
});

it('tells the replica that knows who waits on an issue in another repository', async () => {
  const { github, alice, replica, deliverTo, later, status, isQuiet } = await fleet();
  const library = github.createRepo('acme/library').as('alice');
  const blocker = library.open({ title: 'Blocker' });
  github.webhooks.take();
  const first = await replica();
  alice.edit(1, { body: `Depends on acme/library#${blocker}` });
  await deliverTo(first);
  await eventually(() => status(1)).toBe('status:blocked');
  await eventually(isQuiet).toBe(true);
  const second = await replica();
  github.webhooks.take();
  later();
  library.close(blocker);
  await deliverTo(second);
  await eventually(() => status(1)).toBe('status:ready');
});

it('turns a flood into a sweep, and drops it with its installation', async () => {
  const { github, repo, redis, alice, replica, deliverTo } = await fleet();
  const only = await replica();
  const hold = github.holdNext('GET /repos/{owner}/{repo}/labels');
  alice.comment(1, '/why');
  await deliverTo(only);
  await eventually(hold.hasArrived).toBe(true);
  for (let count = 0; count < 60; count++) alice.edit(2, { body: String(count).padEnd(60_000, 'x') });
  await deliverTo(only);
  const inboxes = () => redis.ask((client) => client.keys('*:inbox'));
  const [inbox] = await inboxes();
  const waiting = await redis.ask((client) => client.lrange(inbox, 0, -1));
  expect(waiting.join('').length).toBeLessThan(1_100_000);
  expect(waiting.at(-1)).toContain('"isSweep":true');
  github.webhooks.enqueue('installation', { action: 'deleted', installation: { id: repo.installationId } });
  await deliverTo(only);
  expect(await inboxes()).toEqual([]);
  hold.letThrough();
});
