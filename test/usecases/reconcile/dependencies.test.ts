import { describe, expect, it } from 'vitest';
import { project, team, WELL_LABELLED } from '../../support/team.ts';

const withStatus = (status: string) => [...WELL_LABELLED.slice(0, 3), `status:${status}`];

describe.each([
  ['github.com', {}],
  ['a server without GraphQL', { graphql: false }],
  ['a server without native links', { nativeLinks: false }],
])('on %s', (_, github) => {
  it('blocks, releases when the last blocker is done, and blocks again on reopening', async () => {
    const { alice, task, settle, status, standing, posts } = await team({ github });
    const [first, second] = [task(), task()];
    const waiter = task(`Depends on #${first} and #${second}`);
    await settle();
    expect([status(waiter), standing(waiter)]).toEqual(['status:blocked', '**Waiting on** #1 and #2.']);

    alice.close(first);
    await settle();
    expect([status(waiter), standing(waiter)]).toEqual(['status:blocked', '**Waiting on** #2.']);

    alice.close(second);
    await settle();
    expect(status(waiter)).toBe('status:ready');
    expect(posts(waiter)).toEqual(['**Unblocked:** #1 and #2 are done. This issue is ready to start.']);

    alice.reopen(first);
    await settle();
    expect([status(waiter), standing(waiter)]).toEqual(['status:blocked', '**Waiting on** #1.']);
  });

  it('waits on a pull request until it is merged', async () => {
    const { alice, task, settle, status, standing } = await team({ github });
    const [merged, abandoned] = [alice.openPull({ title: 'One' }), alice.openPull({ title: 'Two' })];
    const [freed, stuck] = [task(`Blocked by #${merged}`), task(`Blocked by #${abandoned}`)];
    await settle();
    expect([status(freed), status(stuck)]).toEqual(['status:blocked', 'status:blocked']);
    alice.merge(merged);
    alice.close(abandoned);
    await settle();
    expect([status(freed), status(stuck)]).toEqual(['status:ready', 'status:blocked']);
    expect(standing(stuck)).toContain('Its blocker #2 was closed without merging.');
  });

  it('looks a reference up in the repository that it names', async () => {
    const { github: hub, alice, task, settle, status } = await team({ github });
    const library = hub.createRepo('acme/library').as('alice');
    library.open({ title: 'Elsewhere' });
    alice.close(task());
    const waiter = task('Depends on Acme/Library#1');
    await settle();
    expect(status(waiter)).toBe('status:blocked');
    library.close(1);
    await settle();
    expect(status(waiter)).toBe('status:ready');
  });

  it('hands a duplicate over to its original', async () => {
    const { alice, task, settle, status, standing } = await team({ github });
    const [original, duplicate] = [task(), task()];
    const waiter = task(`Depends on #${duplicate}`);
    await settle();
    alice.comment(duplicate, `Duplicate of #${original}`);
    alice.close(duplicate, 'duplicate', original);
    await settle();
    expect(standing(waiter)).toBe('**Waiting on** #1 (in place of #2).');
    alice.close(original);
    await settle();
    expect(status(waiter)).toBe('status:ready');
  });

  it('reports self, dead and unreadable references, and keeps waiting on them', async () => {
    const { github: hub, task, settle, status, standing } = await team({ github });
    hub.createRepo('other/secret', { private: true, installed: false }).as('zed').open({ title: 'Hidden' });
    const n = task('Depends on #1, #404 and other/secret#1');
    await settle();
    expect(status(n)).toBe('status:blocked');
    expect(standing(n)).toContain('It names itself in a relationship.');
    expect(standing(n)).toContain('Its blocker #404 does not exist');
    expect(standing(n)).toContain('Its blocker other/secret#1 cannot be read from here.');
  });

  it('shows nothing of a private repository in a public one', async () => {
    const { github: hub, task, settle, status, standing, ask } = await team({ github });
    const secret = hub.createRepo('acme/secret', { private: true }).as('alice');
    secret.close(secret.open({ title: 'Acquire Initech' }));
    const n = task('Depends on acme/secret#1');
    await settle();
    expect(status(n)).toBe('status:blocked');
    expect(standing(n)).toContain('acme/secret#1 cannot be read from here');
    expect((await ask(n, '/graph')).answer).not.toMatch(/Initech|done/);
  });

  it('keeps waiting on a blocker that was deleted or transferred', async () => {
    const { github: hub, alice, task, settle, standing } = await team({ github });
    hub.createRepo('acme/library');
    const [deleted, moved] = [task(), task()];
    const waiter = task(`Depends on #${deleted}, #${moved}`);
    await settle();
    alice.deleteIssue(deleted);
    alice.transfer(moved, 'acme/library');
    await settle();
    expect(standing(waiter)).toContain('**Waiting on** #1 (not found) and acme/library#1.');
  });
});

