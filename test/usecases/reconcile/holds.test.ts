import { describe, expect, it } from 'vitest';
import { DOORS, keptBy } from '../../support/doors.ts';
import { project, team, WELL_LABELLED } from '../../support/team.ts';

const BLOCKED = 'status:blocked';
const FILED_BLOCKED = [...WELL_LABELLED.slice(0, 3), BLOCKED];
const STILL_HELD =
  '**Still on hold:** #1 is done. This issue was marked by hand, so its label stays until somebody removes it.';

describe.each(DOORS)('kept by %s', (door) => {
  it('leaves a hold from before, during or after a dependency, and says so once', async () => {
    const { alice, tom, task, pass, status, posts, ready } = await keptBy(door);
    const [blocker, filed, before] = [task(), task('', FILED_BLOCKED), task()];
    const [during, commanded, after, plain] = [1, 2, 3, 4].map(() => task('Depends on #1'));
    await pass();
    alice.label(before, BLOCKED);
    alice.unlabel(during, BLOCKED);
    tom.comment(commanded, '/status blocked');
    await pass();
    for (const n of [filed, before]) alice.edit(n, { body: 'Depends on #1' });
    alice.label(during, BLOCKED);
    await pass();
    alice.close(blocker);
    expect(await ready()).toEqual([after, plain]);
    await pass();
    alice.label(after, BLOCKED);
    await pass();

    const held = [filed, before, during, commanded];
    expect([...held, after].map(status)).toEqual(Array(5).fill(BLOCKED));
    expect(held.map((n) => posts(n, 'released'))).toEqual(Array(4).fill([STILL_HELD]));
    expect(await ready()).toEqual([plain]);
  });

  it('lifts a label that the issue was opened with, beside its dependency', async () => {
    const { alice, task, pass, status, ready } = await keptBy(door);
    const [blocker, done] = [task(), task()];
    alice.close(done);
    await pass();
    const [mirror, hold] = [task('Depends on #1', FILED_BLOCKED), task('Depends on #2', FILED_BLOCKED)];
    await pass();
    alice.close(blocker);
    expect(await ready()).toEqual([mirror]);
    await pass();
    expect([status(mirror), status(hold)]).toEqual(['status:ready', BLOCKED]);
  });

  it('leaves holds from before the installation as they are', async () => {
    const { alice, pass, labels, posts, ready } = await keptBy(door, {
      before({ task, alice: author, later }) {
        const [, done] = [task(), task()];
        const held = [task('Depends on #1', []), task('Depends on #2', []), task('', [])];
        later();
        for (const n of held) author.label(n, BLOCKED);
        later();
        author.label(5, 'status:in-progress');
        author.close(done);
      },
    });
    expect([3, 4, 5].flatMap((n) => posts(n))).toEqual([]);
    alice.close(1);
    await pass();
    expect([3, 4, 5].map(labels)).toEqual([[BLOCKED], [BLOCKED], [BLOCKED, 'status:in-progress']]);
    expect([posts(3), await ready()]).toEqual([[STILL_HELD], []]);
  });

  it('keeps a hold when the dependency is edited away, and lets a person end it', async () => {
    const { alice, tom, task, pass, status } = await keptBy(door);
    const [, n] = [task(), task()];
    await pass();
    tom.label(n, BLOCKED);
    await pass();
    for (const body of ['Depends on #1', '']) {
      alice.edit(n, { body });
      await pass();
    }
    expect(status(n)).toBe(BLOCKED);
    tom.label(n, 'status:ready');
    await pass();
    expect(status(n)).toBe('status:ready');
  });
});

it.each([true, false])('keeps a hold that was filed before its dependency (GraphQL: %s)', async (graphql) => {
  const { alice, task, pass, status, standing } = await keptBy('the App', { github: { graphql } });
  const [blocker, n] = [task(), task('Legal has to agree.', FILED_BLOCKED)];
  await pass();
  alice.edit(n, { body: 'Depends on #1' });
  await pass();
  expect(standing(n)).toBe('**Waiting on** #1. It is also on hold, until somebody removes the label.');
  alice.close(blocker);
  await pass();
  expect(status(n)).toBe(BLOCKED);
});

it("keeps a hold from the team's form, and one that a bot tries to replace", async () => {
  const { repo, alice, task, pass, status } = await keptBy('the App');
  const [blocker, form, byHand] = [
    task(),
    task('### Status\n\nBlocked', WELL_LABELLED.slice(0, 3)),
    task('', FILED_BLOCKED),
  ];
  await pass();
  alice.edit(form, { body: 'Depends on #1\n\n### Status\n\nBlocked' });
  repo.as('board[bot]').label(byHand, 'status:ready');
  await pass();
  alice.close(blocker);
  await pass();
  expect([status(form), status(byHand)]).toEqual([BLOCKED, BLOCKED]);
});

it('answers a command by whose each label is, before any pass has lifted one', async () => {
  const { github, alice, task, settle, ask } = await team();
  const [blocker, ours, held, asked] = [task(), task('Depends on #1'), task('Depends on #1'), task()];
  await settle();
  await ask(held, '/status blocked');
  alice.close(blocker);
  github.webhooks.take();
  const answer = (await ask(asked, '/prioritize')).answer ?? '';
  const ready = answer.split('####').find((part) => part.startsWith(' Ready'));
  expect([ours, held].map((n) => ready?.includes(`Task ${n}`))).toEqual([true, false]);
  expect((await ask(held, '/claim')).reactions).toEqual(['confused']);
  expect((await ask(ours, '/claim')).reactions).toEqual(['+1']);
});

it('reads no timeline for a label that can only be a hold, or whose issue still waits', async () => {
  const { github, task, run } = await project();
  task('', FILED_BLOCKED);
  task('Depends on #1', FILED_BLOCKED);
  expect(JSON.parse((await run(['prioritize', '--json'])).out).ready).toEqual([]);
  expect(github.requests.filter(({ body }) => JSON.stringify(body ?? '').includes('LabeledEvent'))).toEqual(
    [],
  );
});
