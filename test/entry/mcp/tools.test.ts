import { readdirSync } from 'node:fs';
import { expect, it } from 'vitest';
import { cloneOf, remoteWith } from '../../support/agents.ts';
import { tempDir } from '../../support/cli.ts';
import { checkoutAt } from '../../support/git.ts';
import { project } from '../../support/team.ts';
import { connect } from './connect.ts';

const like = (pattern: RegExp) => expect.stringMatching(pattern);
const answer = (...texts: unknown[]) => ({ isError: false, texts });
const failure = (...texts: unknown[]) => ({ isError: true, texts });

it('says what is next as prioritize and graph do, and takes "nothing is ready" for an answer', async () => {
  const { clone, issues, setIssues } = remoteWith([
    ...[1, 2, 3, 4, 5, 6].map((number) => ({ number, labels: ['component:api'] })),
    { number: 7, body: 'Depends on #2 and #99' },
  ]);
  const { root, run } = clone();
  const { ask } = await connect(root, ['--from', issues], { FORCE_COLOR: '1' });
  const printed = async (...args: string[]) => (await run([...args, '--from', issues])).out.trim();
  const lacks = like(/^Note: the file lacks #99, so what waits on it stays blocked\./);

  expect(await ask('next')).toEqual(answer(lacks, await printed('prioritize', '-n', '5')));
  expect(await ask('next', { limit: 2, component: 'api' })).toEqual(
    answer(await printed('prioritize', '-n', '2', '--component', 'api')),
  );
  expect(await ask('next', { issue: 2 })).toEqual(answer(await printed('graph', '2')));
  expect(await ask('next', { issue: 1 })).toEqual(answer(like(/#1/)));
  expect(await ask('next', { issue: 50 })).toEqual(
    failure('error: There is no issue #50 here. Check the number.'),
  );
  expect(await ask('next', { component: 'nope' })).toEqual(failure(like(/^error: .*nope/)));
  for (const input of [{ limit: 0 }, { limit: 101 }, { issue: 1.5 }, { issue: '1' }])
    expect(await ask('next', input)).toEqual(failure(like(/validation error/)));
  expect(await ask('prioritize')).toEqual(failure(like(/not found/)));

  setIssues([{ number: 7, body: 'Depends on #99' }]);
  expect(await ask('next')).toEqual(answer(lacks, await printed('prioritize', '-n', '5')));
  expect(await ask('claim')).toEqual(failure('Nothing is ready.'));
  expect(await ask('start')).toEqual(failure('Nothing is ready.'));
});

it('claims, records, hands over and releases, and says why when it will not', async () => {
  const { clone, issues } = remoteWith([{ number: 1 }, { number: 2 }, { number: 3, body: 'Depends on #2' }]);
  const { root, as, run } = clone();
  const { ask } = await connect(root, ['--from', issues, '--agent', 'ada']);
  await as('bo', ['claim', '2', '--files', 'lib/**']);

  expect(await ask('context')).toEqual(failure('`ada` holds no claim.'));
  expect(await ask('checkpoint', { step: 'Begun' })).toEqual(failure('`ada` holds no claim.'));
  expect(await ask('claim', { issue: 3 })).toEqual(failure(like(/^#3 is blocked/)));
  expect(await ask('claim', { issue: 9 })).toEqual(failure(like(/^error: There is no issue #9/)));
  expect(await ask('claim', { issue: 1, files: ['lib/a.ts'] })).toEqual(failure(like(/`bo`/)));
  expect(await ask('claim', { issue: 1, files: ['../x'] })).toEqual(failure(like(/^error: /)));
  const claim = async (input: object) => JSON.parse((await ask('claim', input)).texts[0]);
  expect(await claim({})).toEqual({
    number: 1,
    agent: 'ada',
    expires_at: expect.any(String),
    claimed_at: expect.any(String),
    files: [],
    title: 'Issue 1',
    new: true,
    retries: 0,
  });
  expect(await claim({ issue: 1, files: ['src/**'] })).toMatchObject({ new: false, files: ['src/**'] });

  const step = 'Parser done';
  expect(
    await ask('checkpoint', {
      step,
      next: 'Wire the route',
      decisions: ['Tokens last an hour'],
      blockers: ['No SMTP account', 'No key'],
      model: 'Big',
      tokens: 1200.4,
      cost: 0.35,
    }),
  ).toEqual(
    answer('Checkpoint on #1, with 1 decision and 2 open blockers.\n  1. No SMTP account\n  2. No key'),
  );
  expect((await run(['events', '--topic', 'checkpoint', '--json'])).json().events[0].data.usage).toEqual([
    { model: 'big', tokens: 1200, cost: 0.35 },
  ]);
  expect(await ask('checkpoint', { issue: 1, step, resolve: ['SMTP'], cost: 0 })).toEqual(
    answer('Checkpoint on #1, with 1 decision and 1 open blocker.\n  1. No key'),
  );
  for (const [input, why] of [
    [{ issue: 2, step }, /held by `bo`/],
    [{ step, resolve: ['weather'] }, /^error: .*weather/],
    [{ step, model: 'big' }, /^error: --model goes with --tokens or --cost\.$/],
    [{ step, model: ' ', tokens: 1 }, /^error: Name up to 10 models/],
    [{ step, tokens: -5 }, /'-5' is invalid\. Give a number/],
    [{ step, cost: 1e21 }, /'1e\+21' is invalid\. Give a number/],
    [{ step, path: 'nowhere' }, /^There is no folder nowhere\.$/],
    [{ step: 5 }, /validation error/],
    [{}, /^error: There is nothing to record/],
  ])
    expect(await ask('checkpoint', input)).toEqual(failure(like(why)));

  const context = (await run(['context', '1', '--from', issues, '--budget', '900'])).out.trim();
  expect(context).toContain('Position: Parser done');
  expect(await ask('context', { budget: 900 })).toEqual(answer(context));
  expect(await ask('context', { issue: 9 })).toEqual(failure(like(/^error: #9 is not in the file/)));
  expect(await ask('context', { issue: 1, budget: 5 })).toEqual(failure(like(/^error: .*budget/)));
  expect(await ask('status')).toEqual(
    answer(like(/#1 {2}ada {2}\w+ left\n {2}locks {5}src\/\*\*\n {2}blocker {3}No key/)),
  );

  expect(await ask('release', { issue: 2 })).toEqual(failure(like(/held by `bo`/)));
  expect(await ask('release')).toEqual(failure(like(/validation error/)));
  expect(await ask('release', { issue: 1 })).toEqual(answer('#1 is released from ada.'));
  expect(await ask('release', { issue: 1 })).toEqual(failure(like(/#1/)));
});

it("gives the end of a failed setup's output, and starts without a context that does not fit", async () => {
  const { clone, issues } = remoteWith([{ number: 1 }, { number: 2 }], {
    'setup.js': `console.log('.'.repeat(5000) + '\\nNote: from setup'); process.exit(process.env.SIGNALBOX_ISSUE === '1' ? 7 : 0);`,
  });
  const { root, write } = clone();
  write({ 'own.yml': 'worktrees:\n  setup: node setup.js' });
  const { ask } = await connect(root, ['--from', issues, '--config', 'own.yml', '--agent', 'ada']);

  const failed = await ask('start', { issue: 1 });
  expect(failed).toEqual(
    failure(like(/^\.+\n\[#1\] Note: from setup\nerror: The setup command exited with 7/)),
  );
  expect(failed.texts[0].length).toBeLessThanOrEqual(3000);
  expect(await ask('status')).toEqual(answer('No issue is claimed.'));

  const started = await ask('start', { issue: 2, files: ['src/**'], budget: 5 });
  expect(started).toEqual(answer(like(/^\{/), 'The context could not be built. The context tool says why.'));
  const facts = JSON.parse(started.texts[0]);
  expect(facts).toMatchObject({ number: 2, title: 'Issue 2', files: ['src/**'], worktree: 'new' });
  // The server's own files are named from where it was started, whichever worktree a call is for.
  expect(await ask('context', { path: facts.path })).toEqual(answer(like(/^# Issue #2/)));
});

it('takes an agent from start to a pull request on GitHub', async () => {
  const files = {
    '.github/signalbox.yml': 'verify:\n  commands: [node tests.js]',
    'tests.js':
      "const ok = require('./a.js') === 1; console.log(ok ? '1 passed' : '1 failed'); process.exit(ok ? 0 : 1);",
  };
  const { github, repo, task } = await project({ repo: { files } });
  task();
  const cache = tempDir();
  const { ask } = await connect(cloneOf(repo.gitUrl()).root, ['--agent', 'ada'], {
    GITHUB_API_URL: github.url,
    GITHUB_TOKEN: github.tokenFor('alice'),
    GITHUB_REPOSITORY: 'acme/shop',
    SIGNALBOX_CACHE: cache,
  });
  expect(await ask('next')).toEqual(answer(like(/^Ready \(1\)/)));
  expect(readdirSync(cache)).toHaveLength(1);
  expect(await ask('finish')).toEqual(failure(like(/^error: The branch main names no issue/)));

  const started = await ask('start');
  expect(started).toEqual(answer(like(/^\{/), like(/^# Issue #1: Task 1/)));
  const facts = JSON.parse(started.texts[0]);
  expect(Object.keys(facts).join()).toBe('number,agent,branch,path,env,files,expires_at,worktree');
  const { path } = facts;
  const worktree = checkoutAt(path);
  expect(await ask('finish')).toEqual(failure(like(/^There is nothing to finish: feature/)));
  expect(await ask('finish', { path })).toEqual(failure(like(/^There is nothing to finish/)));
  worktree.write({ 'a.js': 'module.exports = 2;' });
  expect(await ask('finish', { path })).toEqual(failure(like(/uncommitted work.*\n\?\? a\.js$/)));

  worktree.commit({}, 'feat: add a');
  expect(await ask('checkpoint', { path, step: 'Added' })).toEqual(
    answer(like(/^Note: this branch has commits that are not pushed/), like(/^Checkpoint on #1/)),
  );
  expect(await ask('finish', { path, body: 'x'.repeat(1024 ** 2 + 1) })).toEqual(
    failure(like(/is over the limit of 1 MB/)),
  );
  expect(await ask('finish', { path })).toEqual(
    failure('Verifying.\n$ node tests.js\n1 failed\nChecking.', like(/✗ evidence.*Nothing was pushed\./s)),
  );
  expect(await ask('finish', { path, draft: true, title: '--help', body: '\ufeffAdds é.' })).toEqual(
    answer(like(/Opened https:.*\/acme\/shop\/pull\/2$/)),
  );
  expect([repo.pull(2).draft, repo.issue(2).title, repo.pull(2).body]).toEqual([
    true,
    '--help',
    like(/^Closes #1\n\nAdds é\./),
  ]);

  worktree.commit({ 'a.js': 'module.exports = 1;' }, 'fix: a');
  const evidence = 'Ran `node server.js` and `curl localhost:3000`: 200.';
  expect(await ask('finish', { path, title: 'feat: add a', body: '', evidence })).toEqual(
    answer(like(/Passed\.\nUpdated https:/)),
  );
  expect(repo.pull(2).body).toMatch(/Adds é\..*curl localhost/s);
  expect(await ask('release', { issue: 1 })).toEqual(answer('#1 is released from ada.'));
});

it('says what is missing outside a checkout', async () => {
  const { issues } = remoteWith([{ number: 1 }]);
  const { ask } = await connect(tempDir(), ['--from', issues]);
  for (const name of ['claim', 'start', 'status'])
    expect(await ask(name)).toEqual(failure(like(/^error: Claims live in a git repository/)));
  expect(await ask('finish')).toEqual(failure(like(/^error: This is not a git checkout/)));
  expect(await ask('context')).toEqual(failure(like(/^error: Say which issue/)));
  expect(await ask('context', { issue: 1 })).toEqual(answer(like(/An export has issues only/)));
});