describe('status:blocked', () => {
  it('gives back the status that the issue had', async () => {
    const { alice, task, settle, status, posts } = await team();
    const blocker = task();
    const waiter = task(`Depends on #${blocker}`, withStatus('in-progress'));
    await settle();
    expect(status(waiter)).toBe('status:blocked');
    alice.close(blocker);
    await settle();
    expect([status(waiter), posts(waiter)]).toEqual(['status:in-progress', ['**Unblocked:** #1 is done.']]);
  });

  it("never lifts a person's hold", async () => {
    const { task, settle, sweep, status } = await team();
    const n = task('Waiting for legal.', withStatus('blocked'));
    await settle();
    await sweep();
    expect(status(n)).toBe('status:blocked');
  });

  it('lifts it when the dependency is edited away', async () => {
    const { alice, task, settle, status, posts } = await team();
    const [waiter, target] = [task('Depends on #3'), task()];
    const blocker = task(`Blocks #${target}`);
    await settle();
    expect([status(waiter), status(target)]).toEqual(['status:blocked', 'status:blocked']);
    alice.edit(waiter, { body: '' });
    alice.edit(blocker, { body: '' });
    await settle();
    expect([status(waiter), status(target), posts(waiter), posts(target)]).toEqual([
      'status:ready',
      'status:ready',
      [],
      [],
    ]);
  });

  it('keeps an issue waiting on a blocker that was dropped, and says why', async () => {
    const { alice, task, settle, status, standing } = await team();
    const blocker = task();
    const waiter = task(`Depends on #${blocker}`);
    alice.close(blocker, 'not_planned');
    await settle();
    expect(status(waiter)).toBe('status:blocked');
    expect(standing(waiter)).toContain(
      'Its blocker #1 was closed as not planned. Reopen it, or drop the dependency.',
    );
  });

  it('stops fighting after one round, and says so', async () => {
    const { repo, task, settle, sweep, status, standing, posts } = await team();
    const rival = repo.as('rival[bot]');
    const waiter = task(`Depends on #${task()}`);
    await settle();
    rival.label(waiter, 'status:in-progress');
    await settle();
    expect([status(waiter), posts(waiter, 'undone').length]).toEqual(['status:blocked', 1]);
    rival.label(waiter, 'status:in-progress');
    await settle();
    await sweep();
    expect([status(waiter), posts(waiter, 'undone').length]).toEqual(['status:in-progress', 1]);
    expect(standing(waiter)).toContain('The status stays as it was set by hand.');
  });

  it('releases an issue that was filed as blocked when its dependency is dropped', async () => {
    const { alice, task, settle, sweep, status } = await team();
    const waiter = task(`Depends on #${task()}`, withStatus('blocked'));
    await settle();
    alice.edit(waiter, { body: '' });
    await settle();
    await sweep();
    expect(status(waiter)).toBe('status:ready');
  });

  it('lets an override lapse with the wait that it overrode', async () => {
    const { alice, task, settle, status } = await team();
    const [, , waiter] = [task(), task(), task('Depends on #1')];
    await settle();
    alice.unlabel(waiter, 'status:blocked');
    alice.label(waiter, 'status:ready');
    await settle();
    expect(status(waiter)).toBe('status:ready');
    alice.edit(waiter, { body: '' });
    await settle();
    alice.edit(waiter, { body: 'Depends on #2' });
    await settle();
    expect(status(waiter)).toBe('status:blocked');
  });

  it('says only once that an issue is released', async () => {
    const { alice, task, settle, posts } = await team();
    const waiter = task(`Depends on #${task()}`);
    await settle();
    alice.close(1);
    await settle();
    alice.label(waiter, 'status:blocked');
    await settle();
    expect(posts(waiter, 'released')).toHaveLength(1);
  });

  it('tells an old issue that it is released', async () => {
    const { alice, settle, status, posts } = await team({
      before: ({ task }) => task(`Depends on #${task('', [])}`, []),
    });
    expect([status(2), posts(2)]).toEqual(['status:blocked', []]);
    alice.close(1);
    await settle();
    expect([status(2), posts(2)]).toEqual(['status:ready', [expect.stringContaining('**Unblocked:**')]]);
  });

  it('looks only at the changed issue and its dependents', async () => {
    const { github, alice, task, settle, status } = await team({
      before: ({ task: open }) => Array.from({ length: 250 }, () => open()),
    });
    const waiter = task('Depends on #5');
    await settle();
    expect(status(waiter)).toBe('status:blocked');
    alice.close(5);
    github.clearRequests();
    await settle();
    expect(status(waiter)).toBe('status:ready');
    expect(github.requests.filter(({ isWrite }) => !isWrite).length).toBeLessThanOrEqual(5);
  });
});

