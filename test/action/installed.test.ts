import { expect, it } from 'vitest';
import type { Job } from '../fake-github/actions/runner.ts';
import { actionCode } from '../support/action.ts';
import { COPY, ciWorkflow, copyReleasedFiles, installed, runInit } from '../support/installed.ts';
import { evidence } from '../support/pulls.ts';

const CODE = { 'src/a.ts': 'export const a = 1;\n' };
const writing = (jobs: Job[]) =>
  jobs.filter(({ permissions }) => Object.values(permissions).includes('write'));

it('works as installed, for an issue, a command, two pull requests and a sweep', async () => {
  const { repo, alice, eve, task, status, posts, propose, check, verdict, ci, settle, onSchedule } =
    await installed({
      files: { '.github/workflows/ci.yml': ciWorkflow('C/C++ CI') },
    });
  expect(repo.labels().map(({ name }) => name)).toContain('signalbox:installed');

  const [first, second, third] = [task(), task('Depends on #1'), task()];
  await settle();
  expect([status(first), status(second)]).toEqual(['status:ready', 'status:blocked']);

  alice.comment(second, '/prioritize');
  await settle();
  expect(posts(second, 'answer')).toEqual([expect.stringMatching(/Ready \(2\)\s+1\. \[#1 /)]);

  const own = propose(CODE, { branch: 'work', body: `Closes #${first}\n\n- [x] \`npm test\`: 2 failed` });
  await settle();
  expect([verdict(own), check(own)?.conclusion, status(first)]).toEqual([
    'failure',
    'failure',
    'status:ready-review',
  ]);
  alice.edit(own, { body: `Closes #${first}\n\n${evidence()}` });
  await settle();
  expect(verdict(own)).toBe('success');
  const group = alice.enqueue(own);
  await settle();
  expect(repo.statuses(group)).toMatchObject([{ context: 'Signalbox verdict', state: 'success' }]);
  alice.merge(own);
  await settle();
  expect(status(second)).toBe('status:ready');

  ci.passes = false;
  const fork = propose(
    { 'src/b.ts': 'export const b = 2;\n' },
    { by: eve, fork: true, branch: 'fix', body: evidence() },
  );
  const forFork = await settle();
  expect([verdict(fork), check(fork)?.title]).toEqual([
    'failure',
    'Fix the CI that failed on this commit. 1 thing to fix: evidence',
  ]);
  expect(new Set(writing(forFork).map(({ commit }) => commit))).toEqual(new Set([repo.head()]));
  ci.passes = true;
  eve.push({ 'src/b.ts': 'export const b = 3;\n' }, { fork: true, branch: 'fix', message: 'fix: b' });
  await settle();
  expect(verdict(fork)).toBe('success');

  alice.addBlocker(third, second);
  expect(await settle()).toEqual([]);
  await onSchedule();
  expect([status(third), repo.pinned().length]).toEqual(['status:blocked', 1]);
});

it('follows forks and Dependabot to the end in a repository with no CI', async () => {
  const { repo, task, status, propose, verdict, settle } = await installed();
  const alice = repo.as('alice');
  const waiter = task();
  const fork = propose(CODE, { by: alice, fork: true, branch: 'fix', body: `Closes #${waiter}` });
  await settle();
  expect([verdict(fork), status(waiter)]).toEqual(['failure', 'status:ready-review']);
  alice.edit(fork, { body: `Closes #${waiter}\n\n${evidence()}` });
  await settle();
  expect(verdict(fork)).toBe('success');
  alice.close(fork);
  await settle();
  expect(status(waiter)).toBe('status:ready');

  const bump = propose(
    { 'package.json': '{}\n' },
    { by: repo.as('dependabot[bot]'), branch: 'dependabot/npm/a', body: '' },
  );
  const jobs = await settle();
  expect([verdict(bump), writing(jobs).map(({ commit }) => commit)]).toEqual(['success', [repo.head()]]);
});

it("judges a pull request that changes the copied Action with the default branch's copy", async () => {
  const { alice, eve, propose, verdict, settle } = await installed();
  const numbers = [alice, eve].map((by) =>
    propose(
      { [`${COPY}/index.mjs`]: `// ${by.login}\n`, ...CODE },
      { by, fork: by === eve, branch: by.login, body: '' },
    ),
  );
  await settle();
  expect(numbers.map(verdict)).toEqual(['failure', 'failure']);
});

it("runs under the first release's workflow, and has its status after the upgrade", async () => {
  const { local, eve, propose, check, verdict, settle } = await installed({
    private: true,
    files: { '.gitignore': '' },
    async install(local) {
      copyReleasedFiles(local);
      local.write({ [`${COPY}/dist/index.mjs`]: await actionCode() });
    },
  });
  const fork = propose(CODE, { by: eve, fork: true, body: evidence() });
  await settle();
  expect([check(fork)?.conclusion, verdict(fork)]).toEqual(['success', undefined]);

  await runInit(local, {}, '--upgrade');
  local.commit({}, 'chore: upgrade Signalbox');
  local.git('push', '-q');
  await settle();
  expect(verdict(fork)).toBe('success');
});

it('parses with the grammars of its copy, and says when one is missing', async () => {
  const { propose, verdict, check, settle } = await installed({
    files: { [`${COPY}/grammars/go.wasm.br`]: 'damaged' },
  });
  const promising = (path: string, text: string) =>
    propose(
      { [path]: text },
      {
        branch: path,
        body: `${evidence()}\n\n\`\`\`yaml\nmust_haves:\n  artifacts:\n    - {path: ${path}, exports: [Total]}\n\`\`\``,
      },
    );
  const pulls = [
    promising('a.py', 'def Total(): return 1\n'),
    promising('a.go', 'package a\nvar Total = 1\n'),
  ];
  await settle();
  expect(verdict(pulls[0])).toBe('success');
  expect(JSON.stringify(check(pulls[1]))).toContain('lacks the grammar');
});
