import { chmodSync, existsSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { freePort } from '../../support/free-port.ts';
import { eventsOf, shop } from './start-support.ts';

const read = (...path: string[]) => readFileSync(join(...path), 'utf8');

describe('start', () => {
  it('claims the best issue and branches from the fresh base', async () => {
    const repo = shop({ rows: [{ number: 1 }, { number: 2, labels: ['P0'], title: 'Pay $(touch x) now' }] });
    const other = repo.clone('other');
    const fresh = other.commit({ 'new.txt': 'new' });
    other.git('push', '-q');

    const started = (await repo.run(['start', '--json'])).json();
    expect(started).toMatchObject({
      number: 2,
      branch: 'feature/2-pay-touch-x-now',
      path: join(repo.top, 'shop.worktrees/feature-2-pay-touch-x-now'),
      env: { DATABASE_NAME: 'shop_2', CACHE_PREFIX: 'shop:2:' },
    });
    expect(repo.git('rev-parse', started.branch)).toBe(fresh);
    expect(repo.git('-C', started.path, 'status', '--porcelain')).toBe('');
    expect(read(started.path, '.env.signalbox')).toContain(`PORT=${started.env.PORT}\n`);
    expect(await other.canClaim(2)).toBe(false);
    expect((await repo.run(['start', '2'])).code).toBe(1);
    expect((await repo.run(['start', '2'], { cwd: started.path })).out).toContain(`cd ${started.path}`);
  });

  it('leaves its branch in the claim when the agent claims more files', async () => {
    const { run, branch } = await shop().start(1);
    expect((await run(['claim', '1', '--files', 'docs/**', '--json'])).json()).toMatchObject({
      files: ['docs/**'],
      branch,
    });
  });

  it('prefers an integration branch, and works with no remote', async () => {
    const repo = shop({ config: { trail: { integration_branches: ['gone', 'develop'] } } });
    repo.git('remote', 'remove', 'origin');
    repo.git('switch', '-q', '-c', 'develop');
    const head = repo.commit({ 'a.txt': 'a' });
    repo.git('switch', '-q', 'main');
    expect((await repo.start(1)).git('rev-parse', 'HEAD')).toBe(head);
  });

  it('is harmless again, and hands a worktree over untouched', async () => {
    const repo = shop({
      config: { worktrees: { setup: 'echo $SIGNALBOX_AGENT $SIGNALBOX_ISSUE $PORT >> ../log' } },
    });
    const first = await repo.start(1);
    first.write({ 'draft.txt': 'half done' });
    expect(await repo.start(1)).toMatchObject({ path: first.path, env: first.env, worktree: 'reused' });
    await first.run(['release', '1']);
    expect(await repo.start(1, 'bob')).toMatchObject({ path: first.path, agent: 'bob' });
    expect(read(first.path, 'draft.txt')).toBe('half done');
    expect(read(first.path, '../log')).toBe(`ann 1 ${first.env.PORT}\n`);
  });

  it('continues a pushed branch, and one whose folder is gone', async () => {
    const repo = shop();
    const other = repo.clone('other');
    other.git('switch', '-q', '-c', 'fix/1-old-name');
    const pushed = other.commit({ 'a.txt': 'a' });
    other.git('push', '-q', 'origin', 'HEAD');
    const first = await repo.start(1);
    expect([first.branch, first.git('rev-parse', 'HEAD')]).toEqual(['fix/1-old-name', pushed]);
    const local = first.commit({ 'b.txt': 'b' });
    rmSync(first.path, { recursive: true });
    expect((await repo.start(1)).git('rev-parse', 'HEAD')).toBe(local);
  });

  it("refuses a branch that is in someone's own checkout", async () => {
    const repo = shop();
    repo.git('switch', '-q', '-c', 'feature/1-mine');
    const { code, err } = await repo.run(['start', '1']);
    expect([code, err]).toEqual([1, expect.stringContaining('is checked out in')]);
    expect(await repo.canClaim(1)).toBe(true);
  });

  it('keeps the checkout clean when the worktrees are inside it', async () => {
    const repo = shop({ config: { worktrees: { folder: '.worktrees' } } });
    await repo.start(1);
    expect(repo.git('status', '--porcelain')).toBe('');
  });

  it('prints events', async () => {
    const repo = shop({ config: { worktrees: { setup: 'echo noise' } } });
    const events = eventsOf((await repo.run(['start', '3', '--events'])).out);
    expect(events.map(({ type, id, status }) => [type, id, status])).toEqual([
      ['agent_started', 'worktree-3', 'running'],
      ['progress', 'worktree-3', 'running'],
      ['agent_completed', 'worktree-3', 'succeeded'],
    ]);
    expect(eventsOf((await repo.run(['start', '3', '--events'])).out)).toMatchObject([{ status: 'failed' }]);
  });
});

describe('copied files', () => {
  it('are only ignored ones from inside the checkout', async () => {
    const copy = ['**/*.secret', '*.txt', '../outside', '.env'];
    const repo = shop({ config: { worktrees: { copy } }, files: { 'tracked.txt': 'committed' } });
    repo.write({ 'deep/a.secret': 'a', 'tracked.txt': 'edited', 'loose.txt': 'loose' });
    writeFileSync(join(repo.top, 'outside'), 'X=1\n');
    symlinkSync(join(repo.top, 'outside'), join(repo.root, '.env'));
    const { path, git } = await repo.start(1);
    expect([read(path, 'deep/a.secret'), read(path, 'tracked.txt')]).toEqual(['a', 'committed']);
    expect([existsSync(join(path, '.env')), git('status', '--porcelain')]).toEqual([false, '']);
    expect(read(repo.top, 'outside')).toBe('X=1\n');
  });

  it('stay as private as they were', async () => {
    const repo = shop();
    repo.write({ '.env': 'KEY=secret\n' });
    chmodSync(join(repo.root, '.env'), 0o600);
    const { path } = await repo.start(1);
    expect(read(path, '.env')).toContain('DATABASE_NAME=shop_1');
    expect(statSync(join(path, '.env')).mode & 0o777).toBe(0o600);
  });

  it.each<[string, (text: string) => Buffer]>([
    ['UTF-8', (text) => Buffer.from(`\ufeff${text}`)],
    ['Latin-1', (text) => Buffer.from(text, 'latin1')],
    ['UTF-16LE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['UTF-16BE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
  ])('keep their other lines in %s', async (_, encode) => {
    const repo = shop();
    const rest = ' # web\r\nKEY="a\r\nPORT=1\r\n"\r\nNAME=voilà';
    repo.write({ '.env': encode(`export PORT=3000${rest}`), '.env.local': 'PORT=3000\n' });
    const { path, env } = await repo.start(1);
    expect(readFileSync(join(path, '.env'))).toEqual(
      encode(`export PORT=${env.PORT}${rest}\r\nDATABASE_NAME=shop_1\r\nCACHE_PREFIX=shop:1:\r\n`),
    );
    expect(read(path, '.env.local')).toBe(`PORT=${env.PORT}\n`);
  });
});

describe('slots', () => {
  it('differ between starts at the same moment', async () => {
    const repo = shop({ config: { worktrees: { ports: { PORT: 21_000, API_PORT: 21_010 } } } });
    const all = await Promise.all([1, 2, 3, 4].map((number) => repo.start(number, `agent-${number}`)));
    expect(new Set(all.flatMap(({ env }) => Object.values(env))).size).toBe(16);
  });

  it('give each variable its own port, also when one is pushed onto the next', async () => {
    const ports = { PORT: 23_000, API_PORT: 23_001, ADMIN_PORT: 23_010 };
    const { env } = await shop({ config: { worktrees: { ports } } }).start(1);
    expect(new Set([env.PORT, env.API_PORT, env.ADMIN_PORT]).size).toBe(3);
  });

  it('pass over a port that is in use', async () => {
    let port = await freePort();
    while (port > 60_000) port = await freePort();
    const server = createServer().listen(port, '127.0.0.1');
    onTestFinished(() => void server.close());
    const repo = shop({ config: { worktrees: { ports: { PORT: port - 10 } } } });
    expect(Number((await repo.start(1)).env.PORT)).toBeGreaterThan(port);
  });

  it('are not held up by the lock of a process that died', async () => {
    const repo = shop();
    repo.write({ [`.git/signalbox/worktrees.lock/99999999@${encodeURIComponent(hostname())}@x`]: '' });
    expect((await repo.start(1)).number).toBe(1);
  });
});

describe('a failure halfway', () => {
  const failing = { worktrees: { setup: 'touch litter; exit 7' } };

  it('takes back the worktree, branch and claim', async () => {
    const repo = shop({ config: failing });
    const { code, err } = await repo.run(['start', '1']);
    expect([code, err]).toEqual([2, expect.stringContaining('exited with 7')]);
    expect([repo.branches(), repo.worktreeCount()]).toEqual([['main'], 1]);
    expect(existsSync(join(repo.top, 'shop.worktrees'))).toBe(false);
    expect(await repo.canClaim(1)).toBe(true);
  });

  it('leaves the branch and claim that were there before', async () => {
    const repo = shop({ config: failing });
    repo.git('branch', 'feature/1-earlier');
    await repo.run(['claim', '1', '--agent', 'ann']);
    expect((await repo.run(['start', '1', '--agent', 'ann'])).code).toBe(2);
    expect([repo.branches(), await repo.canClaim(1)]).toEqual([['feature/1-earlier', 'main'], false]);
  });

  it('leaves a folder that is in the way', async () => {
    const repo = shop();
    repo.write({ '../shop.worktrees/feature-1-issue-1/mine': 'mine' });
    expect((await repo.run(['start', '1'])).code).toBe(2);
    expect(read(repo.top, 'shop.worktrees/feature-1-issue-1/mine')).toBe('mine');
    expect([repo.branches(), await repo.canClaim(1)]).toEqual([['main'], true]);
  });
});
