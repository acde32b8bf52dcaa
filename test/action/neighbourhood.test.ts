import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it, onTestFinished } from 'vitest';
import { connect } from '../../src/adapters/github/client/connect.ts';
import { openForEvent } from '../../src/adapters/github/cold-start.ts';
import { triggerOf } from '../../src/adapters/github/events.ts';
import { loadConfig } from '../../src/usecases/config/load-config.ts';
import { reconcile } from '../../src/usecases/reconcile/reconcile.ts';
import { Executor } from '../../src/usecases/reconcile/write/executor.ts';
import { startGitHub } from '../fake-github/index.ts';
import { runAction } from '../support/action.ts';
import { tempDir } from '../support/cli.ts';
import { fillBacklog } from '../support/large.ts';
import { make, stateOf, story } from '../support/story.ts';
import { project, WELL_LABELLED } from '../support/team.ts';
import { expectRulesHold, factsOf } from '../usecases/reconcile/story-oracle.ts';

it('decides the same from the issues around an event as from the whole backlog', async () => {
  const github = await startGitHub({ conformance: false, limits: false });
  onTestFinished(() => github.close());
  const token = github.tokenFor('github-actions[bot]');
  let repositories = 0;
  let narrowed = 0;
  const applied = new Set<string>();

  const play = async (steps, listUpTo: number, mirror: boolean) => {
    const files = { '.github/signalbox.yml': `relationships: { mirror: ${mirror} }` };
    const repo = github.createRepo(`acme/shop-${++repositories}`, { roles: { alice: 'admin' }, files });
    const labelled = new Set<string>();
    const states = [];
    // GitHub records a mention only of an issue that exists.
    for (let made = 0; made < 7; made++) repo.as('alice').open({ title: 'Task', labels: WELL_LABELLED });
    for (const step of steps) {
      github.webhooks.take();
      make(repo, step, labelled);
      github.clock.advance(10_000);
      for (const { name, payload } of github.webhooks.take()) {
        const cause = triggerOf(name, payload);
        if (!cause) continue;
        const client = connect({ token, apiUrl: github.url });
        const tracker = await openForEvent(client, repo.fullName, {
          isInstallationToken: true,
          isScheduled: false,
          listUpTo,
        });
        await reconcile(tracker, await loadConfig(tracker), cause, new Executor(tracker));
        if (tracker.neighbours) narrowed++;
      }
      github.clock.advance(10_000);
      states.push(stateOf(repo));
    }
    const facts = { ...factsOf(steps, 8), old: [1, 2, 3, 4, 5, 6, 7], mirrors: mirror };
    for (const rule of expectRulesHold(repo, facts)) applied.add(rule);
    return states;
  };

  await fc.assert(
    fc.asyncProperty(story, fc.boolean(), async (parts, mirror) => {
      expect(await play(parts.flat(), 0, mirror)).toEqual(await play(parts.flat(), Infinity, mirror));
    }),
    {
      seed: Number(process.env.SEED ?? 6),
      numRuns: Number(process.env.RUNS ?? 6),
      unbiased: true,
      endOnFailure: true,
    },
  );
  expect(narrowed).toBeGreaterThan(30);
  expect([...applied]).toEqual(
    expect.arrayContaining(['blocked', 'linked', 'parent', 'superseded', 'triage']),
  );
}, 900_000);

it('spends few requests on one event in a large backlog, and reads it all for what needs that', async () => {
  const { github, repo, alice, task, later, status, posts, standing } = await project({
    repo: { installed: true },
    config: '',
  });
  fillBacklog(repo, 320);
  const run = async (env = {}) => {
    const { name, payload } = github.webhooks
      .take()
      .findLast((each) => each.payload.sender.login === 'alice' && each.payload.action !== 'labeled');
    later();
    github.clearRequests();
    const { outputs } = await runAction(github, name, payload, env);
    later();
    return { outputs, reads: github.requests.length - github.writes().length };
  };
  later();
  const blocker = task();
  await run();
  const waiter = task(`Depends on #${blocker}`);
  await run();
  expect(status(waiter)).toBe('status:blocked');

  alice.close(blocker);
  const closed = await run();
  expect([status(waiter), closed.outputs.next]).toEqual(['status:ready', undefined]);
  expect(closed.reads).toBeLessThanOrEqual(8);

  alice.edit(waiter, { title: 'Renamed' });
  expect((await run({ INPUT_RANK: 'true' })).outputs.next).toMatch(/^\d+$/);
  alice.comment(waiter, '/prioritize');
  const { ready } = (await run()).outputs;
  expect(JSON.parse(ready).length).toBeGreaterThan(50);
  expect(posts(waiter, 'answer')[0]).toContain(`Ready (${JSON.parse(ready).length})`);

  // A cycle too long to see from one of its issues, once reported, is not taken back by a narrow look.
  const ring = Array.from({ length: 12 }, (_, index) =>
    task(`Depends on #${waiter + 1 + ((index + 1) % 12)}`),
  );
  alice.edit(ring[0], { title: 'In a ring' });
  await run({ INPUT_RANK: 'true' });
  alice.edit(ring[5], { title: 'Still in a ring' });
  await run();
  expect(standing(ring[5])).toContain('Dependency cycle');
});

it('draws the whole of a large backlog in the HTML report of an event', async () => {
  const { github, repo, task, later } = await project({ repo: { installed: true }, config: '' });
  fillBacklog(repo, 320);
  task();
  const { name, payload } = github.webhooks.take().findLast((each) => each.payload.action === 'opened');
  later();
  const page = join(tempDir(), 'report.html');
  await runAction(github, name, payload, { 'INPUT_HTML-REPORT': page });
  const open = repo.issues().filter((n) => repo.issue(n).state === 'open');
  expect(readFileSync(page, 'utf8')).toContain(`<p>${open.length} open issues`);
});
