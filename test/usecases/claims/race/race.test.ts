import { expect, it, vi } from 'vitest';
import { readMarker } from '../../../../src/core/tracker/marker.ts';
import { team } from '../../../support/team.ts';
import { race } from './race.ts';
import { apiRacer, commentRacer, gitRacer } from './racers.ts';
import { ledgerHistory } from './remote.ts';

const GIVE_UP_SECONDS = 240;
const PATIENT = { timeout: (GIVE_UP_SECONDS + 60) * 1000 };

const until = (condition: () => boolean) => vi.waitUntil(condition, { timeout: 60_000, interval: 20 });

it('drains a backlog with nothing held twice, while workers die and replies are lost', PATIENT, async () => {
  const result = await race({
    seed: '1',
    processes: 6,
    issues: 18,
    kills: 4,
    lostReplyShare: 0.3,
    ttlSeconds: 6,
    giveUpSeconds: GIVE_UP_SECONDS,
  });
  expect(result).toMatchObject({ violations: [], done: 18 });
  expect(result.kills).toBeGreaterThan(0);
  expect(result.lostReplies).toBeGreaterThan(0);
});

it('notices, in the logs and in the history, when the swap is a forced push', PATIENT, async () => {
  const { violations } = await race({
    seed: '1',
    processes: 2,
    issues: 1,
    kills: 0,
    lostReplyShare: 0,
    ttlSeconds: 600,
    giveUpSeconds: GIVE_UP_SECONDS,
    async steer(track, agents) {
      track.isPaused = true;
      for (const agent of agents) track.standIn(agent).order('force');
      const holds = agents.map((agent) => track.standIn(agent).holdNextPush());
      await until(() => holds.every((hold) => hold.hasArrived()));
      for (const [index, hold] of holds.entries()) {
        hold.letThrough();
        await until(() => track.entries().filter(({ type }) => type === 'told').length > index);
      }
      track.isPaused = false;
    },
  });
  expect(violations).toEqual(
    expect.arrayContaining([
      'worker-1 and worker-2 were both told that they held #1',
      expect.stringMatching(/was accepted and then overwritten$/),
      'worker-1 was told of a claim on #1 that the ledger lacks',
    ]),
  );
});

it.each([
  { replies: 'arrive', favourites: [undefined, 'git-1', 'api-1', 'alice', undefined] },
  { replies: 'are lost', favourites: ['api-1', 'git-1', 'api-2', 'alice', undefined] },
])(
  'has one winner among git, the API and /claim when replies $replies',
  PATIENT,
  async ({ replies, favourites }) => {
    const scene = await team({
      github: { limits: false },
      repo: { roles: { alice: 'admin', 'api-1': 'write', 'api-2': 'write' } },
    });
    const racers = [
      gitRacer(scene, 'git-1'),
      gitRacer(scene, 'git-2'),
      apiRacer(scene, 'api-1'),
      apiRacer(scene, 'api-2'),
      commentRacer(scene, 'alice'),
    ];

    // The first round creates the ref, and the others move it. With no favourite, all swap at once.
    for (const [round, favourite] of favourites.entries()) {
      const number = scene.task();
      await scene.settle();
      const holds = racers.map((racer) => racer.holdAtSwap(replies === 'are lost'));
      const running = Promise.all(
        racers.map(async ({ agent, claim }) => ({ agent, ...(await claim(number)) })),
      );
      try {
        await Promise.race([running, until(() => holds.every((hold) => hold.hasArrived()))]);
        if (favourite) {
          holds[racers.findIndex(({ agent }) => agent === favourite)]?.letThrough();
          await until(() => ledgerHistory(scene.repo.gitUrl()).length > round);
        }
      } finally {
        for (const hold of holds) hold.letThrough();
      }

      const outcomes = await running;
      const winners = outcomes.filter(({ hasWon }) => hasWon).map(({ agent }) => agent);
      expect(winners).toEqual([favourite ?? expect.any(String)]);
      for (const { said } of outcomes) expect(said).toContain(winners[0]);
      const history = ledgerHistory(scene.repo.gitUrl());
      expect(history.map(({ claims }) => claims.length)).toEqual(
        [...Array(round + 1).keys()].map((each) => each + 1),
      );
      expect(history.at(-1)?.claims.at(-1)).toMatchObject({ number, agent: winners[0] });
    }
  },
);

it('leaves a waiting /claim to the App when the CLI shows its own claim on that issue', async () => {
  const { repo, alice, task, settle, run } = await team();
  const number = task();
  await settle();
  alice.comment(number, '/claim');
  expect((await run(['claim', String(number), '--agent', 'api-1'])).code).toBe(0);
  await settle();
  const answers = repo.issue(number).comments.filter(({ body }) => readMarker(body)?.kind === 'answer');
  expect(answers.map(({ author }) => author)).toEqual(['signalbox[bot]']);
});
