import { expect, it, onTestFinished, vi } from 'vitest';
import { startApp } from '../../support/start-app.ts';
import { project } from '../../support/team.ts';

it('sweeps and keeps the dashboard on its own timer, with no webhook', async () => {
  const { github, repo, task, later, status } = await project({ repo: { installed: true } });
  const waiter = task(`Depends on #${task()}`);
  later();
  github.failNext('/app/installations', { status: 404 });
  const app = await startApp({ ...github.appEnv, SWEEP_INTERVAL: '1s' });
  onTestFinished(() => app.stop());

  await vi.waitFor(() => expect(repo.pinned()).toEqual([3]), 60_000);
  expect([status(waiter), repo.issue(3).body]).toEqual([
    'status:blocked',
    expect.stringContaining('**2** open'),
  ]);
  task();
  later();
  await vi.waitFor(() => expect(repo.issue(3).body).toContain('**3** open'), 60_000);
  expect(repo.issues()).toEqual([1, 2, 3, 4]);
});
