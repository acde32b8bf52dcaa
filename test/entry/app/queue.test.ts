import { expect, it, onTestFinished, vi } from 'vitest';
import { MemoryQueue } from '../../../src/adapters/queue/memory-queue.ts';
import type { PassResult } from '../../../src/adapters/queue/queue.ts';
import { type Urgency, type Work, workOn } from '../../../src/adapters/queue/work.ts';
import { localRef } from '../../../src/core/tracker/ref.ts';
import { BurstDetector } from '../../../src/entry/app/burst-detector.ts';
import { type Trigger, trigger } from '../../../src/usecases/ports/trigger.ts';

function work(installationId: number, repositoryId: number, urgency: Urgency, parts: Partial<Trigger> = {}) {
  const target = { installationId, repositoryId, repo: `o/r${repositoryId}`, isPrivate: false, seenAt: 0 };
  return workOn(target, trigger(parts), urgency);
}

/** A queue whose passes last until the test ends them. */
function heldQueue() {
  const started: Work[] = [];
  const running: ((result: PassResult) => void)[] = [];
  const queue = new MemoryQueue({
    run: (each) => {
      started.push(each);
      return new Promise((resolve) => running.push(resolve));
    },
    onNotice() {},
    onLoss() {},
  });
  const endOldest = async (rest: Partial<PassResult> = {}) => {
    running.shift()?.({ touched: trigger({}), hasWritten: false, ...rest });
    await new Promise(setImmediate);
  };
  return { queue, started, endOldest, ids: () => started.map(({ target }) => target.repositoryId) };
}

it('starts a command at once behind 10,000 sweeps and a flood of events, also where its sweep waits', async () => {
  const { queue, started } = heldQueue();
  for (let id = 0; id < 10_000; id++) await queue.add(work(id % 7, id, 'sweep', { isSweep: true }));
  for (let id = 100; id < 200; id++) await queue.add(work(id % 7, id, 'event'));
  await queue.add(work(9999 % 7, 9999, 'command', { newComments: [5] }));
  expect(started.at(-1)?.cause).toMatchObject({ isSweep: true, newComments: [5] });
  expect(await queue.depth()).toEqual({ command: 0, event: 92, sweep: 9895 });
});

it('lets installations take turns, and none hold every slot', async () => {
  const { queue, ids, endOldest } = heldQueue();
  for (const installation of [1, 2, 3])
    for (let index = 0; index < 50; index++)
      await queue.add(work(installation, installation * 100 + index, 'sweep'));
  expect(ids()).toEqual([100, 101, 200, 201]);
  for (let ended = 0; ended < 30; ended++) await endOldest();
  const turns = [1, 2, 3].map(
    (owner) =>
      ids()
        .slice(4)
        .filter((id) => Math.floor(id / 100) === owner).length,
  );
  expect(turns).toEqual([10, 10, 10]);
});

it('runs one pass at a time for a repository under any name, and names each thing once', async () => {
  const { queue, started, endOldest } = heldQueue();
  const edit = work(1, 1, 'event', { named: ['#1'], labelChanges: [{ ref: '#1', label: 'bug' }] });
  await queue.add(edit);
  await queue.add({ ...edit, target: { ...edit.target, installationId: 2, repo: 'new/name', seenAt: 1 } });
  for (let count = 0; count < 5000; count++) await queue.add(edit);
  expect(started).toHaveLength(1);
  await endOldest();
  expect(started[1]).toMatchObject({ cause: edit.cause, target: { repo: 'new/name' } });
});

it("still sweeps an owner's repositories when that work is merged with other work", async () => {
  const { queue, started, endOldest } = heldQueue();
  for (const isForOwner of [false, true, false]) await queue.add({ ...work(1, 1, 'event'), isForOwner });
  await endOldest();
  expect(started.map(({ isForOwner }) => isForOwner)).toEqual([false, true]);
});

it.each([
  ['issues', (n: number) => ({ named: [localRef(n)] })],
  [
    'text',
    (n: number) => ({ formerBodies: n < 500 ? [{ ref: localRef(n), body: 'x'.repeat(60_000) }] : [] }),
  ],
])('turns a flood of %s into a sweep that keeps what no sweep finds', async (_kind, parts) => {
  const { queue, started, endOldest } = heldQueue();
  const mergeGroups = [{ commit: 'abc1234', pull: 7 }];
  await queue.add(work(1, 1, 'event'));
  await queue.add(work(1, 1, 'event', { pulls: [7], mergeGroups }));
  for (let n = 1; n <= 20_000; n++) await queue.add(work(1, 1, 'event', parts(n)));
  await endOldest();
  expect(started[1].cause).toMatchObject({ isSweep: true, pulls: [7], mergeGroups });
  expect(JSON.stringify(started[1]).length).toBeLessThan(600_000);
});

it("drops an installation's waiting and planned work, and no other's", async () => {
  const { queue, ids, endOldest } = heldQueue();
  await queue.add(work(1, 1, 'event'));
  await endOldest({ later: { work: work(1, 1, 'event'), dueAt: Date.now() + 3_600_000 } });
  await queue.add(work(1, 2, 'event'), 3_600_000);
  await queue.add(work(2, 3, 'event'), 3_600_000);
  await queue.drop({ installationId: 1 });
  await queue.add(work(2, 3, 'command'));
  await endOldest();
  await queue.idle();
  expect(ids()).toEqual([1, 3]);
});

it('gives way to a burst of webhooks, but not for ever', async () => {
  // The clock stands still, so the burst never ends.
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => void vi.useRealTimers());
  const detector = new BurstDetector();
  const waitForLull = detector.waitForLull(200);
  const waits = () =>
    Promise.race([waitForLull().then(() => false), new Promise((resolve) => setImmediate(resolve, true))]);
  expect(await waits()).toBe(false);
  for (let count = 0; count < 10; count++) detector.noteArrival();
  expect(await waits()).toBe(true);
  await waitForLull();
  expect(await waits()).toBe(false);
});
