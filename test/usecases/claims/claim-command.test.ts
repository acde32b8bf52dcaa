import { describe, expect, it } from 'vitest';
import { cloneOf } from '../../support/agents.ts';
import { evidence, pulls } from '../../support/pulls.ts';
import { team } from '../../support/team.ts';

const MINUTE = 60_000;

async function crew(options: Parameters<typeof team>[0] = {}) {
  const scene = await team(options);
  const { github, repo } = scene;
  const local = cloneOf(repo.gitUrl());
  const env = { GITHUB_API_URL: github.url, GITHUB_TOKEN: github.tokenFor('alice') };
  const agent = (name: string, ...args: string[]) =>
    local.run([...args, '--agent', name, '-R', 'acme/shop'], { env });
  const holders = async () =>
    (await scene.run(['status', '--json']))
      .json()
      .claims.map(({ number, agent: name }) => `${number} ${name}`);
  return { ...scene, ...pulls(scene), agent, holders };
}

it('mirrors /claim and /release in label and comment, and git sees them', async () => {
  const { task, ask, agent, status, standing, sweep, run } = await crew();
  const [n, other] = [task(), task()];
  expect((await ask(n, '/claim as ada for 2h src/**/__tests__/*.ts `docs/**`', 'tom')).answer).toBe(
    'Claimed by `ada` for 2h. A push to its branch renews that.',
  );
  await sweep();
  expect([status(n), standing(n)]).toEqual([
    'status:in-progress',
    '**Claimed** by `ada`, with locks on `src/**/__tests__/*.ts` and `docs/**`.',
  ]);
  expect((await agent('bo', 'claim', String(other), '--files', 'docs/a.md')).err).toContain('by `ada`');
  expect((await ask(n, '/claim', 'tom')).answer).toContain('is held by `ada`');
  expect((await run(['prioritize', '--json'])).json().ready).toMatchObject([{ number: other }]);

  await ask(n, '/release as ada');
  await sweep();
  expect([status(n), standing(n)]).toEqual(['status:ready', '']);
});

it('shows a claim made through git, which the App then agrees with', async () => {
  const { github, task, settle, sweep, ask, agent, status, standing } = await crew();
  const n = task();
  await settle();
  expect(await agent('ada', 'claim')).toMatchObject({ code: 0, err: '' });
  github.clearRequests();
  await settle();
  await sweep();
  expect([status(n), standing(n), github.writes()]).toEqual([
    'status:in-progress',
    '**Claimed** by `ada`.',
    [],
  ]);
  expect((await ask(n, '/why')).answer).toBe('**#1 is taken.** It is claimed by `ada`.');
  await agent('ada', 'release', '1');
  await settle();
  await sweep();
  expect([status(n), standing(n)]).toEqual(['status:ready', '']);
});

it('refuses a stranger, a blocked issue and words that it does not know', async () => {
  const { task, ask, holders } = await crew();
  const [n, blocked] = [task(), task('Depends on #1')];
  expect((await ask(n, '/claim', 'eve')).answer).toContain('triage rights');
  expect((await ask(blocked, '/claim')).answer?.replaceAll('\u2060', '')).toContain('It waits on #1.');
  expect((await ask(n, '/claim tomorrow')).answer).toContain('Write it like');
  expect(await holders()).toEqual([]);
});

it('renews on a push, and gives the issue back at the end, branch and draft notwithstanding', async () => {
  const { github, alice, task, ask, settle, sweep, status, holders, propose } = await crew();
  const n = task();
  await ask(n, '/claim for 30m');
  github.clock.advance(20 * MINUTE);
  propose({ 'a.ts': '1' }, { draft: true });
  await settle();
  github.clock.advance(20 * MINUTE);
  await sweep();
  expect([status(n), await holders()]).toEqual(['status:in-progress', ['1 alice']]);

  github.clock.advance(20 * MINUTE);
  await sweep();
  await sweep();
  expect([status(n), await holders()]).toEqual(['status:ready', []]);
  expect((await ask(n, '/claim', 'tom')).reactions).toEqual(['+1']);
  alice.close(n);
  await settle();
  expect(await holders()).toEqual([]);
});

