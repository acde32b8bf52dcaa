import { chmodSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { LEDGER, remoteWith } from '../../support/agents.ts';
import { cli, fromRows, tempDir } from '../../support/cli.ts';
import { checkout } from '../../support/git.ts';

const ROWS = [
  { number: 1, labels: ['P2', 'area/api'] },
  { number: 2, labels: ['P0'], body: 'Files: `src/api/**`' },
  { number: 3, labels: ['P1'], body: '## Files\n\n- src/**/users.ts' },
  { number: 4, labels: ['P3'], body: 'Depends on #1' },
  { number: 5, assignees: [{ login: 'alice' }] },
];
const MINUTE = 60_000;

function moveClock(ms: number) {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + ms });
}
afterEach(() => void vi.useRealTimers());

describe('claim', () => {
  it('has one winner across clones, names the holder, and is harmless to repeat', async () => {
    const { clone, remote } = remoteWith(ROWS);
    const [one, two] = [clone(), clone()];
    const won = await one.as('ada', ['claim', '1']);
    expect([won.code, won.json()]).toMatchObject([0, { number: 1, agent: 'ada', new: true }]);
    expect(Date.parse(won.json().expires_at) - Date.parse(won.json().claimed_at)).toBe(30 * MINUTE);

    const lost = await two.as('bo', ['claim', '#1']);
    expect([lost.code, lost.err]).toEqual([1, '#1 is held by `ada`, whose lease has 30m left.\n']);
    expect(lost.json().error.holder).toMatchObject({ agent: 'ada' });
    expect((await two.as('Ada', ['claim', '1'])).json()).toMatchObject({ agent: 'ada', new: false });

    expect((await two.as('bo', ['release', '1'])).code).toBe(1);
    expect((await one.as('ada', ['release'])).json()).toMatchObject({ number: 1, released: true });
    expect((await two.as('bo', ['claim', '1'])).code).toBe(0);
    expect(remote.git('log', '--reverse', '--format=%s', LEDGER).split('\n')).toEqual([
      'claimed issue 1 (ada)',
      'renewed issue 1 (ada)',
      'released issue 1 (ada)',
      'claimed issue 1 (bo)',
    ]);
    expect([remote.git('branch'), one.git('status', '--porcelain')]).toEqual(['* main', '']);
  });

  it('takes the best ready issue whose files are free, until none is left', async () => {
    const { as } = remoteWith(ROWS).clone();
    expect((await as('a', ['claim'])).json()).toMatchObject({ number: 2, files: ['src/api/**'] });
    expect((await as('b', ['claim'])).json().number).toBe(1);
    expect(await as('c', ['claim'])).toMatchObject({
      code: 1,
      err: expect.stringContaining('`src/**/users.ts` overlaps `src/api/**`, locked for #2 by `a`'),
    });
    await as('a', ['release', '2']);
    expect((await as('c', ['claim', '--component', 'api'])).err).toBe('Nothing is ready in api.\n');
  });

  it('takes the issue and its files together or not at all, and adds files later', async () => {
    const { as } = remoteWith(ROWS, { 'docs/specs/feature-1-x.md': '---\nfiles: [lib/**]\n---\n' }).clone();
    await as('a', ['claim', '2']);
    expect((await as('b', ['claim', '1', '--files', 'docs/**', '--files', '.\\src\\api\\new.ts'])).code).toBe(
      1,
    );
    expect((await as('c', ['claim', '1', '--files', 'docs/**'])).code).toBe(0);
    expect((await as('c', ['claim', '1', '--files', 'README.md'])).json().files).toEqual([
      'lib/**',
      'docs/**',
      'README.md',
    ]);
    expect((await as('a', ['claim', '2', '--files', '*.md'])).err).toContain('by `c`');
  });

  it('refuses what is not ready, with the reason', async () => {
    const { as } = remoteWith(ROWS).clone();
    expect(await as('a', ['claim', '4', '--force'])).toMatchObject({
      code: 1,
      err: '#4 is blocked. It waits on #1.\n',
    });
    expect(await as('a', ['claim', '5'])).toMatchObject({
      code: 1,
      err: expect.stringContaining('assigned to `alice`'),
    });
    expect((await as('a', ['claim', '5', '--force'])).code).toBe(0);
  });

  it('frees the files of an issue that has been closed', async () => {
    const { clone, setIssues } = remoteWith(ROWS);
    const { as } = clone();
    await as('a', ['claim', '2']);
    setIssues(ROWS.map((row) => (row.number === 2 ? { ...row, state: 'CLOSED' } : row)));
    expect((await as('b', ['claim', '3'])).code).toBe(0);
  });

  it('works in a repository with no remote, where the ranking then leaves the issue out', async () => {
    const { root, git } = checkout();
    const results = await Promise.all(
      ['a', 'b', 'c', 'd'].map((agent) => fromRows(ROWS, ['claim', '1', '--agent', agent], { cwd: root })),
    );
    expect(results.map(({ code }) => code).sort()).toEqual([0, 1, 1, 1]);
    expect(git('rev-list', '--count', LEDGER)).toBe('1');
    const { ready } = (await fromRows(ROWS, ['prioritize', '--json'], { cwd: root })).json();
    expect(ready.map(({ number }) => number)).toEqual([2, 3]);
  });

  it.each([
    [['claim', '99'], 'no issue #99'],
    [['claim', '1', '--ttl', '30'], 'such as 30m'],
    [['claim', '1', '--files', '../x'], '..'],
    [['claim', '--component', 'apj'], 'not a known component'],
  ])('exits with 2 on %s', async (args, message) => {
    expect(await remoteWith(ROWS).clone().as('a', args)).toMatchObject({
      code: 2,
      err: expect.stringContaining(message),
    });
  });

  it('needs a name, and a repository', async () => {
    const { clone, issues } = remoteWith(ROWS);
    const { as, run } = clone();
    await as('a', ['claim', '1']);
    expect(await run(['claim', '1', '--from', issues])).toMatchObject({
      code: 2,
      err: expect.stringContaining('--agent NAME'),
    });
    expect((await as('a\nSignalbox-Event: {}', ['claim'])).code).toBe(2);
    expect(await cli(['claim', '--agent', 'a', '--from', issues])).toMatchObject({
      code: 2,
      err: expect.stringContaining('in a checkout'),
    });
  });
});

