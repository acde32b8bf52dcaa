import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { runAction } from '../support/action.ts';
import { cli, tempDir } from '../support/cli.ts';
import { project, visible, WELL_LABELLED } from '../support/team.ts';

const DAY = 86_400_000;

it('makes the dashboard on the schedule that init writes, and then writes nothing', async () => {
  const cwd = tempDir({ '.git/HEAD': 'ref: refs/heads/main\n' });
  await cli(['init'], { cwd });
  const [cron] = parse(readFileSync(join(cwd, '.github/workflows/signalbox.yml'), 'utf8')).on.schedule;

  const { github, repo, alice, task, later, labels } = await project({
    config: 'report:\n  escalate_to: ["@tom", acme/reviewers]\n',
  });
  const epic = alice.open({ title: 'Search', labels: WELL_LABELLED });
  const index = task(`Part of #${epic}`);
  task(`Part of #${epic}\n\nDepends on #${index}`);
  const pull = alice.openPull({ title: 'feat: groundwork' });
  github.clock.advance(3 * DAY);

  const page = join(tempDir(), 'out/report.html');
  const first = await runAction(github, 'schedule', { schedule: cron.cron }, { 'INPUT_HTML-REPORT': page });
  expect(first.status).toBe(0);
  const dashboard = repo.issue(5);
  expect([dashboard.title, repo.pinned(), labels(5)]).toEqual([
    'Signalbox dashboard',
    [5],
    ['signalbox:dashboard'],
  ]);
  expect(first.summary).toContain(visible(dashboard.body).split('\n\n***')[0]);
  expect(first.outputs).toMatchObject({ ready: '[2]', blocked: '[3]' });
  expect(readFileSync(page, 'utf8')).toMatch(/^<!doctype html>/i);
  expect(repo.issue(pull).comments.map(({ body }) => visible(body))).toEqual([
    expect.stringMatching(/^@tom and @acme\/reviewers: this pull request is stuck in review\./),
  ]);

  later();
  github.clearRequests();
  const second = await runAction(github, 'schedule', { schedule: cron.cron });
  expect([second.status, second.outputs.changes, github.writes()]).toEqual([0, '0', []]);
  expect(repo.issue(5).comments).toEqual([]);
});

it('leaves the dashboard alone on other events, and in a dry run', async () => {
  const { github, repo, task, later } = await project();
  task();
  later();
  const dry = await runAction(github, 'schedule', {}, { 'INPUT_DRY-RUN': 'true' });
  expect([dry.log, github.writes()]).toEqual([expect.stringContaining('open and pin the dashboard'), []]);
  await runAction(github, 'issues', { action: 'edited', issue: { number: 1 } });
  expect(repo.issues()).toEqual([1]);
});
