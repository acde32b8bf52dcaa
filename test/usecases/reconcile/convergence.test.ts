import fc from 'fast-check';
import { expect, it, onTestFinished } from 'vitest';
import { type Delivery, type FakeRepo, startGitHub } from '../../fake-github/index.ts';
import { startApp } from '../../support/start-app.ts';
import { make, stateOf, story } from '../../support/story.ts';
import { WELL_LABELLED } from '../../support/team.ts';
import { expectRulesHold, factsOf, RULES } from './story-oracle.ts';

it('reaches the orderly state in one sweep, whatever became of the webhooks, and then writes nothing', async () => {
  const github = await startGitHub({ conformance: false, limits: false });
  const app = await startApp(github.appEnv, { gatherMs: 0 });
  onTestFinished(async () => {
    await app.stop();
    await github.close();
  });
  const deliver = async (deliveries: Delivery[]) => {
    github.clock.advance(10_000);
    for (const delivery of deliveries) await github.webhooks.deliver(app.webhookUrl, delivery);
    await app.idle();
    github.clock.advance(10_000);
  };
  const others = () =>
    github.webhooks.take().filter(({ payload }) => payload.sender.login !== 'signalbox[bot]');
  const sweep = async (repo: FakeRepo) => {
    github.webhooks.take();
    repo.as('alice').push({});
    await deliver(github.webhooks.take());
  };
  let repositories = 0;
  const installed = async () => {
    const repo = github.createRepo(`acme/shop-${++repositories}`, { roles: { alice: 'admin' } });
    await sweep(repo);
    const first = repo.as('alice').open({ title: 'Linked by hand', labels: WELL_LABELLED });
    // A new label changes the choices that every comment lists, and only a sweep revisits them all.
    repo.as('alice').label(first, 'priority:urgent');
    repo.as('alice').unlabel(first, 'priority:urgent');
    return repo;
  };

  /** For each webhook in turn: how many copies arrive, and how many edits late. */
  const fates = fc.array(fc.tuple(fc.constantFrom(0, 0, 1, 2), fc.nat(4)), { minLength: 1, maxLength: 12 });

  const applied = new Set<string>();
  await fc.assert(
    fc.asyncProperty(story, fates, async (parts, fate) => {
      const steps = parts.flat();
      const orderly = await installed();
      const orderlyLabels = new Set<string>();
      for (const step of steps) {
        make(orderly, step, orderlyLabels);
        await deliver(others());
      }

      for (const rule of expectRulesHold(orderly, factsOf(steps, 2))) applied.add(rule);

      const chaotic = await installed();
      const chaoticLabels = new Set<string>();
      const due: Delivery[][] = [];
      let sent = 0;
      for (const [index, step] of steps.entries()) {
        make(chaotic, step, chaoticLabels);
        for (const delivery of others()) {
          const [copies, delay] = fate[sent++ % fate.length];
          for (let copy = 0; copy < copies; copy++)
            due[index + delay + copy] = [delivery, ...(due[index + delay + copy] ?? [])];
        }
        await deliver(due[index] ?? []);
      }
      await sweep(chaotic);
      expect(stateOf(chaotic)).toEqual(stateOf(orderly));

      github.clearRequests();
      await sweep(chaotic);
      await sweep(orderly);
      expect(github.writes().map(({ method, path, body: sentBody }) => [method, path, sentBody])).toEqual([]);
    }),
    {
      seed: Number(process.env.SEED ?? 20_261_221),
      numRuns: Number(process.env.RUNS ?? 30),
      unbiased: true,
      endOnFailure: true,
    },
  );
  expect(applied).toEqual(new Set(RULES));
}, 900_000);
