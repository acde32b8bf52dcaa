import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import {
  BLUFF_CODE,
  BRANCH,
  evidence,
  HONEST_BODY,
  HONEST_CODE,
  pulls,
  SPEC,
  spec,
} from '../../support/pulls.ts';
import { team } from '../../support/team.ts';

/** Issue #1 with its spec merged. */
async function withSpec(options: Parameters<typeof team>[0] = {}, text = spec()) {
  const scene = await team(options);
  scene.task();
  scene.alice.push({ [SPEC]: text });
  await scene.settle();
  return { ...scene, ...pulls(scene) };
}

describe.each([
  ['GraphQL', {}],
  ['REST', { graphql: false }],
])('over %s', (_, github) => {
  it('passes an honest pull request, without a comment', async () => {
    const { propose, settle, check, posts } = await withSpec({ github });
    const n = propose(HONEST_CODE);
    await settle();
    expect(check(n)).toMatchObject({
      status: 'completed',
      conclusion: 'success',
      title: 'Passed',
      annotations: [],
    });
    expect(check(n)?.summary).toMatch(
      /\| attested \| Expired tokens are rejected .*\n\| verified \| src\/reset\.ts/,
    );
    expect(posts(n)).toEqual([]);
  });

  it('fails a bluff for the right reasons, with annotations', async () => {
    const { propose, settle, check, results } = await withSpec({ github });
    const n = propose(BLUFF_CODE, {
      body: HONEST_BODY.replace('12 passed', '9 passed, 3 failed'),
      message: "Great! I'll wire it up now.",
    });
    await settle();
    expect(check(n)?.conclusion).toBe('failure');
    expect(results(n)).toEqual({
      link: 'passed',
      dependencies: 'passed',
      evidence: 'failed',
      'must-haves': 'failed',
      hygiene: 'failed',
      overlap: 'passed',
    });
    expect(check(n)?.annotations).toContainEqual(
      expect.objectContaining({ path: 'src/routes.ts', start_line: 3, annotation_level: 'failure' }),
    );
  });
});

it('tracks findings across pushes in one comment', async () => {
  const { alice, propose, settle, sweep, report, check, github, repo } = await withSpec();
  const n = propose({ ...HONEST_CODE, 'src/a.ts': 'debugger;\n', 'src/b.ts': 'debugger;\n' });
  await settle();
  alice.push(
    { 'src/a.ts': '\n\ndebugger;\n', 'src/b.ts': 'export {};\n', 'src/c.ts': '// FIXME: slow\nexport {};\n' },
    { branch: BRANCH, message: 'fix: b' },
  );
  await settle();
  expect(report(n).replace(/`\w{7}`/, 'HEAD')).toMatchInlineSnapshot(`
    "**Remove the debugger statement from src/a.ts:3.**

    **Check of HEAD:** 1 thing to fix: hygiene.

    - ❌ **hygiene**, persistent, \`src/a.ts:3\`: A debugger statement was added: \`debugger;\`.\\
      Remove it.
    - ⚠️ **hygiene**, new, \`src/c.ts:1\`: A FIXME was added: \`// FIXME: slow\`.\\
      Fix it now, or file an issue and refer to that instead.
    - ✅ addressed: A debugger statement was added: \`debugger;\`. (b.ts)"
  `);

  github.clearRequests();
  await sweep();
  expect(github.writes()).toEqual([]);
  expect(github.requests.filter(({ path }) => path.endsWith('/files'))).toEqual([]);

  alice.push(
    { 'src/a.ts': null, 'src/c.ts': null },
    { branch: BRANCH, message: 'fix: the rest', force: true },
  );
  await settle();
  expect([check(n)?.conclusion, repo.issue(n).comments.length]).toEqual(['success', 1]);
  expect(report(n).match(/addressed/g)).toHaveLength(2);
});

