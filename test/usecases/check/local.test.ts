import { rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { cli } from '../../support/cli.ts';
import { checkout } from '../../support/git.ts';
import {
  BLUFF_CODE,
  BRANCH,
  evidence,
  HONEST_BODY,
  HONEST_CODE,
  PROOF,
  pulls,
  SPEC,
  spec,
} from '../../support/pulls.ts';
import { team } from '../../support/team.ts';

const statuses = ({ rules }) => Object.fromEntries(rules.map(({ id, status }) => [id, status]));
const codes = ({ rules }) => rules.flatMap(({ findings }) => findings.map(({ code }) => code));

function branchWith(files, base = { [SPEC]: spec() }) {
  const local = checkout(base, BRANCH);
  local.commit(files);
  const check = (body: string | Buffer, ...args: string[]) =>
    local.run(['check', '--body', '-', ...args], { stdin: body });
  return { ...local, check };
}

describe('with git alone', () => {
  it('passes honest work, and names what it left to the App', async () => {
    const { code, out } = await branchWith(HONEST_CODE).check(HONEST_BODY);
    expect(code).toBe(0);
    expect(out).toMatchInlineSnapshot(`
      "✓ link          Closes #1.
      - dependencies  Needs GitHub.
      ✓ evidence      Attested: level 2 (2 needed), 1 command.
      ✓ must-haves    2 verified, 1 attested.
          attested: Expired tokens are rejected (Cites \`reset.test.ts:3\`.)
          verified: src/reset.ts (Exists, is not empty and exports \`reset\`.)
          verified: src/routes.ts → src/reset.ts (\`src/routes.ts\` matches \`reset\\(\` outside comments.)
      ✓ hygiene       Read 1 commit and 3 files.
      - overlap       Needs GitHub.

      Left to the App: issue state (links, blockers, and must_haves that name issues).
      Left to the App: CI results (whether they contradict the evidence).
      Left to the App: claims and other pull requests.
      Passed.
      "
    `);
  });

  it.each([
    ['3: {paths: [src/api]}', 'src/api/users.ts', 3],
    ['3: {paths: [./SRC/api/]}', 'src/api/v1/users.ts', 3],
    ['3: {paths: [src/api]}', 'src/api-client/users.ts', 2],
    ['3: {paths: ["app/(shop)/[id]/*.ts"]}', 'app/(shop)/[id]/page.ts', 3],
    ['3: {paths: ["src/!(legacy)/**"]}', 'src/api/users.ts', 3],
    ['3: {paths: ["src/!(legacy)/**"]}', 'src/legacy/users.ts', 2],
    ['3: {paths: []}', 'src/AUTHORS', 1],
    ['3: {paths: []}', 'src/authors/list.ts', 2],
  ])('with the levels %s, a change to %s needs level %i', async (levels, path, needed) => {
    const base = { [SPEC]: spec(), '.github/signalbox.yml': `check:\n  levels:\n    ${levels}\n` };
    const { check } = branchWith({ [path]: 'export const a = 1;\n' }, base);
    const { out } = await check(evidence({ level: 2 }), '--only', 'evidence');
    expect(out).toMatch(new RegExp(`\\(${needed} needed\\)|needs? level ${needed}`));
  });

  it('fails a bluff, with file and line', async () => {
    const { code, json } = await branchWith(BLUFF_CODE).check(
      HONEST_BODY.replace('12 passed', '3 failed'),
      '--json',
    );
    expect([code, json().conclusion]).toEqual([1, 'failure']);
    expect(codes(json())).toEqual([
      'result-contradicted',
      'test-skipped',
      'artifact-empty',
      'link-not-found',
      'debugger',
    ]);
    expect(json().rules.find(({ id }) => id === 'hygiene').findings).toMatchObject([
      { severity: 'error', file: 'src/routes.ts', line: 3 },
    ]);
  });

  it('reads a body and a spec however they were saved', async () => {
    const saved = (text: string) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le');
    const { check } = branchWith(HONEST_CODE, { [SPEC]: saved(spec()) });
    expect(statuses((await check(saved(HONEST_BODY), '--json')).json())).toMatchObject({
      evidence: 'pass',
      'must-haves': 'pass',
    });
  });

  it('judges HEAD, not the working tree, also from a folder below', async () => {
    const { root, write, run } = branchWith(BLUFF_CODE);
    write({ ...HONEST_CODE, 'notes/spec.md': `${spec()}\n${PROOF}` });
    const args = ['check', '--only', 'must_haves', '--spec', 'spec.md', '--json'];
    const { code, err, json } = await run(args, { cwd: join(root, 'notes') });
    expect([code, statuses(json()), err]).toEqual([
      1,
      { 'must-haves': 'fail' },
      expect.stringContaining('only what is committed'),
    ]);
  });

  it('does not take a link for a file', async () => {
    const { root, commit, check } = branchWith({ ...HONEST_CODE, 'real.ts': HONEST_CODE['src/reset.ts'] });
    rmSync(join(root, 'src/reset.ts'));
    symlinkSync('../real.ts', join(root, 'src/reset.ts'));
    commit({});
    expect(codes((await check(HONEST_BODY, '--json')).json())).toContain('artifact-missing');
  });

  it('runs the rules of every --only', async () => {
    const only = ['--only', 'hygiene', '--only', 'link,hygiene'];
    const { rules } = (
      await branchWith(HONEST_CODE).check(HONEST_BODY, ...only, '--only', 'evidence', '--json')
    ).json();
    expect(rules.map(({ id }) => id).sort()).toEqual(['evidence', 'hygiene', 'link']);
  });

  it('never passes having checked nothing', async () => {
    const { run, write } = checkout({}, 'tidy');
    write({ 'plain.md': '# No must-haves' });
    expect(await run(['check', '--only', 'must-haves'])).toMatchObject({
      code: 1,
      out: expect.stringContaining('Nothing was checked'),
    });
    expect(
      codes((await run(['check', '--only', 'must-haves', '--spec', 'plain.md', '--json'])).json()),
    ).toEqual(['no-must-haves']);
  });

  it('places findings rightly among renamed, retyped, binary and oddly named files', async () => {
    const long = 'const kept = 1;\n'.repeat(20);
    const { root, git, commit, check } = branchWith(
      {},
      { 'a old.ts': long, 'b.ts': 'b', 'gone.ts': 'debugger;\n' },
    );
    git('config', 'diff.noprefix', 'true');
    git('config', 'color.ui', 'always');
    rmSync(join(root, 'b.ts'));
    symlinkSync('c.png', join(root, 'b.ts'));
    commit({
      'a old.ts': null,
      'a "né".ts': `${long}debugger;\n`,
      'c.png': Buffer.from([0, 1, 0]),
      'gone.ts': null,
      'z.ts': '++ 1;\r\ndebugger;\r\n',
    });
    const { rules } = (await check('', '--only', 'hygiene', '--json')).json();
    expect(rules[0].findings.map(({ file, line }) => `${file}:${line}`)).toEqual(['a "né".ts:21', 'z.ts:2']);
  });

  it("goes by the base's configuration, and validates the branch's", async () => {
    const { check } = branchWith(
      { 'a.ts': '1', '.github/signalbox.yml': 'check:\n  rules:\n    evidence: off\n    nonsense: 1' },
      {},
    );
    const { json, err } = await check('Closes #1', '--json');
    expect(statuses(json())).toMatchObject({ evidence: 'fail', configuration: 'fail' });
    expect(err).toContain("the base's configuration applies");
  });

  it('compares with the base that is named', async () => {
    const { git, commit, check } = branchWith({ 'a.ts': '1' }, {});
    git('tag', 'code');
    commit({ 'README.md': 'Docs' }, 'docs: readme');
    const args = ['Mends the README.', '--only', 'evidence'] as const;
    expect([(await check(...args)).code, (await check(...args, '--base', 'code')).code]).toEqual([1, 0]);
    expect(await check(...args, '--base', '--output=x')).toMatchObject({
      code: 2,
      err: expect.stringContaining('no branch or commit'),
    });
  });

  it('refuses bad usage', async () => {
    expect(await cli(['check', '--offline'])).toMatchObject({
      code: 2,
      err: expect.stringContaining('not a git checkout'),
    });
    const { run } = checkout();
    expect(await run(['check', '--only', 'vibes'])).toMatchObject({
      code: 2,
      err: expect.stringContaining('Choose link, dependencies'),
    });
    expect(await run(['check', '--body', 'gone.md'])).toMatchObject({
      code: 2,
      err: expect.stringContaining('no such file'),
    });
  });
});

it.each([
  ['honest', HONEST_CODE],
  ['bluffing', BLUFF_CODE],
])("gives the App's verdict on a branch's %s pull request", async (_, files) => {
  const scene = await team();
  const { github, alice, task, settle } = scene;
  task('Depends on #2');
  task();
  alice.push({ [SPEC]: spec() });
  const n = pulls(scene).propose(files);
  await settle();

  const { git, run } = branchWith(files);
  git('remote', 'add', 'origin', 'https://github.com/acme/shop.git');
  github.clearRequests();
  const { code, out, json } = await run(['check', '--json'], {
    env: { GITHUB_API_URL: github.url, GITHUB_TOKEN: github.tokenFor('alice') },
  });
  const words = { pass: 'passed', fail: 'failed' };
  expect(Object.fromEntries(json().rules.map(({ id, status }) => [id, words[status]]))).toEqual(
    pulls(scene).results(n),
  );
  expect([code, out, github.writes()]).toEqual([1, expect.stringContaining('#1 waits on #2.'), []]);
});
