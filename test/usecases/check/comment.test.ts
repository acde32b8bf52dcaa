import { expect, it } from 'vitest';
import { BLUFF_CODE, pulls } from '../../support/pulls.ts';
import { team } from '../../support/team.ts';

const PAST_READ_LAG_MS = 5 * 60_000;

/** Its verdict has findings, and names the pull request that it overlaps. */
async function commented() {
  const scene = await team();
  const { propose, ...rest } = pulls(scene);
  scene.task();
  propose({ 'src/routes.ts': 'export {};\n' }, { branch: 'other', body: 'Tidies up.' });
  const pull = propose(BLUFF_CODE);
  return { ...scene, ...rest, pull };
}

it('leaves a deleted comment deleted until there is something new to say', async () => {
  const { github, alice, repo, pull, report, settle, sweep, checksOn } = await commented();
  await settle();
  github.clock.advance(PAST_READ_LAG_MS);
  const { headSha } = repo.pull(pull);
  alice.deleteComment(repo.issue(pull).comments[0].id);
  await sweep();
  expect(report(pull)).toBe('');

  const runs = checksOn(headSha).length;
  repo.reportCi(headSha, 'test', 'pending');
  await sweep();
  expect([report(pull), checksOn(headSha).length]).toEqual(['', runs + 1]);

  repo.reportCi(headSha, 'test', 'failure');
  await sweep();
  expect(report(pull)).toContain('`test`');
});

it('brings it back on /recheck', async () => {
  const { github, alice, repo, pull, report, settle, ask } = await commented();
  await settle();
  github.clock.advance(PAST_READ_LAG_MS);
  alice.deleteComment(repo.issue(pull).comments[0].id);
  await ask(pull, '/recheck');
  expect(report(pull)).toContain('Check of');
});

it('takes a comment that could not be posted for no deletion', async () => {
  const { github, repo, pull, report, settle, sweep } = await commented();
  const posting = `/repos/acme/shop/issues/${pull}/comments`;
  github.failBy(({ path, isWrite }) => (isWrite && path === posting ? { status: 422 } : undefined));
  await settle();
  github.failBy();
  repo.reportCi(repo.pull(pull).headSha, 'test', 'pending');
  await sweep();
  expect(report(pull)).toContain('Check of');
});