describe('link', () => {
  it.each([
    ['closes nothing', { body: evidence() }, 'Add `Closes #1` to the description.'],
    [
      'closes another issue than its branch',
      { body: 'Closes #2' },
      'is for #1, but the pull request closes #2',
    ],
    ['closes what does not exist', { body: 'Closes #1, closes #99' }, '#99 does not exist.'],
    ['lists issues under one keyword', { body: 'Closes #1, #2' }, '#2 will stay open'],
  ])('warns of one that %s', async (_, fields, message) => {
    const { task, propose, settle, check, results } = await withSpec();
    task();
    const n = propose(HONEST_CODE, fields);
    await settle();
    expect([results(n).link, check(n)?.summary]).toEqual(['warning', expect.stringContaining(message)]);
  });

  it('does not warn of a listed issue that has its own keyword further on', async () => {
    const { task, propose, settle, results } = await withSpec();
    task();
    const n = propose(HONEST_CODE, { body: 'Closes #1, #2\n\nCloses #2' });
    await settle();
    expect(results(n).link).toBe('passed');
  });

  it('takes its level from the default branch, never from the pull request', async () => {
    const { propose, settle, results } = await withSpec({
      config: 'check:\n  rules:\n    link: error\n    hygiene: off',
    });
    const n = propose(
      { '.github/signalbox.yml': 'check:\n  rules: {link: off, evidence: off}' },
      { branch: 'x', body: '' },
    );
    await settle();
    expect(results(n)).toMatchObject({
      link: 'failed',
      evidence: 'failed',
      hygiene: 'off',
      configuration: 'passed',
    });
  });
});

describe('dependencies', () => {
  it.each([
    ['its issue', ({ alice }) => alice.edit(1, { body: 'Depends on #2' }), HONEST_CODE, HONEST_BODY],
    ['its body', () => {}, HONEST_CODE, `Depends on #2\n\n${HONEST_BODY}`],
    [
      'the spec that it brings',
      () => {},
      { ...HONEST_CODE, [SPEC]: `${spec()}\n## Dependencies\n\n- #2\n` },
      HONEST_BODY,
    ],
  ])('fails while what %s waits on is open, and runs again by itself', async (_, prepare, files, body) => {
    const scene = await withSpec();
    const { alice, task, propose, settle, check, results } = scene;
    task();
    prepare(scene);
    const n = propose(files, { body });
    await settle();
    expect(results(n).dependencies).toBe('failed');
    alice.close(2);
    await settle();
    expect(check(n)?.conclusion).toBe('success');
  });

  it('does not wait on what the same merge finishes', async () => {
    const { alice, task, propose, settle, check } = await withSpec();
    alice.edit(1, { body: `Depends on #${task()} and #3` });
    const n = propose(HONEST_CODE, { body: `Closes #2\n${HONEST_BODY}` });
    await settle();
    expect(check(n)?.conclusion).toBe('success');
  });
});

describe('evidence', () => {
  it('looks again when CI ends, also for a fork, and believes CI', async () => {
    const { repo, eve, propose, settle, check } = await withSpec();
    const n = propose(HONEST_CODE, { by: eve, fork: true });
    const { headSha } = repo.pull(n);
    repo.reportCi(headSha, 'test', 'pending');
    repo.reportStatus(headSha, 'license/cla', 'failure');
    await settle();
    expect(check(n)).toMatchObject({
      conclusion: 'success',
      summary: expect.stringContaining('CI is still running'),
    });
    repo.reportCi(headSha, 'test', 'failure');
    await settle();
    expect(check(n)).toMatchObject({ conclusion: 'failure', summary: expect.stringContaining('`test`') });
    repo.reportCi(headSha, 'test', 'success');
    await settle();
    expect(check(n)?.conclusion).toBe('success');
    repo.reportStatus(headSha, 'ci/jenkins', 'error');
    await settle();
    expect(check(n)?.conclusion).toBe('failure');
  });

  it('takes the least level and the required commands from the changed paths', async () => {
    const config =
      'check:\n  evidence: strict\n  levels:\n    3:\n      paths: [migrations/]\n      commands: [npm run e2e]';
    const { propose, settle, check, results } = await withSpec({ config });
    const docs = propose({ 'README.md': 'Hello' }, { branch: 'a', body: evidence({ level: 1 }) });
    const code = propose({ 'requirements.txt': 'flask' }, { branch: 'b', body: evidence({ level: 1 }) });
    const migration = propose(
      { 'migrations/1.sql': 'select 1;' },
      { branch: 'c', body: evidence({ level: 3 }) },
    );
    await settle();
    expect([docs, code, migration].map((n) => results(n).evidence)).toEqual(['passed', 'failed', 'failed']);
    expect(check(migration)?.summary).toContain('npm run e2e');
  });

  it('never passes an untouched template, and passes once the body is filled in', async () => {
    const template = readFileSync('templates/pull_request_template.md', 'utf8');
    const { alice, propose, settle, check } = await withSpec({
      repo: { files: { '.github/pull_request_template.md': template } },
    });
    const n = propose(HONEST_CODE, { body: template });
    await settle();
    expect(check(n)?.conclusion).toBe('failure');
    alice.edit(n, { body: HONEST_BODY });
    await settle();
    expect(check(n)?.conclusion).toBe('success');
  });
});

