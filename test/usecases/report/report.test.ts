import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { fromRows, tempDir } from '../../support/cli.ts';
import { type Project, project, visible, WELL_LABELLED } from '../../support/team.ts';

const DAY = 86_400_000;

async function concerns({ run }: Project) {
  const found = {};
  for (const { kind, number, subject } of (await run(['report', '--json'])).json().needs_a_person)
    found[kind] = [...(found[kind] ?? []), number ?? subject];
  return found;
}

describe('what needs a person', () => {
  it('finds each kind', async () => {
    const scene = await project();
    const { github, alice, task, run } = scene;
    const stale = task();
    github.clock.advance(31 * DAY);
    const dropped = task();
    const waiter = task(`Depends on #${dropped}`);
    alice.close(dropped, 'not_planned');
    const bare = task('', []);
    const delivered = task();
    alice.push({ 'a.txt': 'a' }, { branch: `fix/${delivered}-a` });
    const merged = alice.openPull({ title: 'fix: a', head: `fix/${delivered}-a` });
    alice.merge(merged);
    const lapsed = task();
    await run(['claim', String(lapsed), '--agent', 'agent-1', '--ttl', '1h']);
    for (const name of ['scratch', 'fix/999-gone', 'dependabot/npm/x', `fix/${dropped}-closed`])
      alice.createBranch(name);
    alice.push({
      'docs/specs/README.md': '',
      'docs/specs/ideas.md': '# Ideas',
      'docs/specs/named-inside.md': `---\nissue: ${bare}\n---\n`,
      'docs/specs/feature-998-gone.md': '',
      [`docs/specs/feature-${merged}-a-pull.md`]: '',
      [`docs/specs/feature-${dropped}-closed.md`]: '',
    });
    github.clock.advance(DAY);

    const expected = {
      dropped_blockers: [waiter],
      expired_leases: [lapsed],
      merged_but_open: [delivered],
      stale_issues: [stale],
      stray_specs: [
        `docs/specs/feature-${merged}-a-pull.md`,
        'docs/specs/feature-998-gone.md',
        'docs/specs/ideas.md',
      ],
      stray_branches: ['fix/999-gone', 'scratch'],
    };
    expect(await concerns(scene)).toEqual(expected);
    // A sweep takes the expired claim out of the ledger, and the report still knows of it.
    await run(['sweep']);
    expect((await concerns(scene)).expired_leases).toEqual([lapsed]);
    await run(['claim', String(lapsed), '--agent', 'agent-2']);
    alice.close(delivered);
    github.clock.advance(5000);
    alice.reopen(delivered);
    expect(await concerns(scene)).not.toHaveProperty('expired_leases');
    expect(await concerns(scene)).not.toHaveProperty('merged_but_open');
  });

  it.each([true, false])('counts the wait for a review from its last step (GraphQL: %s)', async (graphql) => {
    const scene = await project({ github: { graphql } });
    const { github, alice, tom, run } = scene;
    const open = (draft = false) => alice.openPull({ title: 'feat: x', draft });
    const [waiting, , readied, reviewed, approved, answered] = [
      open(),
      open(true),
      open(true),
      open(),
      open(),
      open(),
    ];
    tom.review(approved, 'APPROVED');
    github.clock.advance(3 * DAY);
    alice.setDraft(readied, false);
    tom.review(reviewed, 'CHANGES_REQUESTED');
    alice.review(answered, 'COMMENTED');
    open();

    const stuck = (await run(['report', '--json']))
      .json()
      .needs_a_person.filter(({ kind }) => kind === 'stuck_reviews');
    expect(Object.fromEntries(stuck.map(({ number, message }) => [number, message.slice(0, -12)]))).toEqual({
      [waiting]: 'It has waited for a review since',
      [approved]: 'It is not merged, though it was approved on',
      [answered]: 'It has waited for a review since',
    });
  });

  it('does not call an issue stale because an export lacks its last change', async () => {
    const { needs_a_person: found, gaps } = (
      await fromRows(
        [
          { number: 1, labels: WELL_LABELLED, createdAt: '2020-01-01T00:00:00Z' },
          { number: 2, labels: WELL_LABELLED, updatedAt: '2020-01-01T00:00:00Z' },
        ],
        ['report', '--json'],
      )
    ).json();
    expect([found.map(({ kind, number }) => [kind, number]), gaps.length]).toEqual([
      [['stale_issues', 2]],
      1,
    ]);
  });
});

