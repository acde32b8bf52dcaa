import { existsSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import type { Files } from '../../support/git.ts';
import { eventsOf, shop } from './start-support.ts';

function branch(repo, name: string, files: Files) {
  repo.git('switch', '-q', '-c', name, 'main');
  const head = repo.commit(files);
  repo.git('switch', '-q', 'main');
  return head;
}

describe('integrate', () => {
  it('reports conflicts and an order, and touches no checkout', async () => {
    const repo = shop({ files: { a: 'a\n', b: 'b\n', c: 'c\n' } });
    const other = repo.clone('other');
    branch(repo, 'feature/1-wide', { a: '1\n', b: '1\n' });
    branch(repo, 'feature/2-a', { a: '2\n' });
    branch(other, 'feature/3-b', { b: '3\n' });
    branch(repo, 'feature/4-c', { c: '4\n' });
    branch(repo, 'experiment', { a: 'x\n' });
    repo.git('branch', 'feature/5-empty');
    other.commit({ c: 'base\n' });
    other.git('push', '-q', '--all');
    repo.write({ a: 'draft\n' });
    repo.git('add', 'a');

    const { code, json } = await repo.run(['integrate', '--json']);
    expect(code).toBe(1);
    expect(json()).toMatchObject({
      base_conflicts: [{ branch: 'feature/4-c', files: ['c'] }],
      conflicts: [
        { branches: ['feature/1-wide', 'feature/2-a'], files: ['a'] },
        { branches: ['feature/1-wide', 'feature/3-b'], files: ['b'] },
      ],
      order: ['feature/2-a', 'feature/3-b'],
      left_out: [{ branch: 'feature/1-wide', files: ['a', 'b'] }],
      skipped: [],
    });
    expect(repo.git('status', '--porcelain')).toBe('M  a');
    expect((await repo.run(['integrate'])).out).toContain('feature/1-wide and feature/2-a: a\n');
    expect((await repo.run(['integrate', 'experiment', 'origin/feature/3-b'])).code).toBe(0);
    expect((await repo.run(['integrate', 'nothing'])).code).toBe(2);
    expect((await repo.run(['integrate', 'feature/4-c', '--base', 'experiment'])).code).toBe(0);
  });

  it('puts a branch before the one that is stacked on it', async () => {
    const repo = shop();
    branch(repo, 'feature/2-below', { a: 'a\n' });
    repo.git('switch', '-q', '-c', 'feature/1-above', 'feature/2-below');
    repo.commit({ b: 'b\n' });
    const { order } = (await repo.run(['integrate', 'feature/1-above', 'feature/2-below', '--json'])).json();
    expect(order).toEqual(['feature/2-below', 'feature/1-above']);
  });

  it('skips what is squashed, unrelated or over the limit', async () => {
    const repo = shop({ files: { a: 'a\n' } });
    branch(repo, 'feature/1-done', { a: '1\n' });
    repo.commit({ a: '1\n' }, 'feat: squashed');
    repo.commit({ a: '2\n' });
    repo.git('push', '-q');
    repo.git('branch', 'feature/2-orphan', repo.git('commit-tree', '-m', 'root', 'HEAD^{tree}'));
    const head = branch(repo, 'feature/3-same', { b: 'b' });
    for (let number = 4; number <= 33; number++) repo.git('branch', `feature/${number}-same`, head);
    const { order, skipped } = (await repo.run(['integrate', '--json'])).json();
    expect([order.length, skipped.map(({ reason }) => reason)]).toEqual([
      30,
      ['merged', 'unrelated', 'over_limit'],
    ]);
    expect((await repo.run(['integrate', ...repo.branches()])).code).toBe(2);
  });

  it('builds a branch, and overwrites only what it built', async () => {
    const repo = shop();
    const build = async (name: string) => (await repo.run(['integrate', '--branch', name])).code;
    branch(repo, 'feature/1-a', { a: 'a' });
    expect(await build('next')).toBe(0);
    branch(repo, 'feature/2-b', { b: 'b' });
    expect(await build('next')).toBe(0);
    expect(repo.git('diff', '--name-only', 'main', 'next')).toBe('a\nb');

    repo.git('push', '-q', 'origin', 'main:theirs');
    for (const name of ['main', 'feature/1-a', 'theirs', 'a..b']) expect(await build(name)).toBe(2);
    repo.git('switch', '-q', 'next');
    expect(await build('next')).toBe(2);
    const fix = repo.commit({ c: 'c' });
    repo.git('switch', '-q', 'main');
    expect([await build('next'), repo.git('rev-parse', 'next')]).toEqual([2, fix]);
  });

  it('tests the result in a worktree that is then removed', async () => {
    const commands = ['[ -e ready ] && [ -e .env ] && [ -n "$PORT" ] && [ -e a ] && [ ! -e b ]'];
    const repo = shop({
      config: { worktrees: { setup: 'touch ready; echo "in $PWD"' }, verify: { commands } },
    });
    repo.write({ '.env': 'A=1\n' });
    branch(repo, 'feature/1-a', { a: 'a' });
    expect((await repo.run(['integrate', '--test', '--json'])).json().test.passed).toBe(true);

    branch(repo, 'feature/2-b', { b: 'b' });
    const { code, out, err } = await repo.run(['integrate', '--test', '--events']);
    expect([code, eventsOf(out).at(-1)]).toMatchObject([
      1,
      { status: 'failed', data: { test: { passed: false } } },
    ]);
    expect([repo.worktreeCount(), existsSync(/^in (.+)$/m.exec(err)[1])]).toEqual([1, false]);
  });

  it('removes that worktree when there is nothing to run', async () => {
    const repo = shop();
    expect([(await repo.run(['integrate', '--test'])).code, repo.worktreeCount()]).toEqual([2, 1]);
  });
});
