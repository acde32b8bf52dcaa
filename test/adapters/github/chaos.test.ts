import { expect, it, onTestFinished } from 'vitest';
import { runAction } from '../../support/action.ts';
import { endState, tell } from '../../support/chaos-story.ts';
import { chaos, manualTimeouts, retryAtOnce } from '../../support/faults.ts';
import { startApp } from '../../support/start-app.ts';
import { type Project, project } from '../../support/team.ts';
import { expectRulesHold } from '../../usecases/reconcile/story-oracle.ts';

retryAtOnce();

const FIRST_SEED = Number(process.env.SEED ?? 1);
const seeds = Array.from({ length: Number(process.env.RUNS ?? 4) }, (_, index) => FIRST_SEED + index);

type Door = (scene: Project, seed: string) => Promise<void>;

/** Tells one story twice, the second time with faults. */
async function expectSameEnd(door: Door, seed: number, timeOut?: () => void) {
  const counts: Record<string, number> = {};
  const run = async (isChaotic: boolean) => {
    const scene = await project({ github: { conformance: false, limits: false } });
    const { github, repo } = scene;
    if (isChaotic) github.failBy(chaos({ seed: `faults ${seed}`, now: github.clock.now, timeOut }, counts));
    await door(scene, `story ${seed}`);
    expect(expectRulesHold(repo)).toContain('answered');
    return endState(repo);
  };
  const clean = await run(false);
  expect(await run(true)).toEqual(clean);
  expect(clean.pinned).toHaveLength(1);
  expect(Object.keys(counts).length).toBeGreaterThan(3);
}

const app: Door = async ({ github, repo, later }, seed) => {
  const server = await startApp(github.appEnv, { gatherMs: 0, retryDelaysMs: [0, 0, 0, 0] });
  onTestFinished(() => server.stop());
  const settle = async () => {
    later();
    while (github.webhooks.pending.length > 0) {
      for (const delivery of github.webhooks.take()) {
        await github.webhooks.deliver(server.webhookUrl, delivery);
        await server.idle();
      }
    }
    later();
  };
  repo.install();
  const { installation, repositories } = github.webhooks.pending[0].payload;
  await settle();
  for (const step of tell(seed, 10)) {
    step(repo);
    await settle();
  }
  // A sweep would hide what the events left undone, so the state is compared before it as well.
  const beforeSweep = endState(repo).issues;
  expect(beforeSweep.filter(({ check }) => check)).not.toEqual([]);
  github.webhooks.enqueue('repository_dispatch', {
    action: 'sweep',
    installation,
    repository: repositories[0],
  });
  await settle();
  expect(endState(repo).issues.slice(0, -1)).toEqual(beforeSweep);
};

it.each(seeds)('leaves the App with the end state of a clean run (seed %i)', (seed) =>
  expectSameEnd(app, seed, manualTimeouts()),
);

/** Runs after every few steps. Whoever sees a run fail starts it again. */
const inRounds =
  (run: (scene: Project) => Promise<number>, stepsPerRun: number): Door =>
  async (scene, seed) => {
    const runToEnd = async () => {
      scene.later();
      for (let tries = 1; (await run(scene)) !== 0; tries++) expect(tries).toBeLessThan(3);
      scene.later();
    };
    await runToEnd();
    for (const [index, step] of tell(seed, 8).entries()) {
      step(scene.repo);
      scene.later();
      if ((index + 1) % stepsPerRun === 0) await runToEnd();
    }
  };

it.each(seeds.slice(0, Math.ceil(seeds.length / 4)))('does the same for sweep (seed %i)', (seed) => {
  const sweep = inRounds(async ({ run }) => (await run(['sweep'])).code, 4);
  const door: Door = async (scene, story) => {
    await sweep(scene, story);
    expect((await scene.run(['report', '--publish'])).code).toBe(0);
  };
  return expectSameEnd(door, seed, manualTimeouts());
});

it("does the same for the Action's bundle", () =>
  expectSameEnd(
    inRounds(async ({ github }) => (await runAction(github, 'schedule')).status, 16),
    FIRST_SEED,
  ));
