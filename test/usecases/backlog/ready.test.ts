import { describe, expect, it } from 'vitest';
import { cli, fromRows, ghExport, ranked } from '../../support/cli.ts';
import { team } from '../../support/team.ts';

const reasons = ({ left_out }) => Object.fromEntries(left_out.map(({ number, reason }) => [number, reason]));

describe('what cannot be started', () => {
  it.each([
    ['epic', { labels: ['type: epic'] }],
    ['epic', { issueType: { name: 'Epic' } }],
    ['epic', { title: 'Epic: Checkout' }],
    ['epic', { title: '[Billing] EPIC 4 — Invoices' }],
    ['epic', { title: 'Invoices - EPIC' }],
    ['epic', { title: 'Tracking issue for the new parser' }],
    ['epic', { title: '2027 roadmap' }],
    ['epic', { title: 'v2 release tracker' }],
    ['epic', { title: 'Umbrella for the move to ESM' }],
    ['question', { labels: ['question'] }],
    ['question', { title: '[Question] Proxy settings' }],
    ['question', { title: 'How do I set a proxy?' }],
    ['question', { title: 'Label position: left or centre?' }],
    ['notice', { title: '📌 Before you report a problem' }],
    ['notice', { labels: ['announcement'] }],
    ['question', { title: 'How to undo an import' }],
    ['dropped', { labels: ['duplicate', 'P0'] }],
    ['done', { labels: ['status:completed', 'status:ready'] }],
    ['deferred', { labels: ['icebox'] }],
    ['waiting', { labels: ['needs more info'] }],
    ['on_hold', { labels: ['blocked: upstream'] }],
    ['taken', { title: '[WIP] New parser' }],
    ['dashboard', { title: 'Dependency Dashboard' }],
    ['dashboard', { title: 'Weekly status report', author: { login: 'app/reporter', is_bot: true } }],
  ])('is left out as %s: %j', async (reason, fields) => {
    const rows = [{ number: 1, ...fields }, { number: 2 }];
    const result = await ranked(rows);
    expect([result.order, reasons(result)]).toEqual([[2], { 1: reason }]);
    const { schedule } = (await fromRows(rows, ['plan', '--json'])).json();
    expect(schedule.filter(({ under_way }) => !under_way).map(({ number }) => number)).toEqual([2]);
  });

  it.each([
    { title: 'Epic Games sign-in fails' },
    { title: 'Add a progress tracker' },
    { title: 'Epic 2, story 2.1: Pay by card' },
    { title: 'Add tracking for parcels' },
    { title: 'Update the roadmap' },
    { title: 'Duplicate: rows appear twice' },
    { title: 'fix(tracking): count each visit once' },
    { title: 'Dependency dashboard is slow to load' },
    { title: 'Weekly status report', author: { login: 'alice' } },
    { title: 'Why does saving crash?', labels: ['bug'] },
    { title: 'Can you add a dark mode?' },
    { labels: ['waiting-for-maintainer'] },
    { labels: ['epic: checkout'] },
  ])('is not mistaken for %j', async (fields) => {
    expect((await ranked([{ number: 1, ...fields }])).order).toEqual([1]);
  });

  it('takes titles that share a numbered epic for its children', async () => {
    const titles = ['Epic 3: Search', '[Epic 3] Index', '[Epic 3] Endpoint', '[Epic 3] Page'];
    expect((await ranked(titles.map((title, index) => ({ number: index + 1, title })))).order).toEqual([
      2, 3, 4,
    ]);
  });

  it('lends no priority, and is named where work waits on it', async () => {
    const { order, problems, blocked } = await ranked([
      { number: 1, labels: ['P3'] },
      { number: 2, labels: ['P0', 'wontfix'], body: 'Depends on #1' },
      { number: 3 },
      { number: 4, labels: ['done'] },
      { number: 5, body: 'Depends on #4' },
    ]);
    expect([order, problems(4), blocked.map(({ number }) => number)]).toEqual([[3, 1], ['holds_up'], [5]]);
  });

  it('is refused by claim, explained by /why and counted by /prioritize', async () => {
    const { task, alice, run, ask, settle } = await team();
    const epic = alice.open({ title: 'Epic: Search', labels: ['priority:critical'] });
    const waiting = task('', ['priority:critical', 'needs-info']);
    const work = task();
    await settle();
    expect((await ask(waiting, '/why')).answer).toContain(
      '**#2 is waiting on somebody.** It has the label `needs-info`.',
    );
    expect((await ask(work, '/prioritize')).answer).toContain(
      'Left out: 1 epic ([#1](https://github.com/acme/shop/issues/1)), 1 waiting on somebody',
    );
    expect(await run(['claim', String(epic), '--agent', 'a'])).toMatchObject({
      code: 1,
      err: expect.stringContaining('#1 is an epic. Its title says so. To take it anyway, add --force.'),
    });
    expect((await run(['claim', '--agent', 'a', '--json'])).json().number).toBe(work);
    expect((await run(['claim', '--agent', 'b'])).code).toBe(1);
    expect((await run(['claim', String(epic), '--agent', 'b', '--force'])).code).toBe(0);
  });

  it("gives a stranger's title no say in the order", async () => {
    const { alice, eve, run } = await team();
    const [first, second, third] = [
      alice.open({ title: 'Plain' }),
      eve.open({ title: '[P0] Mine first', body: 'Priority: critical' }),
      alice.open({ title: '[P1] Soon' }),
    ];
    const { ready } = (await run(['prioritize', '--json'])).json();
    expect(ready.map(({ number }) => number)).toEqual([third, first, second]);
  });
});

