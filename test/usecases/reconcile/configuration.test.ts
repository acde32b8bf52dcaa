import { expect, it } from 'vitest';
import { team, visible } from '../../support/team.ts';

const PATH = '.github/signalbox.yml';

it('reports a bad file once, with line and fix, and writes nothing else until it is fixed', async () => {
  const { github, repo, alice, settle, sweep, labels, ask } = await team({
    config: 'labels:\n  grace_second: 1\n',
  });
  expect(github.writes().map(({ route }) => route)).toEqual(['POST /repos/{owner}/{repo}/issues']);
  expect(visible(repo.issue(1).body)).toContain(
    '**Line 2:** "labels.grace_second" is not a setting. Did you mean "grace_seconds"?',
  );

  github.clearRequests();
  const n = alice.open({ title: 'Bare' });
  await settle();
  await sweep();
  expect(github.writes()).toEqual([]);

  alice.push({ [PATH]: 'labels:\n  grace_seconds: soon\n' });
  await settle();
  expect(repo.issues()).toEqual([1, n]);
  expect(repo.issue(1).body).toContain('must be a number');

  alice.push({ [PATH]: 'labels:\n  grace_seconds: 1\n  enforce: changed\n' });
  await settle();
  expect(repo.issue(1)).toMatchObject({ state: 'closed', labels: [], comments: [] });
  alice.edit(n, { body: 'Now?' });
  expect((await ask(n, '/prioritize')).answer).toContain('Ready (1)');
  expect(labels(n)).toEqual(['needs-triage']);
});

it('leaves the report closed when a person closes it', async () => {
  const { repo, alice, settle, sweep } = await team({ config: 'nonsense: 1' });
  alice.close(1);
  await settle();
  await sweep();
  expect([repo.issues(), repo.issue(1).state]).toEqual([[1], 'closed']);
});

it('reads the file under another ending, case and encoding', async () => {
  const content = Buffer.from('\ufeffLabels:\r\n  Triage: look-here\r\n', 'utf16le');
  const { alice, settle, labels } = await team({ repo: { files: { '.github/Signalbox.yaml': content } } });
  const n = alice.open({ title: 'Bare' });
  await settle();
  expect(labels(n)).toEqual(['look-here']);
});

it('refuses a file that is too large for GitHub to send', async () => {
  const { repo } = await team({ config: `#${'x'.repeat(1_100_000)}` });
  expect(repo.issue(1).body).toContain('The file is over 128 KB.');
});

it('holds issues to a further category', async () => {
  const { task, settle, standing } = await team({
    config: 'labels:\n  categories:\n    team:\n      values: [red, blue]',
  });
  const n = task();
  await settle();
  expect(standing(n)).toContain('No team label. Choose `red` or `blue`.');
});
