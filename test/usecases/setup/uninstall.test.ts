import { chmodSync, readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { describe, expect, it } from 'vitest';
import { GitHubClient } from '../../../src/adapters/github/client/client.ts';
import { newOctokit } from '../../../src/adapters/github/client/octokit.ts';
import { openRepoApi } from '../../../src/adapters/github/client/repo-api.ts';
import { GitHubRepository } from '../../../src/adapters/github/repository.ts';
import { GitHubTraces } from '../../../src/adapters/github/traces.ts';
import { defaultConfig } from '../../../src/core/config/default-config.ts';
import { runCli } from '../../../src/entry/cli/run.ts';
import { Executor } from '../../../src/usecases/reconcile/write/executor.ts';
import { planUninstall } from '../../../src/usecases/setup/plan-uninstall.ts';
import { removeInStages } from '../../../src/usecases/setup/uninstall.ts';
import { runAction } from '../../support/action.ts';
import { cli, isolatedEnv, tempDir } from '../../support/cli.ts';
import { BLUFF_CODE, pulls } from '../../support/pulls.ts';
import { eventually } from '../../support/serve.ts';
import { startApp } from '../../support/start-app.ts';
import { type Project, project, team, WELL_LABELLED } from '../../support/team.ts';

const UNINSTALL = ['uninstall', '--yes'];
const STANDING =
  '<!-- signalbox:v1 {"kind":"standing","held":true,"waiting":false,"cycle":false,"refs":[]} -->';

const api = ({ github }: Project) => newOctokit(github.url, github.tokenFor('alice')).request;
const define = (scene: Project, name: string, color: string, description = '') =>
  api(scene)('POST /repos/acme/shop/labels', { name, color, description });
const names = ({ repo }: Project) =>
  repo
    .labels()
    .map(({ name }) => name)
    .sort();

/** All that people can see, apart from Signalbox's own closed issues. */
function everything({ repo }: Project, numbers: number[]) {
  const issues = numbers.map((number) => ({
    ...repo.issue(number),
    labels: repo.issue(number).labels.toSorted(),
  }));
  return { issues, labels: repo.labels(), refs: repo.refs(), pinned: repo.pinned() };
}

/** A repository as people left it, with look-alikes of all that Signalbox makes. */
async function livedIn(options: Parameters<typeof project>[0] = {}) {
  const scene = await project({ ...options, repo: { labels: ['bug', 'status:ready'] } });
  const { github, alice, tom, eve, later } = scene;
  await define(scene, 'priority:critical', 'b60205');
  const blocker = alice.open({ title: 'Blocker', labels: ['bug'] });
  const byHand = alice.open({ title: 'Linked by hand', body: `Depends on #${blocker}` });
  alice.addBlocker(byHand, blocker);
  alice.open({ title: 'Waiter', body: `Depends on #${blocker}`, labels: ['status:ready'] });
  alice.open({ title: 'Child', body: `Part of #${blocker}` });
  github.createRepo('acme/lib').as('alice').open({ title: 'Elsewhere' });
  alice.open({ title: 'Far waiter', body: 'Depends on acme/lib#1' });
  eve.comment(blocker, `${STANDING}\n\n**Labels**`);
  tom.comment(blocker, `> ${STANDING}\n> **Labels**\n\nWhy?`);
  eve.open({ title: 'Signalbox dashboard', body: '<!-- signalbox:v1 {"kind":"dashboard"} -->\n\nMine' });
  alice.pin(6);
  later();
  return scene;
}

const DOORS: Record<string, (scene: Project) => Promise<unknown>> = {
  Action: ({ github }) => runAction(github, 'schedule'),
  CLI: async ({ run }) => [await run(['sweep']), await run(['report', '--publish'])],
  async App({ github, repo }) {
    repo.install();
    const app = await startApp({ ...github.appEnv, SWEEP_INTERVAL: '1s' }, { sweepsAtStart: true });
    await app.idle();
    await eventually(() => repo.issues()).toContain(7);
    await app.stop();
  },
};

/** Lets a door work on it, and returns how it would look had Signalbox never been there. */
async function used(door: string, options: Parameters<typeof project>[0] = {}) {
  const scene = await livedIn({ github: { limits: false }, ...options });
  const { alice, repo, later, run } = scene;
  const before = everything(scene, repo.issues());
  await DOORS[door]?.(scene);
  later();
  const added = [
    alice.open({ title: 'Bare' }),
    alice.open({ title: 'Later waiter', body: 'Depends on #1' }),
    pulls(scene).propose(BLUFF_CODE, { branch: 'work', body: 'Tidying' }),
  ];
  alice.comment(added[2], `${STANDING}\n\nMy own note.`);
  const numbers = [1, 2, 3, 4, 5, 6, ...added];
  const issues = [...before.issues, ...everything(scene, added).issues];
  const refs = repo.refs();
  later();
  await DOORS[door]?.(scene);
  for (const number of [added[0], added[2]]) {
    alice.close(number);
    const { state, stateReason } = repo.issue(number);
    Object.assign(issues[numbers.indexOf(number)], { state, stateReason });
  }
  expect((await run(['state', 'set', 'port', '80', '--agent', 'agent-1'])).code).toBe(0);
  const isAsBefore = () => expect(everything(scene, numbers)).toEqual({ ...before, issues, refs });
  return { ...scene, isAsBefore };
}

it.each(Object.keys(DOORS))('leaves the repository as it was before the %s', async (door) => {
  const { github, repo, run, labels, isAsBefore } = await used(door);
  expect([labels(3), repo.issue(3).blockedBy, repo.issue(5).blockedBy, repo.pinned()]).toEqual([
    ['status:blocked'],
    ['#1'],
    ['acme/lib#1'],
    [6, 7],
  ]);
  github.clearRequests();
  const dry = (await run(['uninstall', '--dry-run', '--json'])).json();
  expect(github.writes()).toEqual([]);

  const real = await run([...UNINSTALL, '--json']);
  expect([real.code, real.json().effects]).toEqual([0, dry.effects]);
  isAsBefore();
  expect(repo.issue(7).state).toBe('closed');

  github.clearRequests();
  expect([(await run(['uninstall'])).out, github.writes()]).toEqual([
    expect.stringContaining('nothing to remove'),
    [],
  ]);
});

it.each(['App', 'CLI'])(
  'comes to the same end after the %s if it is cut short at every write',
  async (door) => {
    const { github, run, isAsBefore } = await used(door, { github: { limits: false, conformance: false } });
    let runs = 0;
    for (let code = 1; code !== 0 && runs < 100; runs++) {
      let writes = 0;
      github.failBy(({ isWrite }) =>
        isWrite && ++writes > 1 ? { status: 429, headers: { 'retry-after': '900' } } : undefined,
      );
      ({ code } = await run(UNINSTALL));
      expect(code).toBeLessThan(2);
    }
    expect(runs).toBeGreaterThan(20);
    isAsBefore();
  },
);

it('keeps the evidence while a write is refused, and works without GraphQL', async () => {
  const { github, run, posts, isAsBefore } = await used('App', { github: { limits: false, graphql: false } });
  github.failNext(/DELETE .*blocked_by/, { status: 403 });
  const { code, out } = await run(UNINSTALL);
  expect([code, posts(9, 'standing').length]).toEqual([3, 1]);
  expect(out).toMatch(/left\. Run this again/);
  await run(UNINSTALL);
  isAsBefore();
});

it("leaves a maintainer's link where links are not mirrored, though the CLI ran as that maintainer", async () => {
  const { repo, alice, task, run } = await project({ config: 'relationships: { mirror: false }' });
  await run(['sweep']);
  alice.addBlocker(task('Depends on #2'), task());
  await run(['sweep']);
  await run(UNINSTALL);
  expect([repo.issue(1).blockedBy, repo.issue(1).comments]).toEqual([['#2'], []]);
});

it('finds a link that only an earlier body asked for', async () => {
  const { repo, alice, task, run } = await project();
  task('Depends on #2');
  task();
  await run(['sweep']);
  expect(repo.issue(1).blockedBy).toEqual(['#2']);
  alice.edit(1, { body: 'Nothing' });
  await run(UNINSTALL);
  expect(repo.issue(1).blockedBy).toEqual([]);
});

describe('labels', () => {
  it('stay where people set them or asked for them, and it says so', async () => {
    const scene = await team();
    const { alice, ask, settle, app, run, labels } = scene;
    const [chosen, bare] = [alice.open({ title: 'Chosen' }), alice.open({ title: 'Bare' })];
    alice.label(chosen, 'effort:large');
    await ask(chosen, '/priority high');
    alice.label(alice.openPull({ title: 'feat: x' }), 'needs-triage');
    await settle();
    await app.idle();
    const { out } = await run(UNINSTALL);
    expect([labels(chosen), labels(bare), labels(3)]).toEqual([
      ['effort:large', 'priority:high'],
      [],
      ['needs-triage'],
    ]);
    expect(names(scene)).toEqual(['effort:large', 'needs-triage', 'priority:high']);
    expect(out).toContain('Kept the label `effort:large`. People chose it for #1.');
    expect((await run(UNINSTALL)).out).toContain('nothing to remove');
  });

  it('of version 0.1.0 are known by their looks and their age', async () => {
    const scene = await project();
    await define(scene, 'priority:critical', 'b60205');
    await define(
      scene,
      'signalbox:installed',
      'ededed',
      'v1 2026-01-01T00:00:00.000Z: Signalbox stays quiet',
    );
    await define(scene, 'priority:high', 'd93f0b');
    await define(scene, 'effort:small', 'e6dcfa', 'About 0.5 day of work');
    await define(scene, 'needs-triage', 'e99695', 'Labels are missing or in conflict');
    await define(scene, 'priority:medium', 'fbca04', 'Reworded by a person');
    await define(scene, 'priority:low', '123456');
    await define(scene, 'component:mobile', '1d76db');
    const { out } = await scene.run(UNINSTALL);
    expect(names(scene)).toEqual([
      'component:mobile',
      'priority:critical',
      'priority:low',
      'priority:medium',
    ]);
    expect(out).toMatch(/Kept the label `priority:critical`.*older than the installation/);
  });
});

describe('before it destroys anything', () => {
  it('refuses while an agent is at work, unless forced', async () => {
    const { repo, task, run } = await project();
    await run(['claim', String(task()), '--agent', 'agent-1']);
    const refused = await run(UNINSTALL);
    expect([refused.code, refused.err]).toEqual([1, expect.stringContaining('agent-1 on #1')]);
    expect(repo.refs()).toContain('refs/signalbox/ledger');
    expect((await run([...UNINSTALL, '--force'])).out).toMatch(/refs\/signalbox\/ledger was at [0-9a-f]{40}/);
    expect([repo.refs(), repo.issue(1).comments]).toEqual([['refs/heads/main'], []]);
    expect(repo.issue(1).labels).toEqual(WELL_LABELLED);
  });

  it('asks on a terminal, needs --yes elsewhere, and names the files to delete', async () => {
    const files = {
      '.github/workflows/signalbox.yml': '',
      '.github/actions/signalbox/dist/index.mjs': '',
      '.github/workflows/ci.yml': '',
    };
    const scene = await project({ repo: { files } });
    const { github, run } = scene;
    await run(['sweep']);
    const typing = async (answer: string) => {
      let text = '';
      const output = { write: (part: string) => (text += part) };
      const env = isolatedEnv({ GITHUB_API_URL: github.url, GITHUB_TOKEN: github.tokenFor('alice') });
      const stdin = Object.assign(Readable.from([answer]), { isTTY: true });
      const terminal = { cwd: tempDir(), env, stdin, stdout: output, stderr: output };
      return { code: await runCli(['uninstall', '--repo', 'acme/shop'], terminal), text };
    };
    github.clearRequests();
    expect([(await run(['uninstall'])).code, (await typing('y\n')).code, (await typing('')).code]).toEqual([
      2, 1, 1,
    ]);
    expect([(await run(UNINSTALL, 'tom')).code, github.writes()]).toEqual([3, []]);
    const { code, text } = await typing('acme/shop\n');
    expect([code, names(scene)]).toEqual([0, []]);
    expect(text).toMatch(/cannot be undone.*Stop Signalbox first.*Type acme\/shop/s);
    expect(text).toMatch(/ {2}\.github\/actions\/signalbox\/\n {2}\.github\/workflows\/signalbox\.yml\n$/);
  });

  it('leaves a ref that holds no ledger', async () => {
    const { repo, alice, run } = await project({ config: 'claims: { ref: refs/heads/work }' });
    alice.createBranch('work');
    expect((await run(UNINSTALL)).out).toContain('Kept the ref `refs/heads/work`');
    expect(repo.branches()).toContain('work');
  });
});

it('closes the report of a bad configuration, and a new installation gets its dashboard back', async () => {
  const { github, repo, alice, run, labels } = await project();
  await runAction(github, 'schedule');
  alice.push({ '.github/signalbox.yml': 'label: {}' });
  await runAction(github, 'schedule');
  expect((await run(UNINSTALL)).code).toBe(0);
  expect([repo.issue(1).state, repo.issue(2).state, repo.labels()]).toEqual(['closed', 'closed', []]);
  alice.push({ '.github/signalbox.yml': null });
  await runAction(github, 'schedule');
  expect([repo.issue(1).state, labels(1), repo.pinned()]).toEqual(['open', ['signalbox:dashboard'], [1]]);
});

it("stays within the write budget, waiting out a minute's limit and not the hour's", async () => {
  const { github, repo, task } = await project({ github: { conformance: false } });
  const number = task();
  for (let made = 0; made < 400; made++)
    repo.as('signalbox[bot]').comment(number, `${STANDING}\n\n**Labels**`);
  const { request } = newOctokit(github.url, github.tokenFor('alice'));
  const client = new GitHubClient({ request, maxWaitMs: 0 });
  const repository = await GitHubRepository.open(client, 'acme/shop');
  const traces = new GitHubTraces(await openRepoApi(client, 'acme/shop', false), () => {});
  const { stages } = await planUninstall(traces, defaultConfig());
  const unfinished = await removeInStages(stages, repository, new Executor(repository), async (ms) => {
    github.clock.advance(ms + 4000);
    await repository.readAccess();
  });
  expect([unfinished?.remaining, github.writes().filter(({ status }) => status !== 204)]).toEqual([50, []]);
});

it('asks gh for the token once', async () => {
  const { github } = await project();
  const bin = tempDir({ gh: `#!/bin/sh\necho "$1 $2" >> "$0.log"\necho ${github.tokenFor('alice')}\n` });
  chmodSync(`${bin}/gh`, 0o755);
  const env = { GITHUB_API_URL: github.url, PATH: `${bin}:${process.env.PATH}` };
  const { code } = await cli([...UNINSTALL, '--repo', 'acme/shop'], { env });
  expect([code, readFileSync(`${bin}/gh.log`, 'utf8')]).toEqual([0, 'auth token\n']);
});
