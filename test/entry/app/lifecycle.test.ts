import { randomUUID } from 'node:crypto';
import { expect, it, onTestFinished } from 'vitest';
import { eventually } from '../../support/serve.ts';
import { startApp } from '../../support/start-app.ts';
import { project, type Team, team, WELL_LABELLED } from '../../support/team.ts';

const NEW_TOKEN = 'POST /app/installations/{installation_id}/access_tokens';
const LABELS = 'GET /repos/{owner}/{repo}/labels';

const cachedRepositories = async ({ url }: { url: string }) =>
  Number(/^signalbox_cached_repositories (\d+)/m.exec(await (await fetch(`${url}/metrics`)).text())?.[1]);

const installationEvent = ({ repo }: Team, action: string, repositories: object[] = []) => ({
  id: randomUUID(),
  name: 'installation',
  payload: { action, installation: { id: repo.installationId }, repositories },
});

it('answers at its start the commands that it missed, on issues and pull requests, and makes no dashboard', async () => {
  const { github, repo, alice, task, later, posts, app } = await team();
  await app.stop();
  const issue = task();
  alice.createBranch('topic');
  alice.push({ 'a.txt': 'a' }, { branch: 'topic' });
  const pull = alice.openPull({ title: 'A change', head: 'topic' });
  for (const number of [issue, pull]) alice.comment(number, '/help');
  later();
  github.failNext('/app/installations', { status: 404 });
  github.failNext('/installation/repositories', { status: 404 });
  const again = await startApp(github.appEnv, { sweepsAtStart: true, retryDelaysMs: [10, 10] });
  onTestFinished(() => again.stop());
  await eventually(() => [issue, pull].map((number) => posts(number, 'answer').length)).toEqual([1, 1]);
  await again.idle();
  expect(repo.issues()).toEqual([issue, pull]);
});

it('spends only conditional requests on a delivery that it has seen', async () => {
  const { github, task, later, deliver, settle } = await team();
  task();
  later();
  const deliveries = github.webhooks.take();
  await deliver(deliveries);
  await settle();
  // The first listing after a change has a new address.
  await deliver(deliveries);
  github.clearRequests();
  await deliver(deliveries.slice(0, 1));
  // A ledger that does not exist has no ETag to ask with.
  const asked = github.requests.filter(({ path }) => !path.includes('/git/ref'));
  expect(new Set(asked.map(({ status }) => status))).toEqual(new Set([304]));
});

it('does the work of a repeated delivery that it gave up on, and of a new one with an old id', async () => {
  const { github, alice, later, deliver, labels } = await team();
  const [first, second] = [alice.open({ title: 'One' }), alice.open({ title: 'Two' })];
  later();
  const [one, two] = github.webhooks.take();
  github.failNext(LABELS, { status: 422 });
  await deliver([one]);
  expect(labels(first)).toEqual([]);
  await deliver([one]);
  await deliver([{ ...two, id: one.id }]);
  expect([labels(first), labels(second)]).toEqual([['needs-triage'], ['needs-triage']]);
});

it('replaces a token that has expired, also in the middle of a pass', async () => {
  const { github, task, ask, settle } = await team();
  const n = task();
  await settle();
  github.expireInstallationTokens();
  github.failNext(/POST .*\/comments$/, { status: 401 });
  github.clearRequests();
  expect((await ask(n, '/why')).answer).toContain('ready');
  expect(github.requests.filter(({ route }) => route === NEW_TOKEN)).toHaveLength(2);
});

it('follows a rename, even when a late webhook has the old name and another repository has taken it', async () => {
  const { github, alice, later, deliver, settle, labels } = await team();
  const n = alice.open({ title: 'Bare' });
  const late = github.webhooks.take();
  alice.renameRepo('store');
  await deliver(github.webhooks.take());
  const heir = github.createRepo('acme/shop');
  heir.as('alice').open({ title: 'Not the same' });
  github.webhooks.take();
  later();
  github.clearRequests();
  await deliver(late);
  await settle();
  expect([labels(n), heir.labels()]).toEqual([['needs-triage'], []]);
  expect(github.requests.filter(({ path }) => path.startsWith('/repos/acme/shop/'))).toEqual([]);
});

it('goes on under the new installation after a transfer', async () => {
  const scene = await team();
  const { github, alice, task, settle, ask, app } = scene;
  const n = task();
  await settle();
  alice.transferRepo('globex');
  await settle();
  github.clearRequests();
  expect((await ask(n, '/why')).answer).toContain('ready');
  expect(github.requests.filter(({ path }) => path.includes('/acme/'))).toEqual([]);
  expect(await cachedRepositories(app)).toBe(1);
});

