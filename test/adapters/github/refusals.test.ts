import { describe, expect, it } from 'vitest';
import { altered, asksFor } from '../../support/faults.ts';
import { project, team } from '../../support/team.ts';

describe('the API version', () => {
  it('is named in every REST request of the App and the CLI', async () => {
    const { github, task, settle, run } = await team();
    task('Depends on #1');
    await settle();
    await run(['prioritize']);
    const rest = github.requests.filter(
      ({ path }) => path !== '/graphql' && !path.endsWith('/access_tokens'),
    );
    expect([...new Set(rest.map(({ apiVersion }) => apiVersion))]).toEqual(['2022-11-28']);
  });

  it.each([400, 410])('is left to the server once that refuses it with %i', async (status) => {
    const { github, task, run } = await project();
    task();
    const errors =
      'The version you specified in the "X-GitHub-API-Version" request header is not a supported version.';
    github.failBy(({ apiVersion }) =>
      apiVersion ? { status, body: { message: 'Refused', errors } } : undefined,
    );
    expect((await run(['prioritize', '--json'])).json().ready).toHaveLength(1);
    expect(github.requests.filter(({ apiVersion }) => apiVersion)).toHaveLength(1);
  });
});

describe('a refused write', () => {
  async function sweptWith(
    route: string,
    fault: { status: number; body: object; headers?: Record<string, string> },
  ) {
    const scene = await project();
    await scene.run(['sweep']);
    scene.later();
    const waiter = scene.task(`Depends on #${scene.task()}`);
    scene.later();
    scene.github.failNext(`POST /repos/acme/shop/issues/${waiter}/${route}`, fault);
    const { code, out, err } = await scene.run(['sweep']);
    return { code, said: out + err, issue: scene.repo.issue(waiter) };
  }

  it('says which validation failed', async () => {
    const errors = [{ resource: 'Label', field: 'name', code: 'invalid' }, { message: 'Label is archived' }];
    const { said } = await sweptWith('labels', {
      status: 422,
      body: { message: 'Validation Failed', errors },
    });
    expect(said).toContain('422: Validation Failed (name: invalid; Label is archived).');
  });

  it('names the permission that GitHub asks for', async () => {
    const { said } = await sweptWith('labels', {
      status: 403,
      body: { message: 'Resource not accessible by personal access token' },
      headers: { 'x-accepted-github-permissions': 'issues=write; pull_requests=write' },
    });
    expect(said).toContain('It takes issues=write or pull_requests=write.');
  });

  it('is no failure on an issue that takes no more comments, which still gets its link', async () => {
    const body = { message: 'Commenting is disabled on issues with more than 2500 comments' };
    expect(await sweptWith('comments', { status: 403, body })).toMatchObject({
      code: 0,
      issue: { blockedBy: ['#1'] },
    });
  });
});

describe('a query that the token may not make', () => {
  it('goes to REST at once for want of a scope', async () => {
    const { github, alice, task, run } = await project();
    for (const waiter of [task(), task()]) alice.addBlocker(waiter, task());
    const body = {
      errors: [{ type: 'INSUFFICIENT_SCOPES', message: 'Your token has not been granted the scopes.' }],
    };
    github.failBy((request) => (asksFor('blockedBy(')(request) ? { status: 200, body } : undefined));
    expect((await run(['prioritize', '--json'])).json().blocked).toHaveLength(2);
    expect(github.requests.filter(asksFor('blockedBy('))).toHaveLength(1);
  });

  it('goes to REST for a pull request whose reviews are null', async () => {
    const { github, eve, alice, task, run } = await project();
    const pull = eve.openPull({ title: 'Fix', body: `Closes #${task()}`, fork: true });
    alice.review(pull);
    const withheld = altered((body) => {
      body.data.r0[`i${pull}`].reviews = null;
      body.errors = [{ type: 'FORBIDDEN', path: ['r0', `i${pull}`, 'reviews'], message: 'Not accessible' }];
    });
    github.failNext(asksFor('reviews(first'), withheld);
    expect((await run(['prioritize', '--json'])).json().ready).toEqual([]);
    expect(github.requests.some(({ path }) => path.endsWith(`/${pull}/timeline`))).toBe(true);
  });
});