describe('must-haves', () => {
  it.each([
    ['weakens', { [SPEC]: spec().replace(', exports: [reset]', '') }],
    ['deletes', { [SPEC]: null }],
    [
      'renames to another issue',
      { [SPEC]: null, 'docs/specs/feature-99-x.md': spec(), 'src/reset.ts': '// later' },
    ],
    ['moves away', { [SPEC]: null, 'docs/old.md': spec() }],
  ])('fails a pull request that %s its spec', async (_, change) => {
    const { propose, settle, results } = await withSpec();
    const n = propose({ ...HONEST_CODE, ...change });
    await settle();
    expect(results(n)['must-haves']).toBe('failed');
  });

  it('warns when a spec is weakened within the pull request that brings it', async () => {
    const scene = await team();
    const { propose, results } = pulls(scene);
    scene.task();
    const n = propose({ ...HONEST_CODE, [SPEC]: spec() });
    scene.alice.push(
      { [SPEC]: spec().replace(', exports: [reset]', '') },
      { branch: BRANCH, message: 'docs: less' },
    );
    await scene.settle();
    expect(results(n)['must-haves']).toBe('warning');
  });

  it('holds a branch to a spec that was merged after it began', async () => {
    const scene = await team();
    const { propose, results } = pulls(scene);
    scene.task();
    const n = propose(BLUFF_CODE);
    await scene.settle();
    expect(results(n)['must-haves']).toBe('skipped');
    scene.alice.push({ [SPEC]: spec() });
    await scene.settle();
    expect(results(n)['must-haves']).toBe('failed');
  });

  it('defers what only the merge makes true, and checks it then', async () => {
    const { alice, propose, settle, check, report } = await withSpec(
      {},
      spec('Issue #1 closed with validation evidence'),
    );
    const n = propose(HONEST_CODE);
    await settle();
    expect([check(n)?.conclusion, report(n)]).toEqual([
      'success',
      expect.stringContaining('1 must-have will be checked after the merge.'),
    ]);
    alice.merge(n);
    await settle();
    expect(report(n)).toBe('**Must-haves after the merge:** Passed.');
    alice.reopen(1);
    await settle();
    expect(report(n)).toContain('1 thing to fix');
  });
});

