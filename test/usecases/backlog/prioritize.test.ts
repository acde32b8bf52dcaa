import { describe, expect, it } from 'vitest';
import { cli, fromRows, ranked, tempDir } from '../../support/cli.ts';

const done = { state: 'CLOSED', stateReason: 'COMPLETED' };
const dropped = { state: 'CLOSED', stateReason: 'NOT_PLANNED' };

describe('ready', () => {
  it('needs every blocker done', async () => {
    const { order, waits, problems } = await ranked([
      { number: 1, ...done },
      { number: 2, ...dropped },
      { number: 3, state: 'MERGED' },
      { number: 4, state: 'CLOSED', url: 'https://github.com/acme/shop/pull/4' },
      { number: 5, state: 'CLOSED' },
      { number: 10, body: 'Depends on #1, #3 and #5' },
      { number: 11, body: 'Depends on #1 and #2' },
      { number: 12, body: 'Depends on #4' },
      { number: 13, body: 'Depends on Other/Repo#1' },
    ]);
    expect([order, waits]).toEqual([[10], { 11: ['#2'], 12: ['#4'], 13: ['other/repo#1'] }]);
    expect(problems(11)).toContain('stuck_blocker');
  });

  it('hands over from a duplicate or a superseded blocker, through several steps', async () => {
    const { waits } = await ranked([
      { number: 1, state: 'CLOSED', stateReason: 'DUPLICATE', comments: [{ body: 'Duplicate of #2' }] },
      { number: 2, ...dropped },
      { number: 3, body: 'Supersedes #2' },
      { number: 4, body: 'Depends on #1' },
      { number: 5, state: 'CLOSED', stateReason: 'DUPLICATE' },
      { number: 6, body: 'Depends on #5' },
    ]);
    expect(waits).toEqual({ 4: ['#3'], 6: ['#5'] });
  });

  it("inherits an ancestor's blockers, except those inside its subtree", async () => {
    const { order, waits } = await ranked([
      { number: 1 },
      { number: 2, body: 'Depends on #1' },
      { number: 3, body: 'Part of #2' },
      { number: 4, body: 'Part of #3' },
      { number: 5, body: 'Depends on #6' },
      { number: 6, body: 'Part of #5' },
      { number: 7, body: 'Part of #5\nDepends on #5' },
    ]);
    expect(order.toSorted()).toEqual([1, 6, 7]);
    expect(waits).toEqual({ 2: ['#1'], 3: ['#1'], 4: ['#1'], 5: ['#6'] });
  });

  it('leaves out parents, and reports one whose children are done', async () => {
    const { order, problems } = await ranked([{ number: 1 }, { number: 2, body: 'Part of #1', ...done }]);
    expect([order, problems(1)[0]]).toEqual([[], 'ready_to_close']);
  });

  it('leaves out what is taken or on hold, and keeps what is unlabelled or to be investigated', async () => {
    const rows = [
      { number: 1, assignees: [{ login: 'alice' }] },
      { number: 2, labels: ['status: in_progress'] },
      { number: 3, labels: ['Status/Ready-Review'] },
      { number: 4, labels: ['status:blocked'] },
      // An export cannot show whether the label stood for #9 or for a reason of somebody's own.
      { number: 5, labels: ['status:blocked'], body: 'Depends on #9' },
      { number: 6, labels: ['status:needs-investigation'] },
      { number: 7 },
      { number: 9, ...done },
    ];
    const { order, problems } = await ranked(rows);
    expect(order).toEqual([6, 7]);
    expect([4, 5, 6, 7].map(problems)).toEqual([['on_hold'], ['stale_blocked'], [], []]);
    const withGaps = await ranked(rows, '--list-gaps');
    expect([6, 7].map((n) => withGaps.problems(n)[0])).toEqual(['needs_investigation', 'missing_label']);
  });

  it('lists a cycle and ranks none of it', async () => {
    const { order, cycles } = await ranked([
      { number: 1, body: 'Depends on #2' },
      { number: 2, body: 'Depends on #3' },
      { number: 3 },
      { number: 4, body: 'Depends on #1\nBlocks #3' },
      { number: 5 },
    ]);
    expect([order, cycles]).toEqual([[5], [['#1', '#2', '#3', '#4']]]);
  });
});

