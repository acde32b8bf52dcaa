import { expect, it } from 'vitest';
import { runAction } from '../support/action.ts';
import { BLUFF_CODE, pulls } from '../support/pulls.ts';
import { project } from '../support/team.ts';

it('writes nothing on any event, and a sweep shows everything with its text', async () => {
  const scene = await project({ config: 'observe: true\nreport: { escalate_to: [tom] }' });
  const { github, alice, task } = scene;
  const bare = alice.open({ title: 'Bare' });
  const blocker = task();
  const waiter = task(`Depends on #${blocker}`);
  const pull = pulls(scene).propose(BLUFF_CODE, { branch: 'work', body: `Closes #${waiter}` });
  github.clock.advance(3 * 86_400_000);
  const id = alice.comment(blocker, '/claim');

  const events: [string, object][] = [
    ['issues', { action: 'opened', issue: { number: bare } }],
    ['issue_comment', { action: 'created', issue: { number: blocker }, comment: { id, body: '/claim' } }],
    ['pull_request_target', { action: 'opened', pull_request: { number: pull } }],
    ['push', { ref: 'refs/heads/main', repository: { full_name: 'acme/shop', default_branch: 'main' } }],
  ];
  for (const [name, payload] of events) {
    const { status, summary } = await runAction(github, name, payload);
    expect([name, status, summary]).toEqual([name, 0, expect.stringMatching(/is observing.*^#### #\d/ms)]);
  }
  const { status, summary, log } = await runAction(github, 'schedule');
  expect([status, github.writes()]).toEqual([0, []]);
  expect(summary).toMatch(/#### #1\n\n- add `needs-triage`\n- post the standing comment\n {2}> \*\*Labels/);
  expect(summary).toContain(`> **Waiting on** #${blocker}`);
  expect(summary).toMatch(/- report the check on .*\n {2}> /);
  expect(summary).toContain('stuck in review');
  expect(summary.match(/open and pin the dashboard|`signalbox:installed`/g)).toHaveLength(2);
  expect(log).toContain('Not done: #1: add `needs-triage`');
});

it('shows a bad configuration in the summary, and opens no issue', async () => {
  const { github } = await project({ config: 'observe: true\nlabel: {}' });
  const { status, summary } = await runAction(github, 'schedule');
  expect([status, github.writes()]).toEqual([1, []]);
  expect(summary).toContain('"label" is not a setting');
});

it('keeps the summary within what GitHub shows, and says what is left out', async () => {
  const { github, alice, later } = await project({
    config: 'observe: true\nreport: { dashboard: false }',
    github: { conformance: false, limits: false },
  });
  for (let made = 0; made < 1500; made++) alice.open({ title: 'Bare' });
  later();
  const { summary } = await runAction(github, 'schedule');
  expect(Buffer.byteLength(summary)).toBeLessThan(1024 * 1024);
  expect(summary).toContain('#### #1500\n');
  expect(summary).toMatch(/no room here for the text of [\d,]+ comments/);
});
