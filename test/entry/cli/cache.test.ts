import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { cli, tempDir } from '../../support/cli.ts';
import { fillBacklog } from '../../support/large.ts';
import { project, WELL_LABELLED } from '../../support/team.ts';

async function cached(options: Parameters<typeof project>[0] = {}) {
  const scene = await project(options);
  const { github } = scene;
  const home = tempDir();
  const folder = join(home, '.cache/signalbox');
  const tokens = { alice: github.tokenFor('alice'), eve: github.tokenFor('eve') };
  const run = (args: string[], login = 'alice', env = {}) => {
    github.clearRequests();
    return cli([...args, '--json', '--repo', 'acme/shop'], {
      env: { GITHUB_API_URL: github.url, GITHUB_TOKEN: tokens[login], HOME: home, ...env },
    });
  };
  const ready = async () => (await run(['prioritize'])).json().ready.map(({ number }) => number);
  const statuses = () => github.requests.map(({ status }) => status);
  return { ...scene, home, folder, tokens, run, ready, statuses };
}

it('repeats with three conditional requests, and gives the same answer', async () => {
  const { repo, alice, task, run, statuses } = await cached({
    config: 'labels: { grace_seconds: 1 }',
    repo: { roles: { alice: 'admin', tom: 'triage', ann: 'write' } },
  });
  fillBacklog(repo, 250, { linked: true, authors: ['alice', 'tom', 'eve'] });
  const duplicate = task();
  task(`Depends on #${duplicate} and #9999`);
  alice.close(duplicate, 'duplicate', 3);
  alice.push({ 'docs/specs/feature-1-a.md': '## Dependencies\n\nDepends on #250' });
  await run(['claim', '--agent', 'agent-1']);

  const { out } = await run(['prioritize'], 'alice', { SIGNALBOX_CACHE: 'off' });
  expect((await run(['prioritize'])).out).toBe(out);
  for (let repeat = 0; repeat < 2; repeat++)
    expect([(await run(['prioritize'])).out, statuses()]).toEqual([out, [304, 304, 304]]);
});

it('sees each kind of change at once, also within one second', async () => {
  const { alice, task, run, ready, statuses } = await cached();
  for (let made = 0; made < 7; made++) task();
  expect([await ready(), await ready(), statuses()]).toEqual([
    [1, 2, 3, 4, 5, 6, 7],
    [1, 2, 3, 4, 5, 6, 7],
    [304, 304, 304],
  ]);
  const changes = [
    () => alice.close(1),
    () => alice.edit(2, { body: 'Depends on #7' }),
    () => alice.addBlocker(3, 7),
    () => alice.deleteIssue(4),
    () => alice.push({ 'docs/specs/feature-5-a.md': '## Dependencies\n\nDepends on #7' }),
    () => run(['claim', '6', '--agent', 'agent-1']),
  ];
  for (const [index, change] of changes.entries()) {
    await change();
    expect((await ready()).toSorted()).toEqual([2, 3, 4, 5, 6, 7].slice(index));
  }
  alice.push({ '.github/signalbox.yml': 'labels: [' });
  expect((await run(['prioritize'])).code).toBe(2);
});

it('catches up on more changes than a page holds, and lists anew when it is old', async () => {
  const { github, alice, task, ready } = await cached({ github: { conformance: false } });
  for (let made = 0; made < 250; made++) {
    task();
    github.clock.advance(1000);
  }
  await ready();
  for (let number = 100; number <= 250; number++) alice.close(number);
  expect((await ready()).length).toBe(99);

  alice.deleteIssue(1);
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 6 * 60_000 });
  onTestFinished(() => void vi.useRealTimers());
  expect((await ready()).length).toBe(98);
});

it('is private to its user and its token', async () => {
  const { task, run, ready, folder, tokens } = await cached({ repo: { private: true } });
  task();
  await ready();
  const [name] = readdirSync(folder);
  expect([statSync(folder).mode & 0o777, statSync(join(folder, name)).mode & 0o777]).toEqual([0o700, 0o600]);
  expect(name + readFileSync(join(folder, name), 'latin1')).not.toContain(tokens.alice);
  expect((await run(['prioritize'], 'eve')).code).toBe(3);
});

it('treats a damaged or unwritable cache as none', async () => {
  const { task, run, ready, folder, home } = await cached();
  task();
  await ready();
  const path = join(folder, readdirSync(folder)[0]);
  const whole = readFileSync(path);
  const altered = Buffer.from(whole.toString('latin1').replaceAll('Task 1', 'Task 2'), 'latin1');
  for (const damaged of [Buffer.alloc(0), whole.subarray(0, whole.length / 2), altered, Buffer.from('{}')]) {
    writeFileSync(path, damaged);
    expect((await run(['prioritize'])).json().ready).toMatchObject([{ title: 'Task 1' }]);
  }
  writeFileSync(join(home, 'file'), '');
  expect((await run(['prioritize'], 'alice', { SIGNALBOX_CACHE: join(home, 'file') })).code).toBe(0);
});

it('keeps the 50 newest files, and leaves others alone', async () => {
  const { task, run } = await cached();
  task();
  const old = Array.from({ length: 60 }, (_, index) => [`${String(index).padStart(64, '0')}.signalbox`, '']);
  const folder = tempDir({ ...Object.fromEntries(old), 'notes.txt': '' });
  await run(['prioritize'], 'alice', { SIGNALBOX_CACHE: folder });
  expect([readdirSync(folder).length, readdirSync(folder).includes('notes.txt')]).toEqual([51, true]);
});

it("lays a repository's settings over its organisation's", async () => {
  const { github, alice, run } = await cached();
  const defaults = github.createRepo('acme/.github', {
    files: {
      '.github/signalbox.yml':
        'labels:\n  categories:\n    effort: { days: { small: 3, large: 7 } }\nclaims: { ref: refs/other/ledger }',
    },
  });
  const fresh = (args: string[]) => run(args, 'alice', { SIGNALBOX_CACHE: 'off' });
  const days = async () =>
    (await fresh(['plan']))
      .json()
      .schedule.map(({ end }) => end)
      .sort();
  alice.open({ title: 'Small', labels: WELL_LABELLED });
  alice.open({ title: 'Large', labels: ['effort:large'] });
  expect(await days()).toEqual([3, 7]);
  alice.push({ '.github/signalbox.yml': 'labels: { categories: { effort: { days: { small: 1 } } } }' });
  expect(await days()).toEqual([1, 7]);
  expect(github.requests.filter(({ path }) => path.includes('other'))).toEqual([]);

  defaults.as('alice').push({ '.github/signalbox.yml': '\nlables: {}' });
  expect((await fresh(['plan'])).err).toContain(
    'acme/.github:.github/signalbox.yml:2: "lables" is not a setting',
  );
});