describe('rank', () => {
  it('goes by inherited priority, effort, work unblocked and age', async () => {
    const { order, ready, high_leverage, blocked } = await ranked([
      { number: 1, labels: ['priority:high', 'effort:large'] },
      { number: 2, labels: ['priority:high', 'effort:small'] },
      { number: 3, labels: ['priority:high', 'effort:small'] },
      { number: 4, labels: ['priority:high', 'effort:small'] },
      { number: 5, labels: ['priority:low'], body: 'Depends on #4' },
      { number: 6, labels: ['priority:low', 'effort:large'] },
      { number: 7, labels: ['priority:low'], body: 'Depends on #6' },
      { number: 8, labels: ['P0'], body: 'Depends on #7' },
      { number: 9, labels: ['P0'], body: 'Depends on #1', ...done },
    ]);
    expect(order).toEqual([6, 4, 2, 3, 1]);
    expect(ready[0]).toMatchObject({
      title: 'Issue 6',
      priority: 'low',
      effort: 'large',
      rationale: 'critical through #8, large effort, unblocks 2',
    });
    expect(high_leverage).toMatchObject([
      { number: 6, blocks_count: 2 },
      { number: 4, blocks_count: 1 },
    ]);
    expect(blocked[0]).toMatchObject({ number: 7, root_blockers: ['#6'] });
  });

  it.each([
    ['Priority: High', 'high'],
    ['priority::critical', 'critical'],
    ['prio/low', 'low'],
    ['PRIORITY-HIGH', 'high'],
    ['priority.low', 'low'],
    ['🔥 priority: critical 🔥', 'critical'],
    [':fire: P0', 'critical'],
    ['p1', 'high'],
    ['P4', 'low'],
    ['priority: P3', 'low'],
    ['high priority', 'high'],
    ['priority:urgent', 'critical'],
    ['high', 'high'],
  ])('reads the label %s as %s', async (label, priority) => {
    expect((await ranked([{ number: 1, labels: [label] }])).ready[0].priority).toBe(priority);
  });

  it('uses the configuration of the checkout', async () => {
    const cwd = tempDir({
      '.github/signalbox.yml': 'labels:\n  categories:\n    priority:\n      values: [now, soon, never]',
    });
    const rows = [
      { number: 1, labels: ['priority:never'] },
      { number: 2 },
      { number: 3, labels: ['priority:now'] },
    ];
    const { ready } = (await fromRows(rows, ['prioritize', '--json'], { cwd })).json();
    expect(ready.map(({ priority }) => priority)).toEqual(['now', 'soon', 'never']);
  });
});

describe('the command', () => {
  const rows = [
    {
      number: 1,
      title: 'Add an index for the search of products and their variants',
      labels: ['area/database', 'P3', 'size/S', 'status:ready'],
    },
    {
      number: 2,
      title: '検索 🔎',
      labels: ['area/api', 'P0', 'size/M', 'status:blocked'],
      body: 'Depends on #1',
    },
    { number: 30, title: '検索 🔎', labels: ['area/api', 'P2'] },
  ];

  it('prints the lists as tables', async () => {
    const { code, out, err } = await fromRows(rows, ['prioritize']);
    expect([code, err]).toEqual([0, '']);
    expect(out).toMatchInlineSnapshot(`
      "Ready (2)
         #1  Add an index for the search of products and their variants  critical through #2, small effort, unblocks 1
        #30  検索 🔎                                                     medium priority, medium effort (assumed)

      High leverage (1)
        #1  Add an index for the search of products and their variants  unblocks 1 issue

      Blocked (1)
        #2  検索 🔎  waits on #1

      Labels are missing on 1 issue: effort on 1, status on 1.
      "
    `);
  });

  it('uses colour and fits the width on a terminal only', async () => {
    expect((await fromRows(rows, ['prioritize'], { columns: 80 })).out).toContain('\u001b[32mReady (2)');
    const { out } = await fromRows(rows, ['prioritize'], { columns: 90, env: { NO_COLOR: '1' } });
    expect(out).not.toContain('\u001b');
    expect(out).toContain('…');
  });

  it('narrows by limit and component', async () => {
    expect((await ranked(rows, '--limit', '1')).order).toEqual([1]);
    expect((await ranked(rows, '--component', 'API')).order).toEqual([30]);
    expect(await fromRows(rows, ['prioritize', '--component', 'databse'])).toMatchObject({
      code: 2,
      err: expect.stringContaining('Did you mean `database`?'),
    });
  });

  it('exits with 1 when nothing is ready, and names the two ways past a missing reference', async () => {
    const waiting = [{ number: 1, body: 'Depends on #7' }];
    const { code, err } = await fromRows(waiting, ['prioritize']);
    expect(code).toBe(1);
    expect(err).toMatch(/#7.*--state all.*--assume-closed/);
    expect((await ranked(waiting, '--assume-closed')).order).toEqual([1]);
  });

  it.each([
    [['--limit', '0']],
    [['--limit', 'many']],
    [['--repo', 'shop']],
    [['--repo', 'acme/..']],
    [['--frm']],
    [['extra']],
  ])('exits with 2 on %s', async (args) => {
    const { code, err, json } = await fromRows(rows, ['prioritize', '--json', ...args]);
    expect([code, json().error.exit_code]).toEqual([2, 2]);
    expect(err).toContain('error:');
  });

  it('has help that names every command and the exit codes', async () => {
    const { code, out } = await cli(['--help']);
    expect(code).toBe(0);
    for (const word of [
      'prioritize',
      'graph',
      'spec',
      'verify',
      'check',
      'sweep',
      'init',
      'doctor',
      'serve',
      'Exit codes',
    ])
      expect(out).toContain(word);
  });
});

describe('10,000 issues', () => {
  const chain = (words: string, first = '') =>
    Array.from({ length: 10_000 }, (_, index) => ({
      number: index + 1,
      body: index === 0 ? first : `${words} #${index}`,
    }));

  it('as one chain', async () => {
    const { ready, blocked } = await ranked(chain('Depends on'));
    expect(ready).toMatchObject([{ number: 1, blocks_count: 9999 }]);
    expect(blocked.at(-1).root_blockers).toEqual(['#1']);
  });

  it('as one cycle', async () => {
    expect(
      (await ranked(chain('Depends on', 'Depends on #10000'))).cycles.map((cycle) => cycle.length),
    ).toEqual([10_000]);
  });

  it('as one line of parents', async () => {
    expect((await ranked(chain('Part of'))).order).toEqual([10_000]);
  });
});
