import { expect, it } from 'vitest';
import { team, visible } from '../../support/team.ts';

async function withDashboard() {
  const scene = await team();
  await scene.run(['report', '--publish']);
  const turn = async (isOn: boolean) => {
    scene.alice.push({ '.github/signalbox.yml': `report: { dashboard: ${isOn} }` });
    await scene.settle();
  };
  const dashboard = () => [scene.repo.issue(1).state, scene.repo.pinned(), scene.repo.issues()];
  expect(dashboard()).toEqual(['open', [1], [1]]);
  return { ...scene, turn, dashboard };
}

it('closes and unpins a dashboard that is turned off, and brings the same one back', async () => {
  const { github, repo, run, sweep, turn, dashboard } = await withDashboard();
  await turn(false);
  expect(dashboard()).toEqual(['closed', [], [1]]);
  expect(visible(repo.issue(1).body)).toContain('turned off');
  github.clearRequests();
  await sweep();
  await run(['report', '--publish']);
  expect(github.writes()).toEqual([]);

  await turn(true);
  await run(['report', '--publish']);
  expect(dashboard()).toEqual(['open', [1], [1]]);
  expect(repo.issue(1).body).toContain('Signalbox rewrites this issue');
});

it('leaves closed one that a person closed, before it was turned off or after it came back', async () => {
  const { alice, repo, run, turn } = await withDashboard();
  await turn(false);
  await turn(true);
  await run(['report', '--publish']);
  alice.close(1);
  await turn(false);
  await turn(true);
  await run(['report', '--publish']);
  expect([repo.issue(1).state, repo.issues()]).toEqual(['closed', [1]]);
});

it('does not close again one that a person reopened', async () => {
  const { alice, repo, sweep, turn } = await withDashboard();
  await turn(false);
  alice.reopen(1);
  await sweep();
  expect(repo.issue(1).state).toBe('open');
});

it('finishes at the next sweep what a failure cut short', async () => {
  const { github, sweep, turn, dashboard } = await withDashboard();
  github.failNext('PATCH /repos/{owner}/{repo}/issues/{issue_number}', { status: 422 });
  await turn(false);
  expect(dashboard()).toEqual(['open', [], [1]]);
  await sweep();
  expect(dashboard()).toEqual(['closed', [], [1]]);
});
