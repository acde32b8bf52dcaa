import { expect, it } from 'vitest';
import { checkout } from '../../support/git.ts';
import { evidence, pulls } from '../../support/pulls.ts';
import { team } from '../../support/team.ts';

const BODY = `Closes #1\n\nDepends-On: 12\n\n${evidence()}`;

it('warns of a dependency that was not understood, and passes', async () => {
  const scene = await team();
  const { propose, report, check } = pulls(scene);
  scene.task();
  const pull = propose({ 'a.ts': '1' }, { body: BODY });
  await scene.settle();
  expect(report(pull)).toContain(': 12` was not understood, so it has no effect.');
  expect(check(pull)?.conclusion).toBe('success');
});

it('warns of it with git alone', async () => {
  const args = ['check', '--body', '-', '--only', 'dependencies', '--json'];
  const { code, json } = await checkout({ 'a.ts': '1' }).run(args, { stdin: BODY });
  expect([code, json().rules]).toMatchObject([0, [{ status: 'warn', findings: [{ code: 'unclear-text' }] }]]);
});
