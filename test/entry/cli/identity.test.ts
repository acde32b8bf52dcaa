import { execFile } from 'node:child_process';
import { chmodSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { cloneOf } from '../../support/agents.ts';
import { builtCommand } from '../../support/built.ts';
import { isolatedEnv, tempDir } from '../../support/cli.ts';
import { checkoutAt, GIT_IDENTITY } from '../../support/git.ts';
import { project } from '../../support/team.ts';
import { shop } from '../../usecases/worktrees/start-support.ts';

const like = (pattern: RegExp) => expect.stringMatching(pattern);
const holders = async ({ run }) =>
  (await run(['status', '--json'])).json().claims.map(({ number, agent }) => `${agent} #${number}`);
const edit = (cwd: string, file_path: string) =>
  checkoutAt(cwd).run(['hook'], {
    stdin: JSON.stringify({ tool_name: 'Edit', cwd, tool_input: { file_path } }),
  });

describe('after a takeover in the same clone', () => {
  it.each(['this version', 'version 0.1'])('asks who speaks in a worktree from %s', async (version) => {
    const repo = shop();
    const work = await repo.start(1, 'ada');
    if (version === 'version 0.1')
      rmSync(join(work.git('rev-parse', '--absolute-git-dir'), 'signalbox/residents'), { recursive: true });
    await repo.run(['release', '1', '--force', '--agent', 'owner']);
    await repo.start(1, 'bo');

    for (const [where, ...args] of [
      [work, 'release'],
      [work, 'heartbeat'],
      [work, 'start', '1'],
      [work, 'checkpoint', '--step', 'Stale'],
      [repo, 'release', '1'],
    ]) {
      const { code, err } = await where.run(args);
      expect([args, code, err]).toEqual([args, 2, like(/ada lost #1/)]);
      expect(err).toMatch(/--agent NAME.*bo has #1/s);
    }
    expect(await work.run(['release', '1', '--agent', 'ada'])).toMatchObject({
      code: 1,
      err: like(/held by `bo`/),
    });
    expect(await holders(repo)).toEqual(['bo #1']);
    expect((await repo.run(['release', '1', '--agent', 'bo'])).code).toBe(0);
  });

  it('does not ask when the first agent gave the issue back', async () => {
    const repo = shop();
    await (await repo.start(1, 'ada')).run(['release']);
    expect((await (await repo.start(1, 'bo')).run(['release'])).out).toContain('released from bo');
  });
});

describe('with two claims in one checkout', () => {
  async function shared() {
    const repo = shop();
    await repo.run(['claim', '1', '--agent', 'ada', '--files', 'a/**']);
    await repo.run(['claim', '2', '--agent', 'bo', '--files', 'b/**']);
    return repo;
  }

  it('names the choices, and takes a number for an answer', async () => {
    const repo = await shared();
    for (const args of [
      ['release'],
      ['checkpoint', '--step', 'x'],
      ['heartbeat'],
      ['context'],
      ['publish', 'x'],
    ])
      expect(await repo.run(args)).toMatchObject({ code: 2, err: like(/ada has #1.*bo has #2/s) });
    expect((await repo.run(['checkpoint', '1', '--step', 'x', '--json'])).json().agent).toBe('ada');
    expect((await repo.run(['release', '2'])).out).toContain('released from bo');
    expect((await repo.run(['release'])).out).toContain('released from ada');
  });

  it("guards both agents' files until each has a worktree", async () => {
    const repo = await shared();
    for (const file of ['a/x', 'b/x'])
      expect(await edit(repo.root, file)).toMatchObject({ code: 2, err: like(/shared by ada and bo/) });
    expect((await edit(repo.root, 'free')).code).toBe(0);
    const [ada, bo] = [await repo.start(1, 'ada'), await repo.start(2, 'bo')];
    await repo.run(['claim', '1', '--agent', 'ada', '--files', 'c/**']);
    const files = [join(ada.path, 'a/x'), join(bo.path, 'b/x'), join(bo.path, 'a/x'), join(repo.root, 'a/x')];
    const codes = [];
    for (const file of files) codes.push((await edit(repo.root, file)).code);
    expect(codes).toEqual([0, 0, 2, 2]);
  });
});

describe("on a branch of the agent's own naming", () => {
  it.each([
    ['switched to', ['switch', '-qc', 'claude/tidy-Xy'], 'HEAD'],
    ['only pushed to', ['status'], 'HEAD:claude/tidy-Xy'],
  ])('gives the successor a branch that was %s', async (_, change, refspec) => {
    const repo = shop();
    const work = await repo.start(1, 'ada');
    work.git(...change);
    const head = work.commit({ 'a.txt': 'a' });
    work.git('push', '-q', 'origin', refspec);
    await repo.run(['checkpoint', '1', '--step', 'Pushed a']);
    expect((await repo.run(['status', '--json'])).json().claims).toMatchObject([
      { branch: 'claude/tidy-Xy', worktree: work.path },
    ]);
    await repo.run(['release', '1']);

    const other = repo.clone('other');
    const next = await other.start(1, 'bo');
    expect([next.branch, next.git('rev-parse', 'HEAD')]).toEqual(['claude/tidy-Xy', head]);
    expect((await other.run(['status', '--json'])).json().claims[0].branch).toBe('claude/tidy-Xy');
  });

  it('follows an agent that claimed without a worktree, but never to the base', async () => {
    const repo = shop();
    await repo.run(['claim', '1', '--agent', 'ada']);
    const checkpoint = async () => (await repo.run(['checkpoint', '--step', 'x', '--json'])).json().branch;
    expect(await checkpoint()).toBeUndefined();
    repo.git('switch', '-qc', 'claude/tidy-Xy');
    expect(await checkpoint()).toBe('claude/tidy-Xy');
    repo.git('switch', '-qc', 'fix/2-other-work');
    expect(await checkpoint()).toBe('claude/tidy-Xy');
  });

  it('tells the successor of work that was never pushed', async () => {
    const repo = shop();
    const work = await repo.start(1, 'ada');
    work.git('switch', '-qc', 'claude/tidy-Xy');
    work.commit({ 'a.txt': 'a' });
    await work.run(['checkpoint', '--step', 'Pushed a']);
    await work.run(['release']);
    expect((await repo.clone('other').run(['start', '1'])).err).toMatch(
      /on claude\/tidy-Xy, and this worktree lacks that commit\. It was not pushed/,
    );
  });

  it('cleans the worktree and both branches once it is merged', async () => {
    const repo = shop();
    const work = await repo.start(1, 'ada');
    work.git('switch', '-qc', 'claude/tidy-Xy');
    work.commit({ 'a.txt': 'a' });
    await work.run(['checkpoint', '--step', 'Done']);
    expect((await repo.run(['clean', '--json'])).json().kept).toMatchObject([{ reason: 'unpushed' }]);
    repo.git('merge', '-q', 'claude/tidy-Xy');
    repo.git('push', '-q');
    expect((await repo.run(['clean', '--json'])).json().removed).toMatchObject([
      { number: 1, released: true },
    ]);
    expect([existsSync(work.path), repo.branches()]).toEqual([false, ['main']]);
  });
});

it.each([
  [{}, { additionalDirectories: ['../shop.worktrees'] }],
  [{ folder: '.worktrees' }, undefined],
  [{ folder: '..' }, undefined],
])('lets Claude Code stay in the worktrees, and nowhere wider, given %j', async (worktrees, permissions) => {
  const { root } = shop({ config: { worktrees } });
  await checkoutAt(root).run(['init', '--agents']);
  expect(JSON.parse(readFileSync(join(root, '.claude/settings.json'), 'utf8')).permissions).toEqual(
    permissions,
  );
});

describe('from the main checkout', () => {
  it('acts for no agent without a number, and reads a named file from where it was typed', async () => {
    const repo = shop();
    const work = await repo.start(1, 'ada');
    expect(await repo.run(['release'])).toMatchObject({ code: 2, err: like(/number.*ada has #1/s) });
    const main = checkoutAt(repo.root);
    expect((await main.run(['check', '--offline'])).err).toContain(`ada has #1 in ${work.path}`);
    expect(await main.run(['verify', '2'])).toMatchObject({ code: 2, err: like(/no checkout for #2/) });
    repo.write({ 'mine.md': '## Position\n\nHalf way\n' });
    expect((await repo.run(['checkpoint', '1', '--file', 'mine.md', '--json'])).json()).toMatchObject({
      step: 'Half way',
      branch: work.branch,
    });
  });

  it('takes an agent whose cd and exports never last to a pull request, by AGENTS.md alone', async () => {
    const files = {
      '.github/signalbox.yml': 'verify:\n  commands: [node tests.js]',
      'tests.js': "require('./a.js'); console.log('1 passed');",
    };
    const { github, repo, task } = await project({ repo: { files } });
    task();
    task();
    const main = cloneOf(repo.gitUrl());
    await main.run(['init', '--agents']);
    const section = readFileSync(join(main.root, 'AGENTS.md'), 'utf8');
    const bin = tempDir({
      signalbox: `#!/bin/sh\nexec "${process.execPath}" "${await builtCommand()}" "$@"\n`,
    });
    chmodSync(join(bin, 'signalbox'), 0o755);
    const env = isolatedEnv({
      ...GIT_IDENTITY,
      GITHUB_API_URL: github.url,
      GITHUB_TOKEN: github.tokenFor('alice'),
      GITHUB_REPOSITORY: 'acme/shop',
    });
    env.PATH = bin + delimiter + env.PATH;
    const sh = async (line: string) =>
      (await promisify(execFile)('sh', ['-c', line], { cwd: main.root, env })).stdout;
    const words = { KEY: 'api', JSON: '1' };
    const follow = (start: string) => {
      const line = [...section.matchAll(/`([^`]+)`/g)].find(([, code]) => code.includes(start))[1];
      return sh(line.replace(/\b(?:N|NAME|WORKTREE|KEY|JSON)\b/g, (word) => words[word]));
    };

    const [, NAME, N, WORKTREE] = /^(\S+) has #(\d+).*?\n {2}cd (.*?)\n/s.exec(
      await follow('signalbox start'),
    );
    Object.assign(words, { NAME, N, WORKTREE });
    await follow('signalbox start');
    await follow('signalbox claim');
    await sh(`cd ${WORKTREE} && echo 1 > a.js && git add a.js && git commit -qm 'feat: add a'`);
    for (const step of ['git push', 'checkpoint', 'heartbeat', 'state set', 'state get']) await follow(step);
    expect(await follow('signalbox context')).toContain('Done so far');
    expect(await follow('signalbox verify')).toContain('1 passed');
    await follow('signalbox check ');
    expect(await follow('signalbox finish')).toMatch(/Opened .*pull\/3/);
    expect(repo.pull(3).body).toContain(`Closes #${N}`);
    expect(await follow('signalbox release')).toContain(`#${N} is released from ${NAME}`);
  }, 120_000);
});
