import { describe, expect, it } from 'vitest';
import { remoteWith } from '../../support/agents.ts';
import { fromRows, type Row, ranked, tempDir } from '../../support/cli.ts';

const row = (number: number, labels: string, body = '', rest = {}): Row => ({
  number,
  body,
  labels: labels.split(' ').filter(Boolean),
  ...rest,
});

async function planned(rows: Row[], agents: number) {
  const plan = (await fromRows(rows, ['plan', '--agents', String(agents), '--json'])).json();
  return {
    ...plan,
    times: plan.schedule.map(({ number, start, end }) => `#${number} ${start}-${end}`),
    reasons: Object.fromEntries(plan.unscheduled.map(({ number, reason }) => [number, reason])),
  };
}

const SHOP = [
  row(1, 'priority:low effort:small'),
  row(2, 'effort:medium', 'Depends on #1\nPart of #5'),
  row(3, 'priority:critical effort:large', 'Depends on #2\nPart of #5'),
  row(4, 'priority:high effort:medium'),
  row(5, 'effort:large'),
  row(6, 'status:blocked'),
  row(7, 'priority:low effort:small', '', { assignees: [{ login: 'ada' }] }),
];

it('prints the schedule, waves, epics and what is left out', async () => {
  const { out, code } = await fromRows(SHOP, ['plan', '--agents', '1']);
  expect(code).toBe(0);
  expect(out).toMatchInlineSnapshot(`
    "5 issues in 10 days with 1 agent. 2 agents would take 7.5 days; more do not help.
    Critical path, 7.5 days: #1 → #2 → #3.

    Schedule (5)
      day 0–0.5  agent 1  #7  Issue 7  with \`ada\`
      day 0.5–1  agent 1  #1  Issue 1  critical path
      day 1–3    agent 1  #2  Issue 2  critical path
      day 3–8    agent 1  #3  Issue 3  critical path
      day 8–10   agent 1  #4  Issue 4

    Waves (5)
      1.  #7
      2.  #1
      3.  #2
      4.  #3
      5.  #4

    Epics (1)
      #5  Issue 5  done in 8 days

    Not scheduled (1)
      #6  Issue 6  is on hold
    "
  `);
});

it('gives the same as JSON', async () => {
  expect((await fromRows(SHOP, ['plan', '--agents', '2', '--json'])).json()).toMatchObject({
    agents: 2,
    days: 7.5,
    useful_agents: 2,
    schedule: [
      { number: 7, agent: 1, start: 0, end: 0.5, under_way: true, holder: 'ada' },
      { number: 1, agent: 2, start: 0, end: 0.5, on_critical_path: true },
      { number: 2, agent: 1, start: 0.5, end: 2.5 },
      { number: 4, agent: 2, start: 0.5, end: 2.5, holder: null, on_critical_path: false },
      { number: 3, agent: 1, start: 2.5, end: 7.5 },
    ],
    waves: [[7, 1], [2, 4], [3]],
    critical_path: { issues: ['#1', '#2', '#3'], days: 7.5 },
    epics: [{ number: 5, end: 7.5 }],
    unscheduled: [{ number: 6, kind: 'on_hold', cause: '#6' }],
  });
});

describe('parents', () => {
  it('take no time, hold their children back, and free their dependents with their last child', async () => {
    const rows = [
      row(1, ''),
      row(2, 'effort:large', 'Depends on #1'),
      row(3, 'effort:small', 'Part of #2'),
      row(4, '', 'Part of #2'),
      row(5, '', 'Depends on #2'),
    ];
    expect(await planned(rows, 9)).toMatchObject({
      times: ['#1 0-2', '#3 2-2.5', '#4 2-4', '#5 4-6'],
      epics: [{ number: 2, end: 4 }],
      critical_path: { issues: ['#1', '#4', '#5'] },
    });
  });

  it('hold nothing up once their children are closed', async () => {
    const rows = [row(1, ''), row(2, '', 'Part of #1', { state: 'CLOSED' }), row(3, '', 'Depends on #1')];
    expect(await planned(rows, 1)).toMatchObject({ times: ['#3 0-2'], epics: [{ number: 1, end: 0 }] });
  });

  it('put work that is critical only through them after critical work and its blockers', async () => {
    const rows = [
      row(1, 'priority:critical'),
      row(2, 'effort:small', 'Part of #1'),
      row(3, 'effort:large', 'Part of #1'),
      row(4, 'priority:critical', 'Depends on #3'),
      row(5, 'priority:high effort:small'),
    ];
    expect((await ranked(rows)).ready).toMatchObject([
      { number: 3, rationale: expect.stringContaining('critical through #4') },
      { number: 2, rationale: expect.stringContaining('critical through epic #1') },
      { number: 5 },
    ]);
    expect((await planned(rows, 1)).waves.flat()).toEqual([3, 4, 2, 5]);
  });
});