describe('a lease', () => {
  it('lasts while it is renewed, and is then lost for good', async () => {
    const { clone } = remoteWith([{ number: 1 }]);
    const [one, two] = [clone(), clone()];
    await one.as('ada', ['claim', '--ttl', '10m']);
    moveClock(8 * MINUTE);
    expect((await one.as('ada', ['heartbeat'])).code).toBe(0);
    moveClock(8 * MINUTE);
    expect((await two.as('bo', ['claim'])).code).toBe(1);
    moveClock(4 * MINUTE);
    for (const command of ['heartbeat', 'release'])
      expect((await one.as('ada', [command, '1'])).err).toContain('has expired');
    expect((await two.as('bo', ['claim'])).json().number).toBe(1);
    for (const command of ['heartbeat', 'release', 'claim'])
      expect((await one.as('ada', [command, '1'])).err).toContain('held by `bo`');
  });

  it('is not written again while it is fresh, and then in one push with the others of its agent', async () => {
    const { clone, remote } = remoteWith([{ number: 1 }, { number: 2 }]);
    const { as } = clone();
    const pushes = () => Number(remote.git('rev-list', '--count', LEDGER));
    await as('ada', ['claim', '1']);
    moveClock(6 * MINUTE);
    await as('ada', ['claim', '2']);
    expect([(await as('ada', ['heartbeat'])).json().claims.length, pushes()]).toEqual([2, 2]);
    moveClock(2 * MINUTE);
    const [first, second] = (await as('ada', ['heartbeat'])).json().claims;
    expect([first.expires_at, pushes()]).toEqual([second.expires_at, 3]);
  });

  it('makes its issue ready again when it ends, whatever the label still says', async () => {
    const { clone, setIssues } = remoteWith([{ number: 1 }]);
    const { as } = clone();
    await as('ada', ['claim']);
    setIssues([{ number: 1, labels: ['status:in-progress'] }]);
    moveClock(32 * MINUTE);
    expect((await as('bo', ['claim'])).json().number).toBe(1);
  });

  it('is never shortened by a heartbeat from a clock that is hours behind', async () => {
    const { as } = remoteWith([{ number: 1 }]).clone();
    await as('ada', ['claim', '1']);
    moveClock(-120 * MINUTE);
    expect((await as('ada', ['heartbeat', '--force'])).code).toBe(0);
    moveClock(120 * MINUTE);
    expect((await as('bo', ['claim', '1'])).err).toContain('held by `ada`');
  });

  it('allows for clocks that differ', async () => {
    const { as } = remoteWith([{ number: 1 }, { number: 2 }]).clone();
    await as('ada', ['claim', '1']);
    moveClock(-40 * MINUTE);
    await as('slow', ['claim', '2']);
    moveClock(40 * MINUTE);
    expect((await as('bo', ['claim', '2'])).code).toBe(1);
    moveClock(30.5 * MINUTE);
    expect((await as('fast', ['claim', '1'])).code).toBe(1);
  });
});

