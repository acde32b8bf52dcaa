import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { record } from '../../scripts/record/record.ts';
import { replay } from '../../scripts/record/replay.ts';
import { readSnapshotFile } from '../../scripts/record/snapshot.ts';
import { tempDir } from '../support/cli.ts';
import { BLUFF_CODE, pulls, SPEC, spec } from '../support/pulls.ts';
import { project } from '../support/team.ts';

async function recording(target = 'acme/shop') {
  const scene = await project({ config: 'version: 1\n' });
  const { github, repo, alice, task, later, run } = scene;
  await run(['sweep']);
  later();
  task();
  task('Depends on #1');
  task('Depends on #9');
  alice.push({ [SPEC]: spec() });
  alice.comment(task(), '/claim');
  pulls({ repo, alice }).propose(BLUFF_CODE);
  later();
  github.clearRequests();
  const folder = join(tempDir(), 'case');
  const env = { GITHUB_API_URL: github.url, GITHUB_TOKEN: github.tokenFor('alice') };
  await record(target, folder, env);
  return { ...scene, folder, env, read: (name: string) => readFileSync(join(folder, name), 'utf8') };
}

it('records what a sweep reads and would write, and writes nothing to GitHub', async () => {
  const { github, folder, read } = await recording();
  expect(github.writes()).toEqual([]);
  expect(readdirSync(folder).sort()).toEqual(['effects.yml', 'priorities.yml', 'snapshot.yml']);
  expect(parse(read('effects.yml'))).toEqual(
    expect.arrayContaining([
      expect.objectContaining({ kind: 'add_labels', number: 2, labels: ['status:blocked'] }),
      expect.objectContaining({ kind: 'update_ledger' }),
      expect.objectContaining({ kind: 'publish_check' }),
    ]),
  );
  expect(parse(read('priorities.yml')).blocked).toContainEqual(
    expect.objectContaining({ number: 2, blocked_by: ['#1'] }),
  );
  expect(read('snapshot.yml')).not.toContain(github.tokenFor('alice'));
});

it('replays with no request, and follows an edit of the snapshot', async () => {
  const { github, read } = await recording();
  github.clearRequests();
  expect((await replay(readSnapshotFile(read('snapshot.yml'))))['effects.yml']).toBe(read('effects.yml'));
  const edited = await replay(readSnapshotFile(read('snapshot.yml').replace('Depends on #1', 'No blocker')));
  expect(parse(edited['priorities.yml']).ready.map(({ number }) => number)).toContain(2);
  expect(github.requests).toEqual([]);
  await expect(
    replay(readSnapshotFile(read('snapshot.yml').replace('Depends on #1', 'Depends on #77'))),
  ).rejects.toThrow('The snapshot does not have lookUp #77');
});

it('records the pass for one issue alone', async () => {
  const { read } = await recording('acme/shop#3');
  expect(new Set(parse(read('effects.yml')).map(({ number }) => number))).toEqual(new Set([3]));
});

it('refuses a bad target, a missing token and a name in use', async () => {
  const { folder, env } = await recording();
  await expect(record('shop', `${folder}2`, env)).rejects.toThrow('Give OWNER/NAME');
  await expect(record('acme/shop', `${folder}2`, {})).rejects.toThrow('Set GITHUB_TOKEN');
  await expect(record('acme/shop', folder, env)).rejects.toThrow('Choose another name');
});