it('leaves an archived repository alone, and catches up when it is unarchived', async () => {
  const { github, alice, later, deliver, settle, labels, app } = await team();
  const n = alice.open({ title: 'Bare' });
  const late = github.webhooks.take();
  later();
  alice.archiveRepo();
  github.clearRequests();
  await deliver([...github.webhooks.take(), ...late]);
  expect([github.writes(), await cachedRepositories(app)]).toEqual([[], 0]);
  alice.unarchiveRepo();
  await settle();
  expect(labels(n)).toEqual(['needs-triage']);
});

it('forgets a deleted repository, and asks once about a late webhook', async () => {
  const { github, alice, deliver, app } = await team();
  alice.open({ title: 'Bare' });
  const late = github.webhooks.take();
  alice.deleteRepo();
  await deliver(github.webhooks.take());
  expect(await cachedRepositories(app)).toBe(0);
  github.clearRequests();
  await deliver(late);
  expect(github.requests.map(({ status }) => status)).toEqual([404]);
});

it.each([true, false])(
  'stops showing a private repository once it is public itself (told: %s)',
  async (isTold) => {
    const { github, alice, task, settle, ask } = await team({ repo: { private: true } });
    const vault = github.createRepo('acme/vault', { private: true }).as('alice');
    vault.close(vault.open({ title: 'Done in secret' }));
    const n = task('Depends on acme/vault#1');
    await settle();
    const before = (await ask(n, '/why')).answer;
    alice.setVisibility('public');
    if (!isTold) github.webhooks.take();
    const after = (await ask(n, '/why')).answer;
    expect([before, after]).toEqual([
      expect.stringContaining('ready'),
      expect.stringMatching(/cannot (be )?read/),
    ]);
  },
);

it('reads the configuration from a new default branch', async () => {
  const { repo, alice, settle } = await team();
  alice.createBranch('next');
  alice.push({ '.github/signalbox.yml': 'nonsense: true\n' }, { branch: 'next' });
  await settle();
  expect(repo.issues()).toEqual([]);
  alice.setDefaultBranch('next');
  await settle();
  expect(repo.issue(1).body).toContain('nonsense');
});

it.each([
  ['suspend', 403],
  ['deleted', 404],
])('keeps nothing after installation.%s, and writes nothing', async (action, status) => {
  const scene = await team();
  const { github, alice, later, deliver, labels, app } = scene;
  const n = alice.open({ title: 'Bare' });
  later();
  const [late] = github.webhooks.take();
  await deliver([installationEvent(scene, action)]);
  expect(await cachedRepositories(app)).toBe(0);
  github.failNext(NEW_TOKEN, { status, times: 3 });
  github.clearRequests();
  await deliver([late]);
  expect(github.requests.map(({ route }) => route)).toEqual([NEW_TOKEN, NEW_TOKEN, NEW_TOKEN]);
  await deliver([installationEvent(scene, 'unsuspend', [late.payload.repository])]);
  expect(labels(n)).toEqual(['needs-triage']);
});

it("sweeps an owner's repositories when its defaults change, and no one else's", async () => {
  const { github, alice, settle, labels } = await team();
  const defaults = github.createRepo('acme/.github').as('alice');
  const stranger = github.createRepo('globex/shop');
  const n = alice.open({ title: 'Missed' });
  github.webhooks.take();
  defaults.push({ 'profile/README.md': 'Hello' });
  await settle();
  expect(labels(n)).toEqual([]);
  defaults.push({ '.github/signalbox.yml': 'version: 1\n' });
  await settle();
  expect([labels(n), stranger.labels()]).toEqual([['needs-triage'], []]);
});

it('keeps only as many repositories as their issues leave room for', async () => {
  const { github, later } = await project({ github: { conformance: false } });
  const repos = ['a', 'b', 'c'].map((name) => github.createRepo(`acme/${name}`));
  for (const repo of repos)
    for (let count = 0; count < 400; count++) repo.as('alice').open({ title: 'Old', labels: WELL_LABELLED });
  later();
  const app = await startApp({ ...github.appEnv, CACHED_ISSUES: '1000' }, { sweepsAtStart: true });
  onTestFinished(() => app.stop());
  await app.idle();
  expect(await cachedRepositories(app)).toBe(2);
  expect(repos.map((repo) => repo.labels().some(({ name }) => name === 'signalbox:installed'))).not.toContain(
    false,
  );
});
