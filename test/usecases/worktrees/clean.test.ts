import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { eventsOf, shop } from './start-support.ts';

const MERGES = {
  merge: (repo, branch) => repo.git('merge', '-q', '--no-ff', '--no-edit', branch),
  rebase: (repo, branch) => repo.git('cherry-pick', `main..${branch}`),
  squash: (repo, branch) => {
    repo.git('merge', '-q', '--squash', branch);
    repo.git('commit', '-q', '-m', 'feat: squashed');
  },
};

async function merged(how: keyof typeof MERGES) {
  const repo = shop({ files: { 'a.txt': 'one\n' } });
  const work = await repo.start(1);
  work.commit({ 'a.txt': 'two\n', 'scratch.txt': 'x' });
  work.commit({ 'a.txt': 'three\n', 'b.txt': 'b\n', 'scratch.txt': null });
  repo.commit({ 'other.txt': 'other\n' });
  MERGES[how](repo, work.branch);
  repo.commit({ 'a.txt': 'four\n' });
  repo.git('push', '-q');
  return { repo, work };
}

const reasons = (list) => list.map(({ reason }) => reason);

describe('clean', () => {
  it.each(['merge', 'rebase', 'squash'] as const)(
    'removes after a %s, though the lines changed again',
    async (how) => {
      const { repo, work } = await merged(how);
      const removed = [{ number: 1, reason: 'merged', branch_removed: true, released: true }];
      expect((await repo.run(['clean', '--dry-run', '--json'])).json()).toMatchObject({ removed });
      expect([existsSync(work.path), await repo.canClaim(1)]).toEqual([true, false]);
      expect((await repo.run(['clean', '--json'])).json()).toMatchObject({ removed, kept: [] });
      expect([existsSync(work.path), repo.branches(), await repo.canClaim(1)]).toEqual([
        false,
        ['main'],
        true,
      ]);
    },
  );

  it('tells a fast-forward from a worktree that only follows the base', async () => {
    const repo = shop();
    const [done, following] = [await repo.start(1), await repo.start(2, 'bob')];
    done.commit({ 'a.txt': 'a' }, 'feat: add a');
    done.git('push', '-q', 'origin', 'HEAD:main');
    following.git('pull', '-q', '--rebase', 'origin', 'main');
    expect((await repo.run(['clean', '--json'])).json()).toMatchObject({
      removed: [{ number: 1, reason: 'merged' }],
      kept: [{ number: 2, reason: 'claimed' }],
    });
    await following.run(['release', '2']);
    expect(reasons((await repo.run(['clean', '--json'])).json().removed)).toEqual(['unused']);
  });

  it('keeps a fresh worktree when the base takes its commit in as a second parent', async () => {
    const repo = shop();
    const other = repo.clone('other');
    repo.commit({ 'a.txt': 'a' });
    repo.git('push', '-q');
    await repo.start(1);
    other.commit({ 'b.txt': 'b' });
    other.git('pull', '-q', '--no-rebase', '--no-edit');
    other.git('push', '-q');
    expect(reasons((await repo.run(['clean', '--json'])).json().kept)).toEqual(['claimed']);
  });

  it('removes one that pulled the base after its squash', async () => {
    const repo = shop();
    const work = await repo.start(1);
    work.commit({ 'a.txt': 'a' });
    MERGES.squash(repo, work.branch);
    repo.git('push', '-q');
    work.git('merge', '-q', '--no-edit', 'main');
    expect(reasons((await repo.run(['clean', '--json'])).json().removed)).toEqual(['merged']);
  });

  it.each([
    ['an edit', 'uncommitted', ({ write }) => write({ 'a.txt': 'edit' })],
    [
      'an untracked file',
      'uncommitted',
      ({ write, git }) => [write({ new: '' }), git('config', 'status.showUntrackedFiles', 'no')],
    ],
    ['a later commit', 'unpushed', ({ commit }) => commit({ 'c.txt': 'c' })],
    ['a later commit that takes part back', 'unpushed', ({ commit }) => commit({ 'b.txt': null })],
    ['a later empty commit', 'unpushed', ({ commit }) => commit({})],
    [
      'a later pushed commit',
      'unmerged',
      ({ commit, git }) => [commit({ c: 'c' }), git('push', '-q', 'origin', 'HEAD')],
    ],
    ['a lock', 'locked', ({ git }) => git('worktree', 'lock', '.')],
    ['a detached HEAD', 'detached', ({ git }) => git('switch', '-q', '--detach')],
    ['another branch', 'switched', ({ git }) => git('switch', '-q', '-c', 'other')],
  ])('keeps a squashed worktree with %s', async (_, reason, change) => {
    const { repo, work } = await merged('squash');
    change(work);
    expect((await repo.run(['clean', '--json'])).json()).toMatchObject({ removed: [], kept: [{ reason }] });
    expect([existsSync(work.path), await repo.canClaim(1)]).toEqual([true, false]);
  });

  it("keeps the current directory and someone's own worktree, and says why", async () => {
    const { repo, work } = await merged('squash');
    repo.git('worktree', 'add', '-q', '-b', 'feature/2-mine', '../mine');
    const { out } = await work.run(['clean'], { cwd: join(work.path, '.github') });
    expect(out).toContain(`Kept ${work.path}: it is the current directory.`);
    expect(out).toContain('mine: signalbox start did not make it.');
    expect(repo.worktreeCount()).toBe(3);
  });

  it('prunes one whose folder is gone, keeps its commits and frees its slot', async () => {
    const repo = shop({ config: { worktrees: { ports: { PORT: 22_000 } } } });
    const work = await repo.start(1);
    work.commit({ 'a.txt': 'a' });
    rmSync(work.path, { recursive: true });
    expect(eventsOf((await repo.run(['clean', '--events'])).out)).toMatchObject([
      { type: 'agent_started' },
      { id: 'worktree-1', data: { reason: 'gone', branch_removed: false } },
      { type: 'agent_completed', status: 'succeeded' },
    ]);
    expect([repo.worktreeCount(), repo.branches()]).toEqual([1, [work.branch, 'main']]);
    expect((await repo.start(2)).env.PORT).toBe(work.env.PORT);
  });

  it('keeps the branches and the claim of one that was switched before its folder went', async () => {
    const repo = shop();
    const work = await repo.start(1);
    work.git('switch', '-q', '-c', 'mine');
    rmSync(work.path, { recursive: true });
    expect((await repo.run(['clean', '--json'])).json().removed).toMatchObject([
      { reason: 'gone', branch_removed: false, released: false },
    ]);
    expect(repo.branches()).toEqual([work.branch, 'main', 'mine']);
  });

  it("leaves another agent's claim", async () => {
    const { repo, work } = await merged('merge');
    await work.run(['release', '1']);
    await repo.clone('other').run(['claim', '1', '--agent', 'bob']);
    expect((await repo.run(['clean', '--json'])).json().removed).toMatchObject([{ released: false }]);
    expect(await repo.canClaim(1)).toBe(false);
  });
});