describe('work in progress', () => {
  it('goes first, and queues when there is more of it than agents', async () => {
    const rows = [
      row(1, 'priority:critical'),
      row(2, 'priority:low status:in-progress'),
      row(3, 'effort:large status:ready-review'),
    ];
    expect((await planned(rows, 1)).times).toEqual(['#3 0-0.5', '#2 0.5-2.5', '#1 2.5-4.5']);
  });

  it('still waits for its blockers', async () => {
    const rows = [row(1, ''), row(2, 'status:in-progress', 'Depends on #1')];
    expect((await planned(rows, 2)).times).toEqual(['#1 0-2', '#2 2-4']);
  });

  it("keeps other work off a claim's locks", async () => {
    const { clone, issues } = remoteWith([
      row(1, 'priority:low'),
      row(2, 'priority:high', 'Files: src/a.ts'),
    ]);
    const local = clone();
    await local.as('ada', ['claim', '1', '--files', 'src/**']);
    expect((await local.run(['plan', '--json', '--from', issues])).json().schedule).toMatchObject([
      { number: 1, start: 0, holder: 'ada' },
      { number: 2, start: 2 },
    ]);
  });
});

describe('declared files', () => {
  it('keep issues apart, and the next in rank takes the free agent', async () => {
    const rows = [
      row(1, '', 'Files: src/API/'),
      row(2, '', 'Files: src/api/a.ts'),
      row(3, '', 'Files: src/b.ts'),
    ];
    expect(await planned(rows, 2)).toMatchObject({ waves: [[1, 3], [2]], days: 4, useful_agents: 2 });
  });

  it('count as their folder when there are too many globs to compare', async () => {
    const rows = Array.from({ length: 600 }, (_, index) =>
      row(index + 1, '', `Files: \`src/*/${index}.ts\``),
    );
    const { waves } = await planned([...rows, row(601, '', 'Files: docs/a.md')], 4);
    expect([waves.length, waves[0]]).toEqual([600, [1, 601]]);
  });
});

it('says why work cannot be scheduled, and what waits behind it', async () => {
  const rows = [
    row(1, '', 'Depends on #2'),
    row(2, '', 'Depends on #1'),
    row(3, '', 'Depends on #2'),
    row(4, '', 'Depends on #3\nPart of #13'),
    row(5, '', '', { state: 'CLOSED', stateReason: 'NOT_PLANNED' }),
    row(6, '', 'Depends on #5'),
    row(7, '', 'Depends on #99'),
    row(8, '', '', { url: 'https://github.com/acme/shop/pull/8' }),
    row(9, '', 'Depends on #8', { url: 'https://github.com/acme/shop/issues/9' }),
    row(10, '', '', { url: 'https://github.com/acme/lib/issues/10' }),
    row(11, '', 'Depends on acme/lib#10'),
    row(12, 'status:blocked'),
    row(13, ''),
  ];
  const { reasons, epics } = await planned(rows, 2);
  expect(reasons).toEqual({
    1: 'is in a cycle with #2',
    2: 'is in a cycle with #1',
    3: 'waits on #2, which is in a cycle with #1',
    4: 'waits on #3, and through it on #2, which is in a cycle with #1',
    6: 'waits on #5 (not planned)',
    7: 'waits on #99 (not in the file)',
    9: 'waits on #8 (an open pull request)',
    11: 'waits on acme/lib#10 (in another repository)',
    12: 'is on hold',
  });
  expect(epics).toMatchObject([{ number: 13, end: null }]);
  expect(await fromRows(rows, ['plan'])).toMatchObject({
    code: 1,
    out: expect.stringContaining('Nothing can be scheduled'),
    err: expect.stringContaining('--assume-closed'),
  });
});

it('takes the number of agents from the configuration', async () => {
  const cwd = tempDir({ 'team.yml': 'report: { agents: 3 }' });
  const { json } = await fromRows(SHOP, ['plan', '--json', '--config', 'team.yml'], { cwd });
  expect(json().agents).toBe(3);
});

it.each(['0', '1.5', 'many'])('refuses %s agents', async (agents) => {
  expect(await fromRows(SHOP, ['plan', '--agents', agents])).toMatchObject({
    code: 2,
    err: expect.stringContaining('Give a whole number, 1 or more.'),
  });
});

it('follows a chain of 10,000 issues', async () => {
  const rows = Array.from({ length: 10_000 }, (_, n) => row(n + 1, '', n > 0 ? `Depends on #${n}` : ''));
  expect(await planned(rows, 8)).toMatchObject({ days: 20_000, useful_agents: 1 });
});

it('gives no agent to an epic without children, and plans past one that names its parts as blockers', async () => {
  const plan = await planned(
    [
      row(1, 'effort:medium'),
      row(2, 'epic effort:large', 'Depends on #1'),
      row(3, 'effort:small', 'Depends on #2'),
      row(4, 'epic'),
      row(5, 'effort:small', 'Depends on #4'),
    ],
    2,
  );
  expect(plan.times).toEqual(['#1 0-2', '#3 2-2.5']);
  expect(plan.epics).toMatchObject([{ number: 2, end: 2 }]);
  expect(plan.reasons).toEqual({
    4: 'is an epic with no children yet',
    5: 'waits on #4, which is an epic with no children yet',
  });
});
