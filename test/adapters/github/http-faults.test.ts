import nock from 'nock';
import { afterEach, expect, it } from 'vitest';
import { cli } from '../../support/cli.ts';

const ROOT = 'http://127.0.0.1:1';
const repository = { full_name: 'acme/shop', html_url: 'https://git.example/acme/shop', private: false };
const issue = (number: number, body = '') => ({
  id: number,
  number,
  url: `${ROOT}/api/v3/repos/acme/shop/issues/${number}`,
  html_url: `https://git.example/acme/shop/issues/${number}`,
  title: 'Task',
  body,
  state: 'open',
  user: null,
  labels: [],
  created_at: '2026-01-01T00:00:00Z',
  updated_at: '2026-01-01T00:00:00Z',
});

const rest = () => nock(`${ROOT}/api/v3`);
const listing = (state: string) =>
  rest()
    .get('/repos/acme/shop/issues')
    .query((query) => query.state === state);
const prioritize = () =>
  cli(['prioritize', '--json', '-R', 'acme/shop'], {
    env: { GITHUB_API_URL: `${ROOT}/api/v3/`, GITHUB_TOKEN: 'a-token' },
  });

/** Everything but the listing of open issues. */
function surroundings() {
  rest()
    .get('/repos/acme/shop')
    .reply(200, repository)
    .get('/repos/acme/shop/contents/.github')
    .reply(404, {});
  rest().get('/repos/acme/shop/contents/docs/specs').reply(404, {});
  rest().get('/repos/acme/shop/git/matching-refs/signalbox/ledger').reply(200, []);
  rest().get('/repos/acme/.github/contents/.github').reply(404, {});
  // The latest changes do not fit on one page, so the open issues have to be listed.
  listing('all').reply(200, [], { link: `<${ROOT}/api/v3/repositories/9/issues?page=2>; rel="next"` });
  listing('closed').reply(200, []);
}

afterEach(() => nock.cleanAll());

it.each([
  ['a 502', () => listing('open').reply(502, '<html>Unicorn</html>')],
  ['a dropped connection', () => listing('open').replyWithError('socket hang up')],
  ['a 429 with retry-after', () => listing('open').reply(429, {}, { 'retry-after': '0' })],
])('reads again after %s', async (_, fault) => {
  surroundings();
  fault();
  listing('open').reply(200, [issue(1)]);
  expect((await prioritize()).json().ready).toHaveLength(1);
});

it('gives up on a server that keeps failing', async () => {
  surroundings();
  listing('open').times(4).reply(503, { message: 'Down for maintenance' });
  expect(await prioritize()).toMatchObject({
    code: 3,
    err: expect.stringContaining('failed with 503: Down for maintenance.'),
  });
});

it('says when a spent quota comes back, and does not wait for it', async () => {
  surroundings();
  const headers = {
    'x-ratelimit-remaining': '0',
    'x-ratelimit-reset': String(Math.floor(Date.now() / 1000) + 1770),
  };
  listing('open').reply(403, { message: 'API rate limit exceeded' }, headers);
  expect(await prioritize()).toMatchObject({
    code: 3,
    err: expect.stringContaining('Try again in 30 minutes.'),
  });
});

it('treats GraphQL exhaustion, sent as 200, as a rate limit', async () => {
  surroundings();
  listing('open').reply(200, [issue(1, 'Depends on #2')]);
  nock(ROOT)
    .post('/api/graphql')
    .reply(200, { errors: [{ type: 'RATE_LIMITED', message: 'Exceeded' }] }, { 'retry-after': '600' });
  expect(await prioritize()).toMatchObject({
    code: 3,
    err: expect.stringContaining('Try again in 10 minutes.'),
  });
});

it('takes a login page for what it is', async () => {
  rest().get('/repos/acme/shop').reply(200, '<html>Sign in</html>', { 'content-type': 'text/html' });
  expect(await prioritize()).toMatchObject({
    code: 3,
    err: expect.stringContaining('is not what GitHub sends'),
  });
});

it('follows a Link header on its own origin only', async () => {
  surroundings();
  listing('open').reply(200, [issue(1)], {
    link: '<http://127.0.0.1:2/api/v3/repositories/9/issues?after=abc>; rel="next"',
  });
  rest()
    .get('/repositories/9/issues?after=abc')
    .reply(200, [issue(2)]);
  expect((await prioritize()).json().ready).toHaveLength(2);
});

it('does not take a configuration that it may not read for none', async () => {
  rest()
    .get('/repos/acme/shop')
    .reply(200, repository)
    .get('/repos/acme/shop/contents/.github')
    .reply(403, { message: 'Resource not accessible' });
  expect(await prioritize()).toMatchObject({ code: 3, err: expect.stringContaining('signalbox doctor') });
});