describe('the first screen', () => {
  it('sums up what is left out, what is missing and what the order rests on', async () => {
    const rows = [
      { number: 1 },
      { number: 2, labels: ['area: cli'] },
      { number: 3, labels: ['question'] },
      { number: 4, labels: ['question'] },
      { number: 5, labels: ['wontfix'] },
      { number: 6, labels: ['CRITICAL'], body: 'Depends on #90' },
    ];
    expect((await fromRows(rows, ['prioritize'])).out).toMatchInlineSnapshot(`
      "Ready (2)
        #1  Issue 1  medium priority (assumed), medium effort (assumed)
        #2  Issue 2  medium priority (assumed), medium effort (assumed)

      Blocked only by issues that the file lacks (1)
        #6  Issue 6  critical priority, medium effort (assumed); after #90

      No ready issue has a priority, so the order is by age alone, oldest first.
      Left out: 2 questions (#3, #4), 1 marked as not to be done (#5).
      Labels are missing on 3 issues: effort on 3, status on 3, component on 2, priority on 2.
      "
    `);
    expect(await ranked(rows)).toMatchObject({
      ordered_by: [],
      needs_attention: [],
      blocked: [{ number: 6, blocked_by: ['#90'] }],
      left_out: [{ number: 3, message: 'It has the label `question`.' }, { number: 4 }, { number: 5 }],
      missing_labels: [
        { number: 1, categories: ['component', 'priority', 'effort', 'status'] },
        { number: 2 },
        { number: 6 },
      ],
    });
  });

  it('does not repeat on every row what is assumed of all', async () => {
    const rows = [{ number: 1 }, { number: 2 }, { number: 3, body: '## Estimated hours\n\n2' }];
    expect((await fromRows(rows, ['prioritize'])).out.split('\n').slice(1, 3)).toEqual([
      '  #3  Issue 3  small effort (in its text)',
      '  #1  Issue 1  medium effort (assumed)',
    ]);
  });

  it('ranks a file without bodies when asked to, and says what that costs', async () => {
    const stdin = JSON.stringify([{ number: 1, title: 'One', labels: [] }]);
    const run = (...args: string[]) => cli(['prioritize', '--from', '-', ...args], { stdin });
    expect(await run()).toMatchObject({ code: 2, err: expect.stringContaining('--without-bodies') });
    expect(await run('--without-bodies')).toMatchObject({
      code: 0,
      err: expect.stringContaining('no dependency is known'),
    });
  });
});

describe('an export of several repositories', () => {
  const rows = (place: (repo: string, number: number) => object) =>
    [
      ['acme/shop', 1, ''],
      ['acme/shop', 2, 'Depends on #1'],
      ['acme/site', 1, 'Depends on #2'],
      ['acme/site', 2, ''],
      ['acme/site', 3, 'Depends on acme/shop#2'],
    ].map(([repo, number, body]) => ({ number, body, ...place(repo, number) }));

  it.each([
    ['a search', (repo) => ({ repository: { name: repo.slice(5), nameWithOwner: repo } })],
    ['addresses', (repo, number) => ({ url: `https://github.com/${repo}/issues/${number}` })],
    ['the REST search', (repo) => ({ repository_url: `https://api.github.com/repos/${repo}` })],
  ])('keeps them apart by %s', async (_, place) => {
    const { ready, blocked } = await ranked(rows(place));
    const name = ({ repository, number }) => `${repository}#${number}`;
    expect(ready.map(name)).toEqual(['acme/shop#1', 'acme/site#2']);
    expect(Object.fromEntries(blocked.map((each) => [name(each), each.blocked_by]))).toEqual({
      'acme/shop#2': ['acme/shop#1'],
      'acme/site#1': ['acme/site#2'],
      'acme/site#3': ['acme/shop#2'],
    });
    const one = await ranked(rows(place), '--repo', 'acme/site');
    expect([one.order, one.waits]).toEqual([[2], { 1: ['#2'], 3: ['acme/shop#2'] }]);
  });

  it('refuses a repository that it lacks', async () => {
    const stdin = JSON.stringify(ghExport(rows((repository) => ({ repository }))));
    expect(await cli(['prioritize', '--from', '-', '--repo', 'acme/docs'], { stdin })).toMatchObject({
      code: 2,
      err: expect.stringContaining('no issue of acme/docs'),
    });
  });
});