describe('the ledger', () => {
  const withLedger = (text: string) => {
    const scene = remoteWith(ROWS);
    const local = scene.clone();
    local.git('switch', '-q', '--orphan', 'ledger');
    const sha = local.commit({ 'ledger.json': text });
    local.git('push', '-q', 'origin', `HEAD:${LEDGER}`);
    return { ...scene, sha };
  };

  // Repositories hold this text. It is written out, so that no change to the writer can hide a break.
  it('of format 1 is read', async () => {
    const claim =
      '{"number":1,"agent":"ada","files":["a/**"],"claimed_at":"2026-01-01T00:00:00.000Z","expires_at":"2999-01-01T00:00:00.000Z","ttl_seconds":1800,"branch":"feature/1-x","id":"x"}';
    const { clone } = withLedger(
      `{"version":1,"written_at":"2026-01-01T00:00:00.000Z","claims":[\n${claim}\n]}\n`,
    );
    expect((await clone().as('bo', ['claim', '2', '--files', 'a/b.ts'])).err).toContain(
      'locked for #1 by `ada`',
    );
  });

  it.each([
    ['{"version": 2}', 'from a newer Signalbox'],
    ['<<<<<<<', 'does not hold a ledger'],
  ])('is never written over when it holds %s', async (text, message) => {
    const { clone, remote, sha } = withLedger(text);
    expect(await clone().as('a', ['claim'])).toMatchObject({
      code: 2,
      err: expect.stringContaining(message),
    });
    expect(remote.git('rev-parse', LEDGER)).toBe(sha);
  });

  it('recognises its own write when the reply is lost', async () => {
    const { clone, remote } = remoteWith(ROWS);
    const bin = tempDir({ git: '#!/bin/sh\nPATH=$REAL_PATH git "$@" || exit\n[ "$1" != push ]\n' });
    chmodSync(join(bin, 'git'), 0o755);
    const options = { env: { PATH: `${bin}:${process.env.PATH}`, REAL_PATH: process.env.PATH } };
    const { as } = clone();
    expect((await as('a', ['claim'], options)).json()).toMatchObject({ number: 2, new: true, retries: 1 });
    expect((await as('a', ['heartbeat', '--force'], options)).code).toBe(0);
    expect((await as('a', ['claim', '2', '--files', 'b.ts'], options)).json().files).toContain('b.ts');
    expect((await as('a', ['release', '2'], options)).code).toBe(0);
    expect(remote.git('rev-list', '--count', LEDGER)).toBe('4');
  });

  it('reports a remote that refuses the push', async () => {
    const { clone, remote } = remoteWith(ROWS);
    writeFileSync(join(remote.root, 'hooks/pre-receive'), '#!/bin/sh\necho read-only mirror >&2\nexit 1\n', {
      mode: 0o755,
    });
    expect(await clone().as('a', ['claim'])).toMatchObject({
      code: 3,
      err: expect.stringContaining('read-only mirror'),
    });
  });

  it('lives where the configuration says', async () => {
    const { clone, remote } = remoteWith(ROWS, {
      '.github/signalbox.yml': 'claims:\n  ref: refs/team/claims\n  ttl: 1h30m',
    });
    const { claimed_at, expires_at } = (await clone().as('a', ['claim'])).json();
    expect([
      remote.git('rev-list', '--count', 'refs/team/claims'),
      Date.parse(expires_at) - Date.parse(claimed_at),
    ]).toEqual(['1', 90 * MINUTE]);
  });
});

it('shows in status who holds what, and which held files the base has changed', async () => {
  const { clone, issues } = remoteWith(ROWS);
  const [one, two] = [clone(), clone()];
  await one.as('ada', ['claim', '2']);
  await one.as('bo', ['claim', '1', '--ttl', '1m']);
  two.commit({ 'src/api/users.ts': '1', 'README.md': '1' });
  two.git('push', '-q');
  moveClock(5 * MINUTE);
  expect((await one.run(['status'])).out).toBe(
    '#1  bo  expired 4m ago\n#2  ada  25m left\n  locks     src/api/**\n  Changed on the base since the claim: src/api/users.ts\n',
  );
  expect((await two.run(['status', '--json', '--from', issues])).json().claims).toMatchObject([
    { expired: true },
    { changed_on_base: ['src/api/users.ts'] },
  ]);
});
