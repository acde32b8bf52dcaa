import { describe, expect, it } from 'vitest';
import { pulls } from '../../support/pulls.ts';
import { team, WELL_LABELLED } from '../../support/team.ts';

const unlinked = (text: string) => text.replace(/\[([^\]]*)]\([^)]*\)/g, '$1');

describe.each([
  ['GraphQL', {}],
  ['REST', { graphql: false }],
])('over %s', (_, github) => {
  it('shows the trail as it grows, and the status follows', async () => {
    const { alice, ask, settle, sweep, status, standing, repo } = await team({ github });
    const n = alice.open({
      title: 'Fix: Réinitialiser the `$(password)`!',
      labels: [...WELL_LABELLED, 'type: bug'],
    });
    const branch = 'bug/1-reinitialiser-the-password';
    expect(unlinked((await ask(n, '/branch', 'tom')).answer ?? '')).toBe(
      `Created \`${branch}\`. To work on it: \`git fetch && git switch ${branch}\``,
    );
    expect([repo.head(branch), status(n)]).toEqual([repo.head(), 'status:in-progress']);

    alice.push({ 'docs/specs/bug-1-password.md': '# Spec\n', 'a.ts': 'export {};\n' }, { branch });
    const pull = alice.openPull({ title: 'fix: it', body: 'Fixes #1', head: branch, draft: true });
    await settle();
    expect(status(n)).toBe('status:in-progress');
    expect(unlinked(standing(n))).toBe(
      `**Trail**\n\n- Spec: \`docs/specs/bug-1-password.md\`\n- Branch: \`${branch}\`\n- Pull request: #2, a draft`,
    );

    alice.setDraft(pull, false);
    await settle();
    expect(status(n)).toBe('status:ready-review');
    alice.merge(pull);
    alice.deleteBranch(branch);
    await settle();
    await sweep();
    expect(unlinked(standing(n))).toBe(
      '**Trail**\n\n- Spec: `docs/specs/bug-1-password.md`\n- Pull request: #2, merged into `main`',
    );
  });

  it("takes a spec's relationship section into the graph, and nothing else of it", async () => {
    const { alice, task, settle, standing, status, run } = await team({ github });
    const [, , waiter] = [task(), task(), task()];
    const text =
      '\ufeff# Spec\r\n\r\nThe old design depends on #2.\r\n\r\n## Relationships\r\n\r\n- **Depends On**: #1\r\n\r\n## Later\r\n\r\nBlocked by #2\r\n';
    alice.push({ 'docs/specs/feature-3-x.md': Buffer.from(text, 'utf16le') });
    await settle();
    expect(standing(waiter)).toContain('**Waiting on** #1.');
    expect((await run(['graph', '--json'])).json().edges).toMatchObject([
      { from: '#3', to: '#1', sources: ['spec'] },
    ]);
    alice.push({ 'docs/specs/feature-3-x.md': '# Spec\n' });
    await settle();
    expect(status(waiter)).toBe('status:ready');
  });
});

