import { execFileSync } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { cli, tempDir } from '../../support/cli.ts';
import { project, team } from '../../support/team.ts';

const numbers = (entries: { number: number }[]) => entries.map(({ number }) => number);

describe('prioritize from GitHub', () => {
  it.each([
    ['an admin', 'alice'],
    ['a stranger', 'eve'],
    ['nobody', null],
  ])('only reads, as %s', async (_, login) => {
    const { github, alice, eve, task, run } = await project();
    const [first, second, third] = [task(), task(), task('Blocks #1')];
    alice.addBlocker(second, third);
    eve.open({ title: 'Drive-by', body: `Blocks #${third}` });
    alice.openPull({ title: 'Not an issue' });
    const { ready, blocked } = (await run(['prioritize', '--json'], login)).json();
    expect([numbers(ready), numbers(blocked)]).toEqual([
      [third, 4],
      [first, second],
    ]);
    expect(github.writes()).toEqual([]);
  });

  it('reads every page, and looks up a blocker that was closed long ago', async () => {
    const { github, alice, task, run } = await project({ github: { conformance: false } });
    alice.close(task(), 'not_planned');
    github.clock.advance(60_000);
    for (let index = 0; index < 520; index++) alice.close(task());
    for (let index = 0; index < 250; index++) task();
    const waiter = task('Depends on #1');
    const { ready, blocked } = (await run(['prioritize', '--json'])).json();
    expect(ready).toHaveLength(250);
    expect(blocked).toMatchObject([{ number: waiter, blockers: [{ ref: '#1', state: 'not_planned' }] }]);
  });

  it('shows progress on a terminal, on standard error', async () => {
    const { github, task } = await project();
    task();
    const { err, json } = await cli(['prioritize', '--json', '-R', 'https://github.com/acme/shop'], {
      env: { GITHUB_API_URL: github.url },
      columns: 80,
    });
    expect(err).toContain('Reading acme/shop: 1 issue…');
    expect(json().ready).toHaveLength(1);
  });

  it.each([
    'git@github.com:Acme/shop.git',
    'https://user:secret@github.com/acme/shop/',
    'ssh://git@ssh.github.com:443/acme/shop.git',
  ])('takes the repository from the remote %s, and the token from gh', async (url) => {
    const { github, task } = await project({ repo: { private: true } });
    task();
    const cwd = tempDir({ 'bin/gh': `#!/bin/sh\necho ${github.tokenFor('alice')}\n` });
    chmodSync(join(cwd, 'bin/gh'), 0o755);
    execFileSync('git', ['init', '-q'], { cwd });
    execFileSync('git', ['remote', 'add', 'origin', url], { cwd });
    const env = { GITHUB_API_URL: github.url, PATH: `${join(cwd, 'bin')}:${process.env.PATH}` };
    expect((await cli(['prioritize', '--json'], { cwd, env })).json().ready).toHaveLength(1);
  });

  it('says what to do without a repository, without access or with a bad token', async () => {
    const { github, run } = await project({ repo: { private: true } });
    expect(await cli(['prioritize'])).toMatchObject({
      code: 2,
      err: expect.stringContaining('--repo OWNER/NAME'),
    });
    expect(await run(['prioritize'], null)).toMatchObject({
      code: 3,
      err: expect.stringContaining('If it is private, set GITHUB_TOKEN'),
    });
    const refused = await cli(['prioritize', '-R', 'acme/shop'], {
      env: { GITHUB_API_URL: github.url, GH_TOKEN: 'expired-token' },
    });
    expect(refused).toMatchObject({ code: 3, err: expect.stringContaining('GitHub refused the token') });
    expect(refused.err).not.toContain('expired-token');
  });
});