it('notices by itself when a lease ends', async () => {
  const { github, alice, task, settle, deliver, status } = await crew();
  const n = task();
  await settle();
  alice.comment(n, '/claim for 3s');
  await deliver(github.webhooks.take());
  expect(status(n)).toBe('status:in-progress');
  await expect.poll(() => status(n), { timeout: 60_000 }).toBe('status:ready');
});

it('says why it cannot claim without contents: write, and does all the rest', async () => {
  const { github, task, ask, agent, settle, sweep, status, standing } = await crew({
    github: { appPermissions: { contents: 'read' } },
  });
  const n = task();
  expect((await ask(n, '/claim')).answer).toContain('`contents: write`');
  // A refusal is no lost race, so it is not tried again.
  expect(github.writes().filter((write) => write.status === 403)).toHaveLength(1);
  await agent('ada', 'claim', '1');
  const waiter = task('Depends on #1');
  await settle();
  await sweep();
  expect([standing(n), status(waiter)]).toEqual(['**Claimed** by `ada`.', 'status:blocked']);
});

describe('without GraphQL', () => {
  it('does not trust a server that overwrites refs', async () => {
    const { task, ask, agent, holders } = await crew({ github: { graphql: false } });
    const [, second] = [task(), task()];
    await agent('ada', 'claim', '1');
    expect((await ask(second, '/claim')).reactions).toEqual(['confused']);
    expect(await holders()).toEqual(['1 ada']);
  });

  it('uses one that shows it refuses to', async () => {
    const { task, ask, holders } = await crew({ github: { graphql: false, fastForwardEverywhere: true } });
    for (const n of [task(), task()]) await ask(n, '/claim');
    expect(await holders()).toEqual(['1 alice', '2 alice']);
  });
});

describe('overlap', () => {
  const body = (n: number) => `Closes #${n}\n\n${evidence()}`;

  it('fails on a file that another claim holds, until that is released', async () => {
    const { task, ask, settle, propose, check, results } = await crew();
    await ask(task(), '/claim src/**');
    await ask(task(), '/claim as bo lib/**');
    const n = propose({ 'src/a.ts': '1', 'lib/b.ts': '1' }, { body: body(1) });
    await settle();
    expect([results(n).overlap, check(n)?.summary]).toEqual([
      'failed',
      expect.stringContaining('`bo` holds `lib/b.ts` for #2.'),
    ]);
    await ask(2, '/release as bo');
    expect(check(n)?.conclusion).toBe('success');
  });

  it('warns of a shared file, and fails the later of two migrations with one number', async () => {
    const { alice, task, settle, propose, results, check } = await crew();
    for (let index = 0; index < 3; index++) task();
    alice.push({ 'db/migrations/006_old.sql': '1' });
    const first = propose(
      {
        'a.ts': '1',
        'yarn.lock': '1',
        'db/migrations/007_a.up.sql': '1',
        'db/migrations/007_a.down.sql': '1',
      },
      { branch: 'a', body: body(1) },
    );
    await settle();
    const second = propose(
      { 'yarn.lock': '2', 'db/migrations/0007_b.sql': '2' },
      { branch: 'b', body: body(2) },
    );
    const third = propose({ 'a.ts': '3', 'db/migrations/006_late.sql': '3' }, { branch: 'c', body: body(3) });
    await settle();
    expect([first, second, third].map((n) => results(n).overlap)).toEqual(['warning', 'failed', 'failed']);
    expect(check(first)?.summary).not.toContain('yarn.lock');
    alice.close(first);
    await settle();
    expect(results(second).overlap).toBe('passed');
  });
});
