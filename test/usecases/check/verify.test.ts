import { describe, expect, it } from 'vitest';
import { detectCommands } from '../../../src/core/check/detect-commands.ts';
import { checkout } from '../../support/git.ts';
import { BRANCH, evidence, pulls } from '../../support/pulls.ts';
import { project } from '../../support/team.ts';

const CONFIG = 'verify:\n  commands: [node tests.js]\n  real_service: [node probe.js]';
const FILES = {
  '.github/signalbox.yml': CONFIG,
  'tests.js': "console.log('Tests  12 passed (12)')",
  'probe.js': "console.log('GET /health 200')",
};

function working(files = FILES) {
  const local = checkout(files, BRANCH);
  const sha = local.commit({ 'src/a.js': 'module.exports = 1;' });
  const evidenceCodes = async () =>
    (await local.run(['check', '--only', 'evidence', '--json']))
      .json()
      .rules[0].findings.map(({ code }) => code);
  return { ...local, sha, evidenceCodes };
}

it('writes the section from real results, and check accepts it until the code changes', async () => {
  const { run, commit, git, sha, evidenceCodes } = working();
  const { code, out, err } = await run(['verify']);
  expect([code, err]).toEqual([0, expect.stringContaining('$ node tests.js')]);
  for (const text of ['Level: 2', '✅ `node tests.js`', '12 passed', 'GET /health 200', sha.slice(0, 7)])
    expect(out).toContain(text);
  expect(await evidenceCodes()).toEqual([]);

  commit({ 'README.md': 'Docs' }, 'docs: readme');
  git('switch', '-q', 'main');
  commit({ 'src/other.js': '2' });
  git('switch', '-q', BRANCH);
  git('merge', '-q', '--no-edit', 'main');
  expect(await evidenceCodes()).toEqual([]);
  commit({ 'src/a.js': 'module.exports = 2;' });
  expect(await evidenceCodes()).toEqual(['stale-stamp']);
});

it('records a failure as a failure, and goes on to the next command', async () => {
  const { run, evidenceCodes } = working({
    ...FILES,
    'tests.js': "console.error('2 failed'); process.exit(3)",
  });
  const { code, json } = await run(['verify', '--json']);
  expect([code, json().passed, json().commands.map(({ exit_code }) => exit_code)]).toEqual([
    1,
    false,
    [3, 0],
  ]);
  expect(await evidenceCodes()).toEqual(['command-failed']);
});

it('fails when only the real service does', async () => {
  const { code, json } = await working({ ...FILES, 'probe.js': 'process.exit(7)' }).run(['verify', '--json']);
  expect([code, json().passed]).toEqual([1, false]);
});

it('does not vouch for a commit with uncommitted changes', async () => {
  const { run, write, evidenceCodes } = working();
  write({ 'src/a.js': 'module.exports = 3;' });
  expect((await run(['verify'])).err).toContain('uncommitted changes');
  expect(await evidenceCodes()).toEqual(['dirty-stamp']);
});

it('detects npm scripts, and invents no real-service evidence', async () => {
  const { run, evidenceCodes } = working({
    '.github/signalbox.yml': 'check: {evidence: strict}',
    'package.json': '\ufeff{"scripts": {"test": "node tests.js", "deploy": "exit 9"}}',
    'tests.js': FILES['tests.js'],
  });
  const { json, err } = await run(['verify', '--json']);
  expect([json().commands, err]).toMatchObject([
    [{ command: 'npm test', exit_code: 0 }],
    expect.stringContaining('also needs Real-Service Evidence'),
  ]);
  expect(await evidenceCodes()).toEqual(['no-real-service']);
  await run(['verify', '--evidence', 'Ran `curl localhost:3000/health` against the local server: 200.']);
  expect(await evidenceCodes()).toEqual([]);
});

it('says what to do when there is nothing to run', async () => {
  expect(await working({}).run(['verify'])).toMatchObject({
    code: 2,
    err: expect.stringContaining('verify.commands'),
  });
});

it('puts the section in the pull request and leaves the rest alone', async () => {
  const scene = await project();
  const { github, repo } = scene;
  const { run } = working();
  const verify = () =>
    run(['verify', '--pr', '-R', 'acme/shop'], {
      env: { GITHUB_API_URL: github.url, GITHUB_TOKEN: github.tokenFor('alice') },
    });
  expect(await verify()).toMatchObject({
    code: 2,
    err: expect.stringMatching(/^error: This branch has no open pull request/),
  });

  const [before, after] = ['Closes #1\r\n\r\n*  Odd   spacing\r\n\r\n', '## Notes\r\n\r\nKeep  this.'];
  const n = pulls(scene).propose(
    { 'a.js': '1' },
    { body: `${before}${evidence({ mark: '❌' })}\r\n\r\n${after}` },
  );
  expect((await verify()).code).toBe(0);
  const { body } = repo.pull(n);
  expect([
    body.startsWith(before),
    body.endsWith(after),
    body.includes('❌'),
    body.includes('✅ `node tests.js`'),
  ]).toEqual([true, true, false, true]);
});

describe('detection', () => {
  const scripts = JSON.stringify({ scripts: { test: 'x', lint: 'y' } });
  it.each([
    [{ 'package.json': scripts, 'pnpm-lock.yaml': '' }, ['pnpm run lint', 'pnpm test']],
    [{ 'package.json': scripts, 'bun.lock': '' }, ['bun run lint', 'bun run test']],
    [{ 'package.json': '{"packageManager": "bun@1.2.0"}' }, ['bun test']],
    [{ 'package.json': '{"scripts": {"test": "echo \\"Error: no test specified\\" && exit 1"}}' }, []],
    [{ 'pyproject.toml': '[tool.pytest.ini_options]', 'uv.lock': '' }, ['uv run pytest']],
    [{ 'tests/unit/test_a.py': '' }, ['pytest']],
    [{ 'go.mod': '', 'Cargo.toml': '' }, ['go vet ./...', 'go test ./...', 'cargo test']],
    [{ Gemfile: "gem 'rspec'" }, ['bundle exec rspec']],
  ])('of %j', (files, commands) => {
    expect(detectCommands(new Set(Object.keys(files)), new Map(Object.entries(files)))).toEqual(commands);
  });
});