describe('the dashboard', () => {
  it('is updated in place, and is neither ranked, nagged nor claimed', async () => {
    const { github, repo, alice, task, run, later, labels } = await project();
    task();
    await run(['sweep']);
    await run(['report', '--publish']);
    later();
    task('Related to #2');
    alice.comment(2, '/prioritize');
    later();
    await run(['sweep', '--all']);
    expect((await run(['report', '--publish'])).err).toBe('#2: update the dashboard\n');
    expect(repo.issue(2).body).toContain('**2** open · **2** ready');
    expect(labels(2)).toEqual(['signalbox:dashboard']);
    expect(repo.issue(2).comments.map(({ body }) => visible(body).split('\n')[0])).toEqual([
      '/prioritize',
      '#### Ready (2)',
    ]);
    expect((await run(['prioritize', '--json'])).json().ready.map(({ number }) => number)).toEqual([1, 3]);
    expect((await run(['claim', '2', '--agent', 'agent-1'])).err).toContain('own report');

    github.clearRequests();
    expect((await run(['report', '--publish'])).err).toBe('Nothing to change on GitHub.\n');
    expect(github.writes()).toEqual([]);
  });

  it('stays closed when a person closes it, however long ago, until it is reopened', async () => {
    const { github, repo, alice, task, run, later } = await project({ github: { conformance: false } });
    await run(['report', '--publish']);
    alice.close(1);
    later();
    for (let made = 0; made < 501; made++) alice.close(task());
    task();
    github.clearRequests();
    await run(['report', '--publish']);
    expect(github.writes()).toEqual([]);
    alice.reopen(1);
    await run(['report', '--publish']);
    expect(repo.issue(1).body).toContain('**1** open');
  });

  it("does not write into a stranger's copy, and closes a twin of its own", async () => {
    const { repo, alice, eve, run } = await project();
    const marker = '<!-- signalbox:v1 {"kind":"dashboard"} -->\n\nMine';
    eve.open({ title: 'Signalbox dashboard', body: marker });
    await run(['report', '--publish']);
    alice.open({ title: 'Signalbox dashboard', body: marker });
    await run(['report', '--publish']);
    expect([repo.issue(1).body, repo.issue(2).state, repo.issue(3).state]).toEqual([
      marker,
      'open',
      'closed',
    ]);
  });

  it('is made once when the reply is lost, and without a pin where none is free', async () => {
    const { github, repo, alice, task, run } = await project();
    for (const number of [task(), task(), task()]) alice.pin(number);
    github.failNext(
      { method: 'POST', path: '/repos/acme/shop/issues' },
      { status: 502, afterApplying: true },
    );
    expect((await run(['report', '--publish'])).code).toBe(0);
    expect([repo.issues(), repo.pinned()]).toEqual([
      [1, 2, 3, 4],
      [1, 2, 3],
    ]);
  });

  it('mentions the configured people once, with or without a dashboard', async () => {
    const { github, repo, alice, run } = await project({
      config: 'report: { dashboard: false, escalate_to: [tom] }',
    });
    const pull = alice.openPull({ title: 'feat: x' });
    for (let runs = 0; runs < 3; runs++) {
      await run(['report', '--publish']);
      expect(repo.issue(pull).comments.length).toBe(runs === 0 ? 0 : 1);
      github.clock.advance(3 * DAY);
    }
    expect(repo.issues()).toEqual([pull]);
  });

  it('fits an issue, and mentions and references nobody, whatever 3,000 issues are called', async () => {
    const { repo, alice, run } = await project({ github: { conformance: false, limits: false } });
    const title = '@tom #1 <img src=x> [*_`|$&'.repeat(9);
    for (let number = 1; number <= 3000; number++) {
      const link = [
        '',
        `Depends on #${number - 1}`,
        `Part of #${number - 2}`,
        `Depends on #${number + 9000}`,
      ];
      alice.open({ title, body: link[(number - 1) % 4], labels: [`priority:${'*_'.repeat(20)}`] });
      if (number % 10 === 0) alice.assign(number - 1, 'tom');
    }
    expect((await run(['report', '--publish'])).code).toBe(0);
    const { body } = repo.issue(3001);
    const prose = body.replace(/```mermaid[\s\S]*?```/, '').replace(/`[^`\\]*`|\[#\d+\]\(.*?\)/g, '');
    expect(body.length).toBeLessThan(65_536);
    expect(prose).toContain('Labels are missing on 3,000 issues: component on 3,000');
    expect(prose).not.toMatch(/@\w|#\d|(?<!\\)<img/);
  });
});

describe('output', () => {
  const rows = [
    { number: 1, title: 'Search', labels: WELL_LABELLED },
    { number: 2, title: 'Index', labels: WELL_LABELLED, body: 'Part of #1', assignees: [{ login: 'alice' }] },
    { number: 3, title: 'Endpoint', labels: WELL_LABELLED, body: 'Part of #1\n\nDepends on #2' },
    { number: 4, title: 'Schema', labels: WELL_LABELLED, body: 'Part of #1', state: 'CLOSED' },
    { number: 5, title: 'Hen', labels: WELL_LABELLED, body: 'Depends on #6' },
    { number: 6, title: 'Egg', labels: WELL_LABELLED, body: 'Depends on #5' },
    { number: 7, title: 'Rate limits', labels: WELL_LABELLED.slice(1) },
  ];

  it('reads in ten seconds', async () => {
    expect((await fromRows(rows, ['report'])).out.split('### Metrics')[0]).toMatchInlineSnapshot(`
      "**6** open · **1** ready · **1** in progress · **0** in review · **3** blocked · **0** need a person

      ### Next up

      1. #7 Rate limits: medium priority, small effort

      Left out: 1 epic (#1), 1 assigned or under way (#2).

      Labels are missing on 1 issue: component on 1.

      ### Who holds what

      | Issue | Held by | State | Locks |
      | - | - | - | - |
      | #2 Index | \`alice\` | assigned | |

      ### Root blockers

      | Issue | Holds up | State |
      | - | - | - |
      | #2 Index | 1 issue | under way |

      ### Cycles

      Each waits on the next, so none can start. Remove one link.

      - #5 → #6 → #5

      ### Epics

      | Epic | Progress | Done in |
      | - | - | - |
      | #1 Search | \`███░░░░░░░\` 1 of 3 | 1 day |

      ### Plan

      3 issues in 1 day with 4 agents. 2 agents would finish as soon.

      Critical path, 1 day: #2 → #3.

      2 issues cannot be scheduled. \`/plan\` says why.

      ### Graph

      \`\`\`mermaid
      flowchart TD
        n0["#35;5 Hen<br>in cycle"]:::waiting
        n1["#35;6 Egg<br>in cycle"]:::waiting
        n2["#35;2 Index<br>taken"]:::other
        n3["#35;3 Endpoint<br>blocked"]:::waiting
        n2 --> n3
        n1 --> n0
        n0 --> n1
        classDef waiting fill:#ffebe9,stroke:#cf222e,color:#1f2328
        classDef other fill:#ddf4ff,stroke:#0969da,color:#1f2328
      \`\`\`

      "
    `);
  });

  it('links without leaving a trace on the issues', async () => {
    const { out } = await fromRows(rows, ['report', '--repo', 'acme/shop']);
    expect(out).toContain('1. [#7](https://redirect.github.com/acme/shop/issues/7) Rate limits');
  });

  it('takes the format from the name of the file', async () => {
    const cwd = tempDir();
    await fromRows(rows, ['report', '-o', 'Report.JSON', '--agents', '2'], { cwd });
    expect(JSON.parse(readFileSync(join(cwd, 'Report.JSON'), 'utf8'))).toMatchObject({
      epics: [{ number: 1, done: 1, total: 3, end: 1 }],
      holds: [{ number: 2, holders: ['alice'], claimed: false }],
      cycles: [['#5', '#6']],
    });
    const failed = await fromRows(rows, ['report', '-o', 'none/report.md'], { cwd });
    expect([failed.code, failed.err]).toEqual([2, expect.stringContaining('Cannot write none/report.md')]);
  });
});
