import { expect, it } from 'vitest';
import { writeEvidence } from '../../../src/core/check/evidence/index.ts';
import { BLUFF_CODE, BRANCH, evidence, HONEST_CODE, pulls, SPEC, spec } from '../../support/pulls.ts';
import { team } from '../../support/team.ts';

async function withSpec(config?: string) {
  const scene = await team({ config });
  scene.task();
  scene.alice.createBranch('develop');
  scene.alice.push({ [SPEC]: spec() });
  await scene.settle();
  return { ...scene, ...pulls(scene) };
}

it('is not turned green by a second pull request from the same commit', async () => {
  const { github, alice, propose, settle, sweep, check } = await withSpec();
  const n = propose(BLUFF_CODE, { branch: 'work' });
  alice.createBranch('nearly', 'work');
  alice.push({ 'README.md': 'Docs' }, { branch: 'work', message: 'docs: readme' });
  await settle();
  alice.openPull({ title: 'docs: readme', head: 'work', base: 'nearly', body: evidence({ level: 1 }) });
  await settle();
  github.clearRequests();
  await sweep();
  expect([check(n)?.conclusion, github.writes()]).toEqual(['failure', []]);
});

it.each([
  [
    'only a commit message closes the issue',
    { branch: 'work', body: evidence(), message: 'feat: x\n\nCloses #1' },
  ],
  ['it goes into a branch that lacks the spec', { base: 'develop' }],
])('holds a pull request to its spec when %s', async (_, fields) => {
  const { propose, settle, results } = await withSpec();
  const n = propose({ 'src/other.ts': 'export {};' }, fields);
  await settle();
  expect(results(n)['must-haves']).toBe('failed');
});

it('does not let an edited, older copy of the spec stand in for the newer one', async () => {
  const { alice, propose, settle, check } = await withSpec();
  const n = propose({ ...HONEST_CODE, [SPEC]: `${spec()}\nA note.\n` });
  alice.push({ [SPEC]: spec().replace('  artifacts:', '  artifacts:\n    - src/mail.ts') });
  await settle();
  expect(check(n)).toMatchObject({
    conclusion: 'failure',
    summary: expect.stringContaining('Merge the base'),
  });
});

it('flags must_haves that are edited out of the description', async () => {
  const { alice, propose, settle, results } = await withSpec();
  const body = `${evidence()}\n\n## Plan\n\n\`\`\`yaml\nmust_haves:\n  artifacts: [src/no.ts]\n\`\`\``;
  const n = propose({ 'a.ts': 'export {};' }, { branch: 'work', body });
  alice.edit(n, { body: evidence() });
  await settle();
  expect(results(n)['must-haves']).toBe('warning');
});

it('lets no matrix value hide failed CI', async () => {
  const { repo, propose, settle, check } = await withSpec();
  const n = propose(HONEST_CODE);
  repo.reportCi(repo.pull(n).headSha, 'test (packages/preview)', 'failure');
  await settle();
  expect(check(n)?.title).toBe('Fix the CI that failed on this commit. 1 thing to fix: evidence');
});

it('keeps a stamp through hundreds of docs, and not through a dropped file', async () => {
  const { alice, propose, settle, results } = await withSpec();
  const sha = alice.push(
    { 'a.js': 'require("./b.js")', 'b.js': '1' },
    { branch: 'work', message: 'feat: a' },
  );
  const passed = [{ command: 'npm test', exitCode: 0, seconds: 1, output: '1 passed' }];
  const realService = { note: 'Ran `curl localhost:3000`: 200.', results: [] };
  const docs = Object.fromEntries(Array.from({ length: 310 }, (_, index) => [`docs/${index}.md`, 'Text']));
  const n = propose(docs, {
    branch: 'work',
    body: writeEvidence({ level: 2, sha, isDirty: false, results: passed, realService }),
  });
  await settle();
  expect(results(n).evidence).toBe('passed');
  alice.push({ 'b.js': null }, { branch: 'work', message: 'fix: less' });
  await settle();
  expect(results(n).evidence).toBe('failed');
});

it('can keep authors from waiving their own rules', async () => {
  const { propose, settle, ask } = await withSpec('check:\n  self_waive: no');
  const n = propose(BLUFF_CODE, { branch: BRANCH });
  await settle();
  expect((await ask(n, '/waive evidence mine')).answer).toContain('someone other than the author');
  expect((await ask(n, '/waive evidence theirs', 'tom')).reactions).toEqual(['+1']);
});