describe('cycles', () => {
  it('are reported on each of their issues with the path, until one link goes', async () => {
    const { alice, task, settle, standing } = await team();
    const [a, b, c] = [task(), task('Depends on #1'), task('Depends on #2')];
    await settle();
    alice.edit(a, { body: 'Depends on #3' });
    await settle();
    expect(standing(a)).toContain('Dependency cycle: #1 → #3 → #2 → #1.');
    expect(standing(b)).toContain('Dependency cycle: #2 → #1 → #3 → #2.');
    expect(standing(c)).toContain('Dependency cycle: #3 → #2 → #1 → #3.');
    alice.edit(b, { body: '' });
    await settle();
    expect([a, b, c].map(standing)).toEqual(['**Waiting on** #3.', '', '**Waiting on** #2.']);
  });
});

describe('parents', () => {
  it("show their children's progress", async () => {
    const { alice, task, settle, standing } = await team();
    const epic = task();
    const [done, dropped, last] = [task('Part of #1'), task('Part of #1'), task()];
    alice.addSubIssue(epic, last);
    alice.close(done);
    alice.close(dropped, 'not_planned');
    await settle();
    expect(standing(epic)).toBe('**Progress** ▰▰▰▰▰▱▱▱▱▱ 1 of 2 done, 1 dropped. Still open:\n\n- #4');
    alice.close(last);
    await settle();
    expect(standing(epic)).toContain('2 of 2 done, 1 dropped. Ready to close.');
  });

  it('pass their blockers down to their children', async () => {
    const { alice, task, settle, status, standing } = await team();
    const blocker = task();
    const child = task(`Part of #${task(`Depends on #${blocker}`)}`);
    await settle();
    expect(standing(child)).toBe('**Waiting on** #1 (through parent #2).');
    alice.close(blocker);
    await settle();
    expect(status(child)).toBe('status:ready');
  });
});

describe('supersedes', () => {
  it('closes the old issue once, and moves its dependents', async () => {
    const { repo, alice, task, settle, sweep, posts, standing } = await team();
    const old = task();
    const waiter = task(`Depends on #${old}`);
    await settle();
    task(`Supersedes #${old}`);
    await settle();
    expect(repo.issue(old)).toMatchObject({ state: 'closed', stateReason: 'not_planned' });
    expect(posts(old)).toEqual([expect.stringContaining('Superseded by #3')]);
    expect(standing(waiter)).toBe('**Waiting on** #3 (in place of #1).');

    alice.reopen(old);
    await settle();
    await sweep();
    expect([repo.issue(old).state, posts(old).length]).toEqual(['open', 1]);
    expect(standing(waiter)).toBe('**Waiting on** #1.');
  });

  it('reopens the issue when a mistyped number is corrected', async () => {
    const { repo, alice, task, settle } = await team();
    const [wrong, right] = [task(), task()];
    const replacement = task(`Supersedes #${wrong}`);
    await settle();
    alice.edit(replacement, { body: `Supersedes #${right}` });
    await settle();
    expect([repo.issue(wrong).state, repo.issue(right).state]).toEqual(['open', 'closed']);
  });

  it('leaves closed what a person closed after the notice, when the statement is withdrawn', async () => {
    const { github, repo, alice, task, later, run, posts } = await project();
    const old = task();
    await run(['sweep']);
    later();
    const replacement = task(`Supersedes #${old}`);
    later();
    github.failNext('PATCH /repos/{owner}/{repo}/issues/{issue_number}', { status: 422 });
    await run(['sweep']);
    expect([repo.issue(old).state, posts(old, 'superseded').length]).toEqual(['open', 1]);
    later();
    repo.as('tom').close(old, 'not_planned');
    alice.edit(replacement, { body: '' });
    later();
    expect((await run(['sweep'])).code).toBe(0);
    expect([repo.issue(old).state, posts(old, 'restored')]).toEqual(['closed', []]);
  });

  it('gives no say to a replacement that was given up before the installation', async () => {
    const { repo, alice, settle } = await team({
      before: ({ task, alice: author }) => author.close(task(`Supersedes #${task()}`), 'not_planned'),
    });
    alice.label(1, 'priority:high');
    await settle();
    expect(repo.issue(1).state).toBe('open');
  });

  it('closes neither of two issues that supersede each other', async () => {
    const { repo, task, settle, standing } = await team();
    const [a, b] = [task('Supersedes #2'), task('Supersedes #1')];
    await settle();
    expect([repo.issue(a).state, repo.issue(b).state]).toEqual(['open', 'open']);
    expect(standing(a)).toContain('It and #2 supersede each other.');
  });
});

describe('trust', () => {
  const body = 'Blocks #1\nSupersedes #2\nPart of #3';

  it.each(['eve', 'unlisted[bot]'])('shows what %s says of other issues as a suggestion', async (login) => {
    const { repo, task, settle, status, standing } = await team();
    const [blocked, old, epic] = [task(), task(), task()];
    const n = repo.as(login).open({ title: 'Drive-by', body, labels: WELL_LABELLED });
    await settle();
    expect([status(blocked), repo.issue(old).state, standing(epic)]).toEqual(['status:ready', 'open', '']);
    expect(repo.issue(n).parent).toBeUndefined();
    expect(standing(n)).toContain('Its author suggests that it supersedes #2.');
  });

  it.each(['tom', 'agent[bot]'])('acts on what %s says', async (login) => {
    const { repo, task, settle, status } = await team({ config: 'trust:\n  bots: [Agent]' });
    const [blocked, old, epic] = [task(), task(), task()];
    repo.as(login).open({ title: 'Trusted', body, labels: WELL_LABELLED });
    await settle();
    expect([status(blocked), repo.issue(old).state, repo.issue(epic).subIssues]).toEqual([
      'status:blocked',
      'closed',
      ['#4'],
    ]);
  });

  it("does not take a stranger's comment for its own", async () => {
    const { repo, alice, eve, settle } = await team();
    const n = alice.open({ title: 'Bare' });
    const forged =
      '<!-- signalbox:v1 {"kind":"standing","held":true,"waiting":false,"cycle":false} -->\n\nMine';
    eve.comment(n, forged);
    await settle();
    expect(repo.issue(n).comments).toMatchObject([
      { author: 'eve', body: forged },
      { author: 'signalbox[bot]' },
    ]);
  });
});
