import { describe, expect, it } from 'vitest';
import { team } from '../../support/team.ts';

describe.each([
  ['GraphQL', {}],
  ['REST', { graphql: false }],
])('native links over %s', (_, github) => {
  it('are read as edges', async () => {
    const { alice, task, settle, status } = await team({ github });
    const [blocker, waiter] = [task(), task()];
    await settle();
    alice.addBlocker(waiter, blocker);
    await settle();
    expect(status(waiter)).toBe('status:blocked');
    alice.removeBlocker(waiter, blocker);
    await settle();
    expect(status(waiter)).toBe('status:ready');
  });

  it('mirror what bodies declare, and only those that Signalbox made are removed', async () => {
    const { repo, alice, task, settle } = await team({ github });
    const [declared, byHand, epic] = [task(), task(), task()];
    const n = task(`Depends on #${declared} and #${byHand}\nPart of #${epic}`);
    alice.addBlocker(n, byHand);
    await settle();
    expect(repo.issue(n)).toMatchObject({ blockedBy: ['#2', '#1'], parent: '#3' });
    alice.edit(n, { body: '' });
    await settle();
    expect([repo.issue(n).blockedBy, repo.issue(n).parent]).toEqual([['#2'], undefined]);
  });

  it('are not put back after a person removes them', async () => {
    const { repo, alice, task, settle, sweep, status } = await team({ github });
    const waiter = task(`Depends on #${task()}`);
    await settle();
    alice.removeBlocker(waiter, 1);
    await settle();
    await sweep();
    expect([repo.issue(waiter).blockedBy, status(waiter)]).toEqual([[], 'status:blocked']);
  });

  it('block even when the blocker cannot be seen', async () => {
    const { github: hub, alice, task, settle, sweep, status, standing } = await team({ github });
    const secret = hub.createRepo('other/secret', { private: true, installed: false }).as('alice');
    const n = task();
    alice.addBlocker(n, `other/secret#${secret.open({ title: 'Hidden' })}`);
    await settle();
    expect(status(n)).toBe('status:blocked');
    expect(standing(n)).toContain('**Waiting on** an issue that cannot be read from here.');
    secret.close(1);
    await sweep();
    expect(status(n)).toBe('status:ready');
  });
});

it('moves a child to the parent that its body now names', async () => {
  const { repo, alice, task, settle, standing } = await team();
  const [first, second, child] = [task(), task(), task('Part of #1')];
  await settle();
  alice.edit(child, { body: 'Part of #2' });
  await settle();
  expect([repo.issue(child).parent, standing(first)]).toEqual(['#2', '']);
  expect(standing(second)).toContain('0 of 1 done');
});

it('makes no link when mirroring is off', async () => {
  const { repo, task, settle, status } = await team({ config: 'relationships:\n  mirror: false' });
  const waiter = task(`Depends on #${task()}`);
  await settle();
  expect([repo.issue(waiter).blockedBy, status(waiter)]).toEqual([[], 'status:blocked']);
});

it('does not keep asking for links that GitHub would refuse', async () => {
  const { github, repo, alice, task, settle, sweep } = await team({ github: { limits: false } });
  for (let n = 1; n <= 55; n++) task();
  const many = task('Depends on #1-#30 and #31-#55');
  task(`Depends on #${alice.openPull({ title: 'Pull' })}`);
  task('Depends on #60');
  task('Depends on #59');
  await settle();
  expect(repo.issue(many).blockedBy).toHaveLength(50);
  github.clearRequests();
  await sweep();
  expect(github.writes()).toEqual([]);
});