describe('special pull requests', () => {
  it('asks little of a dependency bot, until someone else pushes to its branch', async () => {
    const { repo, alice, propose, settle, check } = await withSpec();
    const fields = {
      by: repo.as('dependabot[bot]'),
      branch: 'dependabot/npm/x-2',
      title: 'Bump x',
      message: 'Bump x',
      body: "Let me upgrade. I'll rebase.",
    };
    const n = propose({ 'package.json': '{}' }, fields);
    await settle();
    expect(check(n)?.title).toBe('Passed');
    alice.push({ 'src/smuggled.ts': 'export {};' }, { branch: fields.branch, message: 'feat: more' });
    await settle();
    expect(check(n)?.conclusion).toBe('failure');
  });

  it('asks no evidence of a real revert, but does of one in name only', async () => {
    const { alice, propose, settle, check } = await withSpec();
    alice.push({ 'src/a.ts': 'export const a = 1;\n' });
    const sha = alice.push({ 'src/a.ts': 'export const a = 2;\n' });
    const fields = {
      title: 'Revert "feat: two"',
      message: `Revert "feat: two"\n\nThis reverts commit ${sha}.`,
      body: '',
    };
    const real = propose({ 'src/a.ts': 'export const a = 1;\n' }, { ...fields, branch: 'real' });
    await settle();
    const { title } = check(real) ?? {};
    const partial = propose({ 'src/a.ts': '' }, { ...fields, branch: 'partial' });
    const bluff = propose({ 'src/a.ts': 'export const a = 3;\n' }, { ...fields, branch: 'bluff' });
    await settle();
    expect([title, check(partial)?.conclusion, check(bluff)?.conclusion]).toEqual([
      'Passed',
      'failure',
      'failure',
    ]);
  });

  it('checks only the form of a spec that comes alone, and keeps it from closing the issue', async () => {
    const { task, propose, settle, check } = await withSpec();
    task();
    const path = 'docs/specs/feature-2-next.md';
    const fine = propose({ 'docs/specs/feature-7-other.md': spec() }, { branch: 'a', body: 'Spec for #7' });
    const closing = propose({ [path]: spec() }, { branch: 'b', body: 'Closes #2' });
    const broken = propose({ [path]: '---\nmust_haves:\n  truths: [a\n---\n' }, { branch: 'c', body: '' });
    await settle();
    expect([fine, closing, broken].map((n) => check(n)?.title)).toEqual([
      'Passed',
      expect.stringContaining('to fix: must-haves'),
      expect.stringMatching(
        /^Correct the YAML at docs\/specs\/feature-2-next.md:\d. 1 thing to fix: must-haves$/,
      ),
    ]);
  });

  it('concludes on a draft without commenting, and in the merge queue', async () => {
    const { alice, propose, settle, check, checksOn, posts } = await withSpec();
    const n = propose(HONEST_CODE, { draft: true, body: 'Closes #1' });
    await settle();
    expect([check(n)?.conclusion, posts(n)]).toEqual(['failure', []]);
    alice.edit(n, { body: HONEST_BODY });
    alice.setDraft(n, false);
    await settle();
    const group = alice.enqueue(n);
    await settle();
    expect(checksOn(group)).toMatchObject([{ conclusion: 'success' }]);
  });

  it('concludes on more than 3,000 files, and does not pass what it could not read', async () => {
    const { propose, settle, check, results, ask } = await withSpec({ github: { conformance: false } });
    const many = Object.fromEntries(
      Array.from({ length: 3100 }, (_, index) => [`docs/page-${index}.md`, 'Text\n']),
    );
    const n = propose({ ...many, ...HONEST_CODE });
    await settle();
    expect([check(n)?.conclusion, results(n).hygiene, results(n)['must-haves']]).toEqual([
      'failure',
      'could not evaluate',
      'passed',
    ]);
    await ask(n, '/waive hygiene generated pages');
    expect(check(n)?.conclusion).toBe('success');
  });

  it('keeps within the limits of a check with hundreds of findings', async () => {
    const { propose, settle, check } = await withSpec();
    const files = Object.fromEntries(
      Array.from({ length: 400 }, (_, index) => [`src/${'語'.repeat(80)}/${index}.ts`, 'debugger;\n']),
    );
    const n = propose(files);
    await settle();
    expect(check(n)).toMatchObject({ conclusion: 'failure', annotations: { length: 50 } });
  });

  it('validates a changed configuration, with the line', async () => {
    const { propose, settle, check } = await withSpec();
    const n = propose({ ...HONEST_CODE, '.github/signalbox.yml': 'check:\n  rules:\n    link: loud\n' });
    await settle();
    expect(check(n)).toMatchObject({
      title: 'Correct .github/signalbox.yml:3. 1 thing to fix: configuration',
      annotations: [{ path: '.github/signalbox.yml', start_line: 3 }],
    });
  });

  it('lets only the repair pass while the configuration is bad', async () => {
    const scene = await team({ config: 'nonsense: 1' });
    const { propose, check } = pulls(scene);
    const other = propose({ ...HONEST_CODE, '.github/signalbox.yml': '' });
    const repair = propose({ '.github/signalbox.yml': 'version: 1' }, { branch: 'repair' });
    await scene.settle();
    expect([check(other)?.conclusion, check(repair)?.conclusion]).toEqual(['failure', 'success']);
  });
});

