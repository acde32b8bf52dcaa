import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { readSettings } from '../../../src/entry/app/settings.ts';
import { BLUFF_CODE, pulls } from '../../support/pulls.ts';
import { type BuiltApp, buildApp, eventually } from '../../support/serve.ts';
import { type Project, project, team } from '../../support/team.ts';

const CONFIG = '.github/signalbox.yml';
const HOUR = 3_600_000;

/** Something of every kind that makes Signalbox write. */
function liven(scene: Project) {
  const { alice, task } = scene;
  const bare = alice.open({ title: 'Hushhush' });
  const blocker = task();
  const waiter = task(`Depends on #${blocker}`);
  task(`Supersedes #${task()}`);
  alice.comment(blocker, '/claim\n/branch\n/priority high');
  const pull = pulls(scene).propose(BLUFF_CODE, { branch: 'work', body: `Closes #${waiter}` });
  alice.comment(pull, '/recheck');
  alice.push({ 'README.md': 'Shop' });
  return { bare, blocker, waiter, pull };
}

describe('the log', () => {
  let built: BuiltApp;
  beforeAll(async () => {
    built = await buildApp();
  });
  afterAll(() => built.remove());

  it.each([
    ['the setting', { config: 'observe: true' }, {}],
    ['OBSERVE', { config: 'observe: false' }, { OBSERVE: 'true' }],
  ])(
    'with %s, names each change once, as sweep lists them, and nothing is written',
    async (_, { config }, env) => {
      const scene = await project();
      const { github, repo, alice, later, run } = scene;
      const old = alice.open({ title: 'Old' });
      github.clock.advance(HOUR);
      alice.push({ [CONFIG]: config });
      repo.install();
      later();
      const { bare, blocker, waiter, pull } = liven(scene);
      later();
      const app = await built.serve({ ...github.appEnv, ...env, SWEEP_INTERVAL: '1s' }, { gatherMs: 10 });
      const records = () => app.lines().filter(({ msg }) => msg === 'Observed.');
      const named = () => records().flatMap(({ would }) => would);
      await eventually(named).toContain('create dashboard');
      for (const delivery of github.webhooks.take()) await github.webhooks.deliver(app.webhookUrl, delivery);
      const passes = app.passes().length;
      await eventually(() => app.passes().length).toBeGreaterThan(passes + 3);
      const before = records().length;
      await eventually(() => records().length).toBeGreaterThan(before + 1);

      expect(records().at(-1)).toMatchObject({ repo: 'acme/shop', would: [] });
      expect(app.passes().filter(({ outcome }) => outcome !== 'done')).toEqual([]);
      expect(named().filter((line) => line === `#${bare}: add \`needs-triage\``)).toHaveLength(1);
      expect(named()).toEqual(
        expect.arrayContaining([
          `#${waiter}: link`,
          `#${blocker}: react`,
          `#${pull}: publish check`,
          'create branch',
        ]),
      );
      expect(app.log()).not.toMatch(/hushhush/i);

      const { preview, changes } = records().findLast((record) => record.changes > 20);
      const { effects } = (await run([...preview.split(' ').slice(1), '--json'])).json();
      expect(effects).toHaveLength(changes);
      expect(effects.filter(({ number }) => number === old)).toEqual([]);
      expect(github.writes()).toEqual([]);
    },
  );

  it('refuses an OBSERVE that is neither true nor false', async () => {
    const { github } = await project();
    expect(() => readSettings({ ...github.appEnv, OBSERVE: 'ture' }, '.')).toThrow(
      'OBSERVE must be true or false.',
    );
  });
});

it.each([
  'observe: true\nlabel: {}',
  'observe: true\n\tx: [',
  'obsreve: true',
  'labels:\n  observe: yes',
  'observe: ture',
])('does not report the bad configuration %j', async (config) => {
  const scene = await team({ config });
  liven(scene);
  await scene.settle();
  expect(scene.github.writes()).toEqual([]);
});

it.each(['# observe: true\nobserve: false\nlabel: {}', 'label:\n  observer: watcher'])(
  'still reports %j, which does not observe',
  async (config) => {
    const { repo } = await team({ config });
    expect(repo.issue(1).title).toContain('paused');
  },
);

it("follows the owner's defaults, from when they were changed", async () => {
  const { github, alice, later, run } = await project();
  alice.open({ title: 'Old' });
  later();
  github.createRepo('acme/.github', { files: { [CONFIG]: 'observe: true' } });
  later();
  alice.open({ title: 'New' });
  later();
  const { out } = await run(['sweep']);
  expect([out.match(/^#\d+: add/gm), github.writes()]).toEqual([['#2: add'], []]);
});

it('counts from when it was turned on, however the file was edited before or since', async () => {
  const { alice, later, run } = await project({ config: 'version: 1' });
  for (const config of ['observe: true', 'observe: true\nversion: 1', 'version: 1\nobserve: true']) {
    alice.open({ title: 'Bare' });
    later();
    alice.push({ [CONFIG]: config });
    later();
  }
  expect((await run(['sweep'])).out.match(/^#\d+: add/gm)).toEqual(['#2: add', '#3: add']);
});

it.each([
  ['from the start', 'observe: true'],
  ['after running', 'observe: false'],
])('having observed %s, leaves alone what happened meanwhile', async (_, config) => {
  const { github, alice, settle, sweep, labels, posts } = await team({ config });
  alice.push({ [CONFIG]: 'observe: true\nversion: 1' });
  await settle();
  github.clearRequests();
  const meanwhile = alice.open({ title: 'Bare' });
  alice.comment(meanwhile, '/priority high');
  await settle();
  expect(github.writes()).toEqual([]);

  alice.push({ [CONFIG]: 'observe: false' });
  await settle();
  const fresh = alice.open({ title: 'Bare' });
  await settle();
  expect([labels(meanwhile), posts(meanwhile), labels(fresh)]).toEqual([[], [], ['needs-triage']]);
  github.clearRequests();
  await sweep();
  expect(github.writes()).toEqual([]);
});

it('makes dry runs of sweep and report --publish, and keeps a claim to the ledger', async () => {
  const { github, repo, alice, task, later, run } = await project({ config: 'observe: true' });
  alice.comment(task(), '/claim');
  later();
  const { out, err } = await run(['sweep']);
  expect(out).toMatch(/^#1: post the answer to a command\n {4}.*Claimed by `alice`/m);
  expect(err).toContain('Signalbox is observing');
  expect((await run(['report', '--publish'])).err).toContain('Signalbox is observing');
  expect(github.writes()).toEqual([]);

  expect((await run(['claim', '1', '--agent', 'agent-1'])).code).toBe(0);
  expect(repo.refs()).toContain('refs/signalbox/ledger');
  expect(github.writes().filter(({ path }) => !path.includes('/git/'))).toEqual([]);
});
