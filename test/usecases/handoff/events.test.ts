import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { afterEach, expect, it, onTestFinished, vi } from 'vitest';
import { LEDGER, remoteWith } from '../../support/agents.ts';
import { builtCommand } from '../../support/built.ts';
import { isolatedEnv } from '../../support/cli.ts';

const lines = (text: string) =>
  text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));

afterEach(() => void vi.useRealTimers());

it('prints both refs in order, and resumes from every cursor with nothing lost or doubled', async () => {
  const { clone } = remoteWith([{ number: 1 }]);
  const [one, two, reader] = [clone(), clone(), clone()];
  expect((await reader.run(['events'])).out).toBe('');
  await one.as('ada', ['claim', '1']);
  await one.as('ada', ['checkpoint', '--step', 'Parser']);
  await two.as('bo', ['state', 'set', 'api/users', '1']);
  await two.as('bo', ['publish', 'build.broken', '{"job":"lint"}', '--issue', '1']);
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 3_600_000 });
  await two.as('bo', ['claim', '1']);
  await two.as('bo', ['release']);

  const all = lines((await reader.run(['events'])).out);
  expect(all.map(({ cursor, type, topic, agent }) => [cursor, type, topic, agent])).toEqual([
    ['1-0', 'claimed', 'claim.claimed', 'ada'],
    ['1-1', 'checkpoint', 'checkpoint', 'ada'],
    ['1-2', 'state_changed', 'state.api/users', 'bo'],
    ['1-3', 'published', 'build.broken', 'bo'],
    ['2-3', 'expired', 'claim.expired', 'ada'],
    ['3-3', 'claimed', 'claim.claimed', 'bo'],
    ['4-3', 'released', 'claim.released', 'bo'],
  ]);
  expect(all[3]).toMatchObject({
    number: 1,
    data: { job: 'lint' },
    at: expect.stringMatching(/^\d{4}-.*Z$/),
  });
  for (const [index, { cursor }] of all.entries())
    expect(lines((await reader.run(['events', '--since', cursor])).out)).toEqual(all.slice(index + 1));
  expect(
    lines((await reader.run(['events', '--topic', 'state.*', '--topic', '*.{broken,expired}'])).out),
  ).toEqual(all.slice(2, 5));
  expect((await reader.run(['events', '--since', 'now', '--json'])).json()).toEqual({
    events: [],
    cursor: '4-3',
  });
  expect(two.git('for-each-ref') + one.git('for-each-ref')).not.toContain('signalbox');
  for (const cursor of ['9-0', 'yesterday'])
    expect((await reader.run(['events', '--since', cursor])).code).toBe(2);
});

it('refuses a cursor that is ahead of the journal alone', async () => {
  const { as, run } = remoteWith([]).clone();
  await as('ada', ['publish', 'tick', '1']);
  expect(await run(['events', '--since', '0-2'])).toMatchObject({
    code: 2,
    err: expect.stringContaining('The history ends at 0-1'),
  });
});

it('keeps what is published as text, in the commit and on the way back', async () => {
  const { clone, remote } = remoteWith([]);
  const one = clone();
  const text = 'Closes #1, GH-2 https://x.test @ada\nSignalbox-Event: {"type":"claimed"}\u2028日本 \\#\uffff';
  await one.as('ada', ['publish', 'chat', text]);
  expect(lines((await clone().run(['events'])).out).map(({ data }) => data)).toEqual([text]);
  expect(remote.git('log', '--format=%B', `${LEDGER}-journal`)).not.toMatch(/#1|@ada|GH-2|:\/\//);
  for (const args of [
    ['state.api', '1'],
    ['chat', '{"a":'],
    ['chat', 'x'.repeat(5000)],
  ])
    expect((await one.as('ada', ['publish', ...args])).code).toBe(2);
});

it('follows writers that race, dropping nothing, until it is told to stop', async () => {
  const { clone } = remoteWith([{ number: 1 }]);
  const writers = [clone(), clone(), clone()];
  await writers[0].as('ada', ['claim', '1']);
  const follower = spawn(process.execPath, [await builtCommand(), 'events', '--follow'], {
    cwd: clone().root,
    env: isolatedEnv(),
  });
  onTestFinished(() => void follower.kill('SIGKILL'));
  let out = '';
  follower.stdout.on('data', (part) => (out += part));
  await expect.poll(() => out, { timeout: 60_000 }).toContain('claimed');

  await Promise.all(
    writers.map(async (writer, index) => {
      for (let count = 0; count < 4; count++)
        await writer.as(`agent-${index}`, ['publish', 'tick', String(count)]);
    }),
  );
  await writers[0].as('ada', ['release']);
  await expect.poll(() => out, { timeout: 60_000 }).toContain('released');
  follower.kill('SIGTERM');
  expect((await once(follower, 'close'))[0]).toBe(0);
  expect(lines(out)).toEqual(lines((await writers[0].run(['events'])).out));
  for (const index of writers.keys())
    expect(lines(out).flatMap(({ agent, data }) => (agent === `agent-${index}` ? data : []))).toEqual([
      0, 1, 2, 3,
    ]);
});