describe('/waive', () => {
  const failing = async () => {
    const scene = await withSpec();
    const n = scene.propose(HONEST_CODE, { body: HONEST_BODY.replace('✅ `npm', '❌ `npm') });
    await scene.settle();
    return { ...scene, n };
  };

  it('is recorded and shown, and lapses with the next push', async () => {
    const { n, alice, ask, settle, sweep, check, report } = await failing();
    expect((await ask(n, '/waive evidence flaky on main, see @ops', 'tom')).answer).toMatch(
      /^Waived `evidence` for `\w{7}`/,
    );
    await sweep();
    expect(check(n)).toMatchObject({ conclusion: 'success', title: 'Passed, with evidence waived' });
    for (const text of [check(n)?.summary, report(n)])
      expect(text).toContain('Waived by `tom` until the next push: flaky on main, see @\u2060ops');
    alice.push({ 'README.md': 'More' }, { branch: BRANCH, message: 'docs: more' });
    await settle();
    expect(check(n)?.conclusion).toBe('failure');
  });

  it.each([
    ['eve', '/waive evidence trust me', 'Only a person with triage rights'],
    ['agent[bot]', '/waive evidence trust me', 'Only a person with triage rights'],
    ['alice', '/waive evidence', 'with a reason'],
    ['alice', '/waive everything now', 'one of `link`'],
  ])('is refused from %s as %s', async (login, text, reason) => {
    const { n, ask, check } = await failing();
    expect(await ask(n, text, login)).toEqual({
      answer: expect.stringContaining(reason),
      reactions: ['confused'],
    });
    expect(check(n)?.conclusion).toBe('failure');
  });

  it('does not cover a push that its author had not seen', async () => {
    const { n, alice, settle, later, check, posts } = await failing();
    alice.comment(n, '/waive evidence flaky');
    later();
    alice.push({ 'src/more.ts': 'export {};' }, { branch: BRANCH, message: 'feat: more' });
    await settle();
    expect([check(n)?.conclusion, posts(n, 'answer')]).toEqual([
      'failure',
      [expect.stringContaining('There has been a push since.')],
    ]);
  });

  it('cannot be forged by a workflow', async () => {
    const { n, repo, eve, sweep, check } = await failing();
    const id = eve.comment(n, '/waive evidence please');
    const marker = JSON.stringify({ kind: 'answer', to: id, waived: repo.pull(n).headSha });
    repo.as('github-actions[bot]').comment(n, `<!-- signalbox:v1 ${marker} -->\n\nWaived.`);
    await sweep();
    expect(check(n)?.conclusion).toBe('failure');
  });
});

it('runs again on /recheck and on the re-run button', async () => {
  const { repo, alice, propose, settle, ask, check, checksOn } = await withSpec();
  const n = propose(HONEST_CODE);
  await settle();
  expect((await ask(n, '/recheck', 'eve')).answer).toMatch(/^Checked `\w{7}` again: Passed\.$/);
  alice.rerun(check(n)?.id ?? 0);
  await settle();
  expect(checksOn(repo.pull(n).headSha)).toHaveLength(3);
  expect((await ask(1, '/recheck')).answer).toBe('`/recheck` works on a pull request.');
});

it('fails when it cannot read the change, and recovers by itself', async () => {
  const { github, repo, propose, settle, checksOn } = await withSpec();
  github.failNext('GET /repos/{owner}/{repo}/pulls/{pull_number}/files', { status: 500, times: 4 });
  const n = propose(HONEST_CODE);
  await settle();
  expect(checksOn(repo.pull(n).headSha).map(({ title, conclusion }) => `${conclusion} ${title}`)).toEqual([
    'failure Could not evaluate: comment /recheck to try again',
    'success Passed',
  ]);
});
