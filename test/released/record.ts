import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { expect, it } from 'vitest';
import { ghExport, isolatedEnv, tempDir } from '../support/cli.ts';
import { checkoutAt, GIT_IDENTITY } from '../support/git.ts';
import { project } from '../support/team.ts';
import { tellGitHubStory } from './github-story.ts';
import { OBSERVERS } from './observed-names.ts';
import { builtIn } from './program.ts';

/*
 * Records the samples of a release, by running it:
 *   RELEASE=/its/built/checkout npx vitest run --config test/released/vitest.config.ts
 */

const folder = process.env.RELEASE;
if (!folder) throw new Error('Set RELEASE to the folder in which the release is checked out and built.');
const release = await builtIn(folder);
const { version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));

function save(name: string, content: string | Buffer): void {
  const path = join('test/released', version.replace(/\.\d+$/, ''), name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}
const jsonLines = (values: unknown[]) => values.map((value) => `${JSON.stringify(value)}\n`).join('');

it.each(Object.entries(OBSERVERS))('records the names of the kind %s', async (kind, observe) => {
  save(`names/${kind}.txt`, `${[...new Set(await observe(release))].sort().join('\n')}\n`);
});

it('records what the Action writes to GitHub', async () => {
  const writes: object[] = [];
  let turn = 0;
  await tellGitHubStory(async ({ github }) => {
    github.clearRequests();
    await release.runAction(github, 'schedule');
    for (const { method, path, body, status } of github.writes())
      writes.push({ turn, method, path, status, body });
    turn++;
  });
  save('github-writes.jsonl', jsonLines(writes));
});

it('records a cache file', async () => {
  const { github, task } = await project();
  task();
  const cache = tempDir();
  const env = { GITHUB_API_URL: github.url, GITHUB_TOKEN: github.tokenFor('alice'), SIGNALBOX_CACHE: cache };
  await release.run(['prioritize', '--repo', 'acme/shop'], { env });
  save('cache.signalbox', readFileSync(join(cache, readdirSync(cache)[0])));
});

it('records a checkout with a worktree', async () => {
  const main = checkoutAt(join(tempDir({ 'shop/tests.js': "console.log('1 passed');\n" }), 'shop'));
  main.git('init', '-q', '-b', 'main');
  main.commit({
    '.github/signalbox.yml': 'worktrees: { folder: .worktrees }\nverify: { commands: [node tests.js] }\n',
  });
  const issues = join(tempDir({ 'issues.json': JSON.stringify(ghExport([{ number: 1 }])) }), 'issues.json');
  const run = async (cwd: string, ...args: string[]) => {
    const result = await release.run([...args, '--json'], { cwd, env: GIT_IDENTITY });
    expect(result).toMatchObject({ code: 0 });
    return result.json();
  };
  const start = ['start', '1', '--agent', 'ada', '--files', 'src/**', '--from', issues];
  const { path } = await run(main.root, ...start);
  checkoutAt(path).commit({ 'src/a.js': 'module.exports = 1;\n' }, 'feat: add a');
  await run(path, 'verify', '--evidence', 'Posted an expired token to the local server and got 401.');
  await run(path, 'checkpoint', '--step', 'Parser done', '--from', issues);
  await run(main.root, 'init', '--agents');

  const untracked = (cwd: string) =>
    checkoutAt(cwd)
      .git('ls-files', '--others')
      .split('\n')
      .map((file) => join(cwd, file));
  const inGit = readdirSync(join(main.root, '.git'), { recursive: true, encoding: 'utf8' })
    .filter(
      (file) => /signalbox|^info\/exclude$|^hooks\/pre-commit$/.test(file) && !/^(?:logs|refs)\//.test(file),
    )
    .map((file) => join(main.root, '.git', file));
  const files = [...untracked(main.root), ...untracked(path), ...inGit]
    .filter((file) => statSync(file).isFile())
    .map((file) => ({
      path: relative(main.root, file),
      mode: statSync(file).mode & 0o777,
      text: readFileSync(file, 'utf8'),
    }));
  save('checkout-files.jsonl', jsonLines(files));
  save(
    'checkout.fast-export',
    execFileSync('git', ['fast-export', '--all'], { cwd: main.root, env: isolatedEnv() }),
  );
});
