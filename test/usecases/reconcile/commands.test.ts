import { describe, expect, it } from 'vitest';
import { team, WELL_LABELLED } from '../../support/team.ts';

async function backlog() {
  const scene = await team();
  const { alice } = scene;
  const open = (title: string, labels: string, body = '') =>
    alice.open({ title, body, labels: [...labels.split(' '), 'status:ready'] });
  open('Add an index', 'component:database priority:low effort:small');
  open('Search endpoint', 'component:api priority:medium effort:medium', 'Depends on #1');
  open('Search page', 'component:frontend priority:critical effort:large', 'Depends on #2');
  open('Rate limits', 'component:api priority:high effort:small');
  alice.open({ title: 'Vague idea' });
  await scene.settle();
  return scene;
}

const unlinked = (text = '') =>
  text
    .replace(/\[([^\]]*)]\([^)]*\)/g, '$1')
    .replace(/\\\n +/g, ' | ')
    .replaceAll('\\#', '#');

describe('/prioritize', () => {
  it('gives the four lists, with reasons', async () => {
    const { answer, reactions } = await (await backlog()).ask(4, '/prioritize', 'eve');
    expect(reactions).toEqual(['+1']);
    expect(unlinked(answer)).toMatchInlineSnapshot(`
      "#### Ready (3)

      1. #1 Add an index | critical through #3, small effort, unblocks 2
      2. #4 Rate limits | high priority, small effort
      3. #5 Vague idea | medium priority (assumed), medium effort (assumed)

      #### High leverage (1)

      - #1 Add an index | unblocks 2 issues

      #### Blocked (2)

      - #2 Search endpoint | waits on #1
      - #3 Search page | waits on #2; root: #1

      Labels are missing on 1 issue: component on 1, priority on 1, effort on 1, status on 1."
    `);
  });

  it('takes a component and a number', async () => {
    const { ask } = await backlog();
    expect(unlinked((await ask(4, '/prioritize component:api 1')).answer)).toMatch(
      /^#### Ready in api \(1\)\n\n1\. #4 Rate limits/,
    );
    expect(unlinked((await ask(4, '/prioritize 1')).answer)).toContain('and 2 more');
    expect(await ask(4, '/prioritize component:apj')).toMatchObject({
      answer: expect.stringContaining('is not a known component'),
      reactions: ['confused'],
    });
  });
});

it('explains an issue with /why', async () => {
  const { ask } = await backlog();
  expect((await ask(3, '/why')).answer).toBe(
    '**#3 is blocked.** It waits on #2. What has to move first: #1.',
  );
  expect((await ask(3, '/why #4')).answer).toBe(
    '**#4 is ready, 2 of 3.** Its place: high priority, small effort. It follows #1, which has a higher priority.',
  );
  expect((await ask(3, '/why acme/lib#4')).answer).toContain('takes an issue of this repository');
  expect((await ask(3, '/why 99')).answer).toBe('#99 is not an issue here.');
});

it('draws the neighbourhood with /graph', async () => {
  const { answer } = await (await backlog()).ask(1, '/graph');
  expect(answer).toContain('```mermaid\nflowchart TD');
  expect(answer).toContain('n0 --> n1\n  n1 --> n2');
  expect(answer).not.toContain('Rate limits');
});

it('builds /help from the configuration, and leaves disabled commands alone', async () => {
  const config =
    'labels:\n  categories:\n    component:\n      values: [engine, docs]\ncommands:\n  disabled: [status]';
  const { ask, alice } = await team({ config });
  const n = alice.open({ title: 'Any' });
  const { answer } = await ask(n, '/help');
  expect(answer).toContain('`engine` or `docs`');
  expect(answer).not.toContain('/status');
  expect(await ask(n, '/status ready')).toEqual({ answer: undefined, reactions: [] });
});

