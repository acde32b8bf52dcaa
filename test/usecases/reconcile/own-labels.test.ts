import { describe, expect, it } from 'vitest';
import { team, WELL_LABELLED } from '../../support/team.ts';

const OWN = [
  ...['P-high', 'P-low', 'size/XS', 'size/S', 'size/L', 'area: cli', 'area: web', 'invalid', 'triage'],
  ...[
    'status: confirmed',
    'status: blocked',
    'status: on hold',
    'status: wip',
    'do-not-merge/work-in-progress',
  ],
];
const COMPLETE = ['P-high', 'area: cli', 'size/S', 'status: confirmed'];

describe('a repository with its own labels', () => {
  it('gets no label but the record of the installation, and is asked for its own', async () => {
    const { repo, alice, settle, standing, labels } = await team({ repo: { labels: OWN } });
    expect(repo.labels().flatMap(({ name }) => (OWN.includes(name) ? [] : name))).toEqual([
      'signalbox:installed',
    ]);
    const n = alice.open({ title: 'Bare' });
    await settle();
    expect(labels(n)).toEqual(['triage']);
    expect(standing(n)).toContain('No effort label. Choose `size/XS`, `size/S` or `size/L`.');
    expect(standing(n)).toContain('No status label. Choose `status: confirmed`.');
    alice.label(n, ...COMPLETE);
    await settle();
    expect([standing(n), labels(n)]).toEqual(['', COMPLETE]);
  });

  it('is asked for no status where none suits a new issue', async () => {
    const own = ['state: blocked', 'state: wip', 'state: changes requested'];
    const { task, settle, posts } = await team({ repo: { labels: own } });
    const n = task('', WELL_LABELLED.slice(0, 3));
    await settle();
    expect(posts(n)).toEqual([]);
  });

  it('has commands set the very label that they name', async () => {
    const { task, ask, labels, sweep, github } = await team({ repo: { labels: OWN } });
    const n = task('', COMPLETE);
    await ask(n, '/effort XS\n/priority low\n/component web -area: cli');
    expect(labels(n)).toEqual(['P-low', 'area: web', 'size/XS', 'status: confirmed']);
    for (const status of ['blocked', 'on hold', 'wip', 'confirmed']) {
      await ask(n, `/status ${status}`);
      expect(labels(n).filter((label) => label.startsWith('status'))).toEqual([`status: ${status}`]);
    }
    expect((await ask(n, '/why')).answer).toContain('is ready');
    github.clearRequests();
    await sweep();
    expect(github.writes()).toEqual([]);
  });

  it('keeps its own status through a dependency and a claim', async () => {
    const { task, alice, run, settle, labels } = await team({ repo: { labels: OWN } });
    const blocker = task('', COMPLETE);
    const n = task(`Depends on #${blocker}`, COMPLETE);
    await settle();
    expect(labels(n)).toContain('status: blocked');
    alice.close(blocker);
    await settle();
    await run(['claim', String(n), '--agent', 'a']);
    await settle();
    expect(labels(n)).toEqual([...COMPLETE, 'status: wip']);
  });
});

it.each([
  ['all its labels', WELL_LABELLED],
  ['a label missing', WELL_LABELLED.slice(1)],
])("takes a claim's status off for good when an issue with %s is closed", async (_, given) => {
  const { task, alice, run, settle, sweep, status } = await team();
  const n = task('', given);
  await settle();
  await run(['claim', String(n), '--agent', 'a']);
  await settle();
  expect(status(n)).toBe('status:in-progress');
  alice.close(n);
  await settle();
  expect(status(n)).toBe('');
  await sweep();
  expect(status(n)).toBe('');
});