describe('status', () => {
  it('gives the issue back when its pull request is closed unmerged, though the branch is left', async () => {
    const scene = await team();
    const { alice, task, settle, sweep, status } = scene;
    const n = task('', [...WELL_LABELLED.slice(0, 3), 'status:in-progress']);
    const pull = pulls(scene).propose({ 'a.ts': '1' });
    await settle();
    alice.close(pull);
    await settle();
    await sweep();
    expect(status(n)).toBe('status:ready');
    alice.push({ 'a.ts': '2' }, { branch: 'feature/1-reset-tokens' });
    await settle();
    expect(status(n)).toBe('status:in-progress');
  });

  it('gives the issue back when its branch is deleted, and knows no release branch as one', async () => {
    const { alice, task, settle, sweep, status, posts } = await team();
    const n = task();
    alice.createBranch('fix/1');
    alice.createBranch('release/1-0');
    await settle();
    expect(status(n)).toBe('status:in-progress');
    alice.deleteBranch('fix/1');
    await settle();
    await sweep();
    expect([status(n), posts(n)]).toEqual(['status:ready', []]);
  });

  it("leaves a person's choice alone until the next stage", async () => {
    const scene = await team();
    const { alice, task, settle, sweep, status } = scene;
    const n = task();
    const pull = pulls(scene).propose({ 'a.ts': '1' });
    await settle();
    alice.label(n, 'status:in-progress');
    await settle();
    await sweep();
    expect(status(n)).toBe('status:in-progress');
    alice.setDraft(pull, true);
    await settle();
    alice.setDraft(pull, false);
    await settle();
    expect(status(n)).toBe('status:ready-review');
  });

  it('stays blocked under a pull request, and takes the step when released', async () => {
    const scene = await team();
    const { alice, task, settle, status } = scene;
    const n = task('Depends on #2');
    task();
    pulls(scene).propose({ 'a.ts': '1' });
    await settle();
    expect(status(n)).toBe('status:blocked');
    alice.close(2);
    await settle();
    expect(status(n)).toBe('status:ready-review');
  });

  it("is not moved by a stranger's pull request, nor by one edited to close another issue", async () => {
    const scene = await team();
    const { alice, eve, task, settle, status, posts } = scene;
    const [first, second] = [task(), task()];
    pulls(scene).propose({ 'a.ts': '1' }, { by: eve, fork: true });
    const own = pulls(scene).propose({ 'b.ts': '1' }, { branch: 'other', body: 'Closes #2' });
    await settle();
    expect([status(first), posts(first), status(second)]).toEqual([
      'status:ready',
      [],
      'status:ready-review',
    ]);
    alice.edit(own, { body: 'Not `Closes #2` after all. <!-- Closes #2 -->' });
    await settle();
    expect(status(second)).toBe('status:ready');
  });

  it('leaves old issues with old branches and pull requests alone', async () => {
    const { repo, sweep } = await team({
      before: (scene) => {
        scene.task();
        pulls(scene).propose({ 'a.ts': '1' });
      },
    });
    await sweep();
    expect([repo.issue(1).labels, repo.issue(1).comments, repo.issue(2).comments]).toEqual([
      WELL_LABELLED,
      [],
      [],
    ]);
  });
});

it('closes the issue on a merge into an integration branch, once, and releases what waits', async () => {
  const scene = await team({ config: 'trail:\n  integration_branches: [develop]' });
  const { repo, alice, task, settle, sweep, status, posts, ask } = scene;
  const [n, waiter, stacked] = [task(), task('Depends on #1'), task()];
  alice.push({ 'next.ts': '1' }, { branch: 'develop' });
  alice.createBranch('other');
  alice.merge(pulls(scene).propose({ 'a.ts': '1' }, { base: 'develop' }));
  alice.merge(pulls(scene).propose({ 'b.ts': '1' }, { base: 'other', branch: 'b', body: 'Closes #3' }));
  await settle();
  expect(repo.issue(n)).toMatchObject({ state: 'closed', stateReason: 'completed' });
  expect(posts(n, 'delivered')).toEqual(['Closed, because #4 is merged into `develop`.']);
  expect([status(waiter), repo.issue(stacked).state]).toEqual(['status:ready', 'open']);

  alice.reopen(n);
  await settle();
  await sweep();
  expect([repo.issue(n).state, status(n)]).toEqual(['open', 'status:ready']);
  await ask(waiter, '/branch');
  expect(repo.head('feature/2-task-2')).toBe(repo.head('develop'));
});

describe('/branch', () => {
  it('follows the configured pattern and the issue type, and makes no second branch', async () => {
    const { repo, alice, ask } = await team({ config: 'trail:\n  branches: "work/{number}-{type}"' });
    const n = alice.open({ title: 'Tidy', labels: ['enhancement'], type: 'Maintenance' });
    await ask(n, '/branch');
    expect((await ask(n, '/branch')).answer).toContain('has a branch already');
    expect(repo.branches().toSorted()).toEqual(['main', 'work/1-chore']);
  });

  it('says why it cannot', async () => {
    const { repo, task, ask } = await team({ github: { appPermissions: { contents: 'read' } } });
    const n = task();
    expect((await ask(n, '/branch', 'eve')).answer).toBe('Creating a branch takes triage rights.');
    expect(await ask(n, '/branch')).toEqual({
      answer: expect.stringContaining('`contents: write`'),
      reactions: ['confused'],
    });
    expect(repo.branches()).toEqual(['main']);
  });
});
