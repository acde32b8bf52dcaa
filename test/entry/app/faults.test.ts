import { expect, it } from 'vitest';
import { team } from '../../support/team.ts';

const NEW_COMMENT = 'POST /repos/{owner}/{repo}/issues/{issue_number}/comments';

it.each([0, 502])('posts once when the reply to a comment is lost (status %i)', async (status) => {
  const { github, alice, settle, posts } = await team();
  github.failNext(NEW_COMMENT, { status, afterApplying: true });
  const n = alice.open({ title: 'Bare' });
  await settle();
  expect(posts(n)).toHaveLength(1);
});

it('posts once when the read after a write lags', async () => {
  const { github, alice, settle, posts } = await team();
  const n = alice.open({ title: 'Bare' });
  await settle();
  const timeline = { nodes: [], pageInfo: { hasNextPage: false, endCursor: null } };
  const issue = { lastEditedAt: null, duplicateOf: null, labels: { nodes: [] }, timelineItems: timeline };
  const isTimeline = ({ body }) => JSON.stringify(body ?? '').includes('timelineItems');
  github.failNext(isTimeline, {
    status: 200,
    body: { data: { r0: { isPrivate: false, [`i${n}`]: issue } } },
  });
  alice.edit(n, { title: 'Still bare' });
  await settle();
  expect(posts(n)).toHaveLength(1);
});

it('removes a second standing comment that a race left', async () => {
  const { repo, alice, settle, sweep, posts } = await team();
  const n = alice.open({ title: 'Bare' });
  await settle();
  repo.as('signalbox[bot]').comment(n, repo.issue(n).comments[0].body);
  await sweep();
  expect(posts(n)).toHaveLength(1);
});

it('unblocks nothing on a partial answer, and tries again', async () => {
  const { github, alice, task, settle, status } = await team();
  const waiter = task(`Depends on #${task()}`);
  await settle();
  const body = {
    data: { r0: { isPrivate: false, i1: null, i2: null } },
    errors: [{ message: 'Something went wrong' }],
  };
  github.failNext('POST /graphql', { status: 200, body, times: 4 });
  github.clearRequests();
  alice.edit(waiter, { title: 'Renamed' });
  await settle();
  expect([status(waiter), github.writes()]).toEqual(['status:blocked', []]);
  expect(github.requests.filter(({ path }) => path === '/graphql').length).toBeGreaterThan(4);
});

it('waits out a secondary rate limit', async () => {
  const { github, alice, settle, posts } = await team();
  github.failNext(NEW_COMMENT, {
    status: 403,
    headers: { 'retry-after': '1' },
    body: { message: 'Slow down' },
  });
  const n = alice.open({ title: 'Bare' });
  await settle();
  expect(posts(n)).toHaveLength(1);
});

it('goes on with the other issues when one write is refused', async () => {
  const { github, alice, settle, labels } = await team();
  const [first, second] = [alice.open({ title: 'One' }), alice.open({ title: 'Two' })];
  github.failNext(`POST /repos/acme/shop/issues/${first}/labels`, { status: 422, times: 9 });
  await settle();
  expect([labels(first), labels(second)]).toEqual([[], ['needs-triage']]);
});

it('answers /healthz, takes webhooks at the root too, and refuses a bad signature', async () => {
  const { github, app, alice, later, labels } = await team();
  expect((await fetch(`${app.url}/healthz`)).status).toBe(200);
  const n = alice.open({ title: 'Bare' });
  later();
  const [delivery] = github.webhooks.take();
  const headers = {
    'content-type': 'application/json',
    'x-github-event': 'issues',
    'x-github-delivery': '1',
    'x-hub-signature-256': 'sha256=00',
  };
  const forged = await fetch(app.webhookUrl, {
    method: 'POST',
    headers,
    body: JSON.stringify(delivery.payload),
  });
  await app.idle();
  expect([forged.status, labels(n)]).toEqual([400, []]);
  await github.webhooks.deliver(`${app.url}/`, delivery);
  await app.idle();
  expect(labels(n)).toEqual(['needs-triage']);
});