describe('sweep', () => {
  it('prints in a dry run exactly what it then does, and next time does nothing', async () => {
    const { github, alice, task, run, later, status } = await project();
    await run(['sweep']);
    later();
    const waiter = task(`Depends on #${task()}`);
    task('Supersedes #1');
    alice.open({ title: 'Bare' });
    later();
    github.clearRequests();
    const dry = await run(['sweep', '--dry-run', '--json']);
    expect((await run(['sweep', '--dry-run'])).out).toMatchInlineSnapshot(`
      "#1: post that it is superseded
      #1: close as not planned
      #2: add \`status:blocked\`
      #2: remove \`status:ready\`
      #2: post the standing comment
      #2: link blocker #1
      #4: add \`needs-triage\`
      #4: post the standing comment
      Looked at 4 issues: 8 changes to make. This was a dry run, so none was made.
      "
    `);
    expect(github.writes()).toEqual([]);

    expect((await run(['sweep', '--json'])).json().effects).toEqual(dry.json().effects);
    expect(status(waiter)).toBe('status:blocked');
    later();
    expect(await run(['sweep'])).toMatchObject({ code: 0, out: 'Looked at 4 issues: nothing to change.\n' });
  });

  it("keeps the links that the token's owner made by hand", async () => {
    const { repo, alice, task, run, later } = await project();
    const [byHand, , waiter] = [task(), task(), task('Depends on #2')];
    alice.addBlocker(waiter, byHand);
    later();
    await run(['sweep']);
    expect(repo.issue(waiter).blockedBy).toEqual(['#1', '#2']);
    alice.edit(waiter, { body: '' });
    await run(['sweep']);
    expect(repo.issue(waiter).blockedBy).toEqual(['#1']);
  });

  it('agrees with the App', async () => {
    const { alice, task, settle, run, ask } = await team();
    task(`Depends on #${task()}`);
    await ask(alice.open({ title: 'Bare', body: 'Part of #1' }), '/priority high');
    await settle();
    expect((await run(['sweep', '--json'])).json().effects).toEqual([]);
  });

  it('holds old issues to the categories only with --all', async () => {
    const { alice, run, later, labels } = await project();
    const n = alice.open({ title: 'Old' });
    later();
    await run(['sweep']);
    expect(labels(n)).toEqual([]);
    await run(['sweep', '--all']);
    await run(['sweep']);
    expect(labels(n)).toEqual(['needs-triage']);
  });

  it('writes nothing with a bad configuration or no token', async () => {
    const { github, run } = await project({ config: 'relationships:\n  mirror: maybe' });
    expect(await run(['sweep'])).toMatchObject({
      code: 2,
      err: expect.stringContaining('.github/signalbox.yml:2: "relationships.mirror" must be true or false.'),
    });
    expect(await run(['sweep'], null)).toMatchObject({
      code: 2,
      err: expect.stringContaining('needs a token'),
    });
    expect(github.writes()).toEqual([]);
  });

  it('stops at once when the token may not write', async () => {
    const { github, run } = await project();
    expect(await run(['sweep'], 'eve')).toMatchObject({
      code: 3,
      err: expect.stringContaining('write access'),
    });
    expect(github.writes()).toEqual([]);
  });
});

describe('doctor', () => {
  it('goes through token, permissions, configuration and labels', async () => {
    const { github, run } = await project({ repo: { labels: ['priority:urgent'] } });
    const before = await run(['doctor']);
    expect(before.code).toBe(0);
    expect(before.out.replace(/(creates \d+ labels): .*/, '$1')).toMatchInlineSnapshot(`
      "✓ token: alice, from GITHUB_TOKEN.
      ✓ repository: acme/shop on github.com.
      ✓ permissions: The account has write access. A fine-grained token also needs "Issues: write".
      ✓ configuration: There is no file on the default branch, so the defaults apply.
      ✓ label meanings: Each label is read as below. Correct one under "labels.meanings" in the configuration.
          priority critical  priority:urgent
      ! labels: The next run creates 14 labels
      ! installation: Signalbox has not run here yet. signalbox init sets up the Action.
      "
    `);
    expect(github.writes()).toEqual([]);
    await run(['sweep']);
    const { checks } = (await run(['doctor', '--json'], 'eve')).json();
    expect(checks.filter(({ status }) => status !== 'ok').map(({ id }) => id)).toEqual(['permissions']);
  });

  it('fails on a bad file in the checkout, even where GitHub cannot be reached', async () => {
    const { code, out } = await cli(['doctor'], {
      cwd: tempDir({ '.github/signalbox.yml': 'labels:\n\ttriage: x' }),
    });
    expect(code).toBe(1);
    expect(out).toMatch(/signalbox\.yml:2: .*Indent with spaces/);
    expect(out).toContain('✗ repository');
  });
});