describe('label commands', () => {
  it('set several labels from one comment, with one answer', async () => {
    const { alice, ask, labels, standing } = await team();
    const n = alice.open({ title: 'Bare' });
    const { answer, reactions } = await ask(
      n,
      '/priority P1\r\n/Effort small\r\n/component api, backend\r\n/status in progress',
      'tom',
    );
    expect(labels(n)).toEqual([
      'component:api',
      'component:backend',
      'effort:small',
      'priority:high',
      'status:in-progress',
    ]);
    expect([standing(n), reactions]).toEqual(['', ['+1']]);
    expect(answer).toContain('Priority: `high`.');
    await ask(n, '/component -api\n/priority low');
    expect(labels(n)).toEqual(['component:backend', 'effort:small', 'priority:low', 'status:in-progress']);
  });

  it('stand as a suggestion from a stranger', async () => {
    const { task, ask, labels } = await team();
    const n = task();
    expect(await ask(n, '/priority critical', 'eve')).toEqual({
      answer: expect.stringContaining('takes triage rights'),
      reactions: ['confused'],
    });
    expect(labels(n)).toEqual(WELL_LABELLED.toSorted());
  });

  it('refuse an unknown value and a forbidden transition', async () => {
    const { task, ask, status } = await team();
    const n = task('', ['status:needs-investigation']);
    expect((await ask(n, '/priority hihg')).answer).toBe(
      '`hihg` is not a known priority. Did you mean `high`?',
    );
    expect((await ask(n, '/status ready-review')).answer).toContain('Status cannot go from');
    expect(status(n)).toBe('status:needs-investigation');
  });
});

describe('what counts as a command', () => {
  it('hints at a mistyped one', async () => {
    const { task, ask } = await team();
    expect((await ask(task(), '/prioritze')).answer).toBe(
      'There is no `/prioritze`. Did you mean `/prioritize`?',
    );
  });

  it('answers anew, in the same comment, when a refused one is corrected', async () => {
    const { alice, task, settle, sweep, posts, labels } = await team();
    const n = task();
    const id = alice.comment(n, '/priority hihg');
    await settle();
    alice.editComment(id, '/priority high');
    await settle();
    await sweep();
    expect([posts(n), labels(n).includes('priority:high')]).toEqual([['Priority: `high`.'], true]);
  });

  it("ignores other bots' commands, quotes and code", async () => {
    const { github, task, settle, alice } = await team();
    const n = task();
    await settle();
    const texts = [
      '/lgtm',
      '/assign @me',
      '/retest',
      '/hold',
      '/close',
      '/deploy staging',
      '/usr/bin/why',
      '> /prioritize\n\nAgreed.',
      '```\n/why\n```',
      '`/why`',
      '    /why',
      '<!--\n/why\n-->',
      'Try /why here.',
    ];
    for (const text of texts) alice.comment(n, text);
    github.clearRequests();
    await settle();
    expect(github.writes()).toEqual([]);
  });

  it('answers once, however often the webhook comes', async () => {
    const { github, alice, task, settle, deliver, sweep, posts } = await team();
    const n = task();
    await settle();
    alice.comment(n, '/why');
    const deliveries = github.webhooks.take();
    await deliver([...deliveries, ...deliveries]);
    await deliver(deliveries);
    await sweep();
    expect(posts(n)).toHaveLength(1);
  });

  it('answers one whose webhook was lost, and not again after the answer is deleted', async () => {
    const { repo, alice, task, settle, sweep, posts } = await team();
    const n = task();
    await settle();
    alice.comment(n, '/why');
    await sweep();
    await sweep();
    expect(posts(n)).toHaveLength(1);
    alice.deleteComment(repo.issue(n).comments[1].id);
    await sweep();
    expect(posts(n)).toEqual([]);
  });

  it('does not run commands from before the installation', async () => {
    const { sweep, posts, alice, settle } = await team({
      before: ({ alice: author, task }) => author.comment(task(), '/help'),
    });
    alice.edit(1, { title: 'Touched' });
    await settle();
    await sweep();
    expect(posts(1)).toEqual([]);
  });

  it('finds its place in a timeline of several pages', async () => {
    const { eve, task, ask } = await team();
    const n = task();
    for (let index = 0; index < 230; index++) eve.comment(n, '+1');
    expect((await ask(n, '/why')).answer).toContain('#1 is ready');
  });
});
