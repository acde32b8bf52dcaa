import { describe, expect, it } from 'vitest';
import { DOORS, keptBy, WORKFLOW } from '../../support/doors.ts';

const BOT = 'sorter[bot]';
const RIVALS = [...DOORS.map((door) => [door, BOT]), [WORKFLOW, WORKFLOW], ['the App', WORKFLOW]];

describe.each(RIVALS)('kept by %s, against %s', (door, login) => {
  it.each([
    ['priority:medium', 'priority:high'],
    ['effort:small', 'effort:large'],
    ['status:ready', 'status:needs-investigation'],
  ])("keeps a maintainer's %s, and removes %s once", async (chosen, theirs) => {
    const { repo, task, pass, labels, posts } = await keptBy(door);
    const n = task();
    await pass();
    const rounds: string[][] = [];
    for (let round = 0; round < 3; round++) {
      repo.as(login).label(n, theirs);
      await pass();
      rounds.push([chosen, theirs, 'needs-triage'].filter((label) => labels(n).includes(label)));
    }
    expect(rounds).toEqual([[chosen], [chosen, theirs], [chosen, theirs]]);
    expect(posts(n)).toEqual([
      `\`${login}\` put \`${theirs}\` back after Signalbox had removed it, so it stays. If it is wrong, change that bot's rule and remove the label.`,
    ]);
  });

  it('lets a maintainer overrule the bot, and does not start again at the next choice', async () => {
    const { repo, tom, alice, pass, labels } = await keptBy(door);
    const n = alice.open({ title: 'Bare' });
    const priorities = async (by: string, label: string) => {
      repo.as(by).label(n, label);
      await pass();
      return labels(n).filter((each) => each.startsWith('priority'));
    };
    await priorities(login, 'priority:high');
    expect(await priorities(tom.login, 'priority:low')).toEqual(['priority:low']);
    expect(await priorities(login, 'priority:high')).toEqual(['priority:high', 'priority:low']);
    expect(await priorities(tom.login, 'priority:medium')).toEqual(['priority:high', 'priority:medium']);
  });

  it('stops over the triage label, whichever way the bot wants it', async () => {
    const { repo, alice, pass, labels, posts } = await keptBy(door);
    const [bare, done] = [alice.open({ title: 'Bare' }), alice.open({ title: 'Soon labelled' })];
    await pass();
    repo.as(login).unlabel(bare, 'needs-triage');
    alice.label(done, 'component:api', 'priority:low', 'effort:small', 'status:ready');
    await pass();
    expect([labels(bare), labels(done).includes('needs-triage')]).toEqual([[], false]);
    repo.as(login).label(done, 'needs-triage');
    await pass();
    alice.label(done, 'component:backend');
    await pass();
    expect(labels(done)).toContain('needs-triage');
    expect(posts(done)).toEqual([expect.stringContaining('put `needs-triage` back')]);
  });

  it('stops over the status of a waiting issue', async () => {
    const { repo, task, pass, labels } = await keptBy(door);
    const [, added, removed] = [task(), task('Depends on #1'), task('Depends on #1')];
    await pass();
    repo.as(login).unlabel(removed, 'status:blocked');
    for (let round = 0; round < 2; round++) {
      repo.as(login).label(added, 'status:in-progress');
      await pass();
    }
    expect(labels(added)).toContain('status:in-progress');
    expect(labels(removed)).not.toContain('status:blocked');
  });
});

it('lets a bot change its own mind, and a listed one change a value once', async () => {
  const { repo, alice, task, pass, labels } = await keptBy('the App', { config: 'trust:\n  bots: [agent]' });
  const [own, listed] = [alice.open({ title: 'Bare' }), task()];
  await pass();
  const priorities = async (n: number, by: string, value: string) => {
    repo.as(by).label(n, `priority:${value}`);
    await pass();
    return labels(n)
      .flatMap((label) => label.split('priority:')[1] ?? [])
      .join();
  };
  for (const value of ['low', 'high', 'low', 'high']) expect(await priorities(own, BOT, value)).toBe(value);
  expect(await priorities(listed, 'agent[bot]', 'high')).toBe('high');
  expect(await priorities(listed, 'alice', 'low')).toBe('low');
  expect(await priorities(listed, 'agent[bot]', 'high')).toBe('high,low');
});

it("defends a command and the team's form answer as a maintainer's choice", async () => {
  const { repo, alice, pass, labels } = await keptBy('the App');
  const issues = [alice.open({ title: 'Form', body: '### Priority\n\nLow' }), alice.open({ title: 'Asked' })];
  alice.comment(2, '/priority low');
  await pass();
  for (const n of issues) repo.as(BOT).label(n, 'priority:high');
  await pass();
  expect(issues.map(labels)).toEqual(Array(2).fill(['needs-triage', 'priority:low']));
});

it('takes its comment back when the bot has given up', async () => {
  const { repo, alice, task, pass, posts } = await keptBy('the App');
  const n = task();
  for (let round = 0; round < 2; round++) {
    await pass();
    repo.as(BOT).label(n, 'priority:high');
  }
  await pass();
  expect(posts(n)).toHaveLength(1);
  alice.unlabel(n, 'priority:high');
  await pass();
  expect(posts(n)).toEqual([]);
});
