import { describe, expect, it } from 'vitest';
import { addUsage, readJournal, writeJournal } from '../../../src/core/handoff/journal.ts';
import { cloneOf, remoteWith } from '../../support/agents.ts';
import { tempDir } from '../../support/cli.ts';
import { evidence, pulls } from '../../support/pulls.ts';
import { team } from '../../support/team.ts';
import { StandIn } from '../claims/race/stand-in.ts';

function pair() {
  const { clone } = remoteWith([{ number: 1 }, { number: 2 }]);
  const [one, two] = [clone(), clone()];
  return {
    one,
    two,
    ada: (...args: string[]) => one.as('ada', args),
    bo: (...args: string[]) => two.as('bo', args),
  };
}

it('keeps versions, writes only over what was seen, and rolls back as a new version', async () => {
  const { ada, bo, two } = pair();
  expect((await ada('state', 'get', 'api')).code).toBe(1);
  await ada('state', 'set', 'API', '{"id":1}');
  await ada('state', 'set', 'api', '{"id":2,"a":null}');
  expect((await ada('state', 'set', 'api', '{"a":null,"id":2}')).json()).toMatchObject({
    version: 2,
    changed: false,
  });
  for (const stale of [[], ['--expect', '1'], ['--expect', '0']])
    expect((await bo('state', 'set', 'api', '3', ...stale)).json().error).toMatchObject({
      exit_code: 1,
      version: 2,
    });
  await bo('state', 'set', 'api', 'null', '--expect', '2');
  await ada('state', 'set', 'other', '"x"');
  expect((await ada('state', 'rollback', 'api')).json().error).toMatchObject({ exit_code: 1, version: 3 });
  expect((await ada('state', 'rollback', 'api', '1', '--expect', '3')).json()).toMatchObject({
    version: 4,
    restores: 1,
  });
  expect((await ada('state', 'rollback', 'api', '9')).code).toBe(1);

  const { versions } = (await bo('state', 'history', 'api')).json();
  expect(versions.map(({ version, agent, value }) => [version, agent, value])).toEqual([
    [4, 'ada', { id: 1 }],
    [3, 'bo', null],
    [2, 'ada', { id: 2, a: null }],
    [1, 'ada', { id: 1 }],
  ]);
  expect((await two.run(['state', 'get', 'api'])).out).toBe('{"id":1}\n');
  expect((await bo('state', 'get')).json().values.map(({ key }) => key)).toEqual(['api', 'other']);
});

it('gives a race one winner, and retries a write to another key', async () => {
  const { ada, one, bo } = pair();
  await ada('state', 'set', 'api', '1');
  const standIn = new StandIn(tempDir());
  const env = standIn.install();
  const overtaken = async (args: string[], rival: string[]) => {
    const hold = standIn.holdNextPush();
    const slow = one.as('ada', args, { env });
    await expect.poll(hold.hasArrived, { timeout: 60_000 }).toBe(true);
    await bo(...rival);
    hold.letThrough();
    return (await slow).code;
  };
  expect(await overtaken(['state', 'set', 'api', '2'], ['state', 'set', 'api', '3', '--expect', '1'])).toBe(
    1,
  );
  expect(await overtaken(['state', 'set', 'mine', '4'], ['state', 'set', 'api', '5'])).toBe(0);
  expect((await ada('state', 'history', 'api')).json().versions.map(({ value }) => value)).toEqual([5, 3, 1]);
});

it('holds every later write and rollback to the schema', async () => {
  const { ada, one } = pair();
  const schema = {
    type: 'object',
    required: ['path'],
    properties: { path: { type: 'string', pattern: '^(/+\\w+)+$' } },
  };
  one.write({
    'schema.json': Buffer.from(`\ufeff${JSON.stringify(schema)}`, 'utf16le'),
    'bad.json': '{"type":"thing"}',
  });
  await ada('state', 'set', 'api', '1');
  expect((await ada('state', 'set', 'api', '2', '--schema', 'bad.json')).err).toContain(
    'The schema cannot be used',
  );
  expect((await ada('state', 'set', 'api', '{"path":"/users"}', '--schema', 'schema.json')).code).toBe(0);
  expect((await ada('state', 'set', 'api', '{}')).json().error.faults).toEqual([
    "the value must have required property 'path'",
  ]);
  expect((await ada('state', 'set', 'api', `{"path":"${'/a'.repeat(5000)}!"}`)).err).toContain(
    '/path must match pattern',
  );
  expect((await ada('state', 'rollback', 'api')).code).toBe(1);
  expect((await ada('state', 'get', 'api')).json()).toMatchObject({ version: 2, schema });
});

it('stops a stored schema that asks for endless work, and lets another agent replace it', async () => {
  const { ada, bo, one, two } = pair();
  const twice = (level: number) => ({ allOf: [1, 2].map(() => ({ $ref: `#/$defs/${level}` })) });
  const $defs = { ...[{ type: 'string' }, ...Array.from({ length: 50 }, (_, level) => twice(level))] };
  one.write({ 'schema.json': JSON.stringify({ $defs, properties: { name: twice(50) } }) });
  two.write({ 'any.json': 'true' });
  expect((await ada('state', 'set', 'api', '{}', '--schema', 'schema.json')).code).toBe(0);

  const write = ['state', 'set', 'api', '{"name":1}', '--expect', '1'];
  expect(await bo(...write)).toMatchObject({
    code: 2,
    err: expect.stringContaining('simpler one with --schema'),
  });
  expect((await bo(...write, '--schema', 'any.json')).json()).toMatchObject({ version: 2 });
});

it.each([
  [['a', 'ready'], 'Text needs double quotes'],
  [['a', '[1,]'], 'trailing commas'],
  [['a b', '1'], 'A key is up to 100'],
  [['a'], 'Give the value once'],
  [['a', '12345678901234567890'], 'too large to keep exactly'],
  [['a', `"${'x'.repeat(66_000)}"`], 'over 64 KB'],
  [['a', '['.repeat(9000) + ']'.repeat(9000)], 'nested more than 64'],
])('refuses bad input %#', async (args, message) => {
  const { code, err } = await pair().ada('state', 'set', ...args);
  expect([code, err]).toEqual([2, expect.stringContaining(message)]);
});

it('refuses a value in a code page that it would have to guess', async () => {
  const { ada, one } = pair();
  one.write({ 'value.json': Buffer.from('"café"', 'latin1') });
  expect((await ada('state', 'set', 'a', '--file', 'value.json')).err).toContain('is not UTF-8');
});

it('tells the claim that read a value of its change, until it reads again or the value is back', async () => {
  const { ada, bo, one } = pair();
  const changed = async () =>
    (await one.run(['status', '--json'])).json().claims.map(({ changed_state }) => changed_state.length);
  await Promise.all([ada('claim', '1'), bo('claim', '2')]);
  await bo('state', 'set', 'api', '1');
  await ada('state', 'get', 'api');
  expect(await changed()).toEqual([0, 0]);
  expect((await bo('state', 'set', 'api', '2')).json().affected).toEqual([1]);
  expect((await one.run(['status'])).out).toContain(
    '`api` was read at version 1, and `bo` has changed it to version 2.',
  );
  expect((await ada('state', 'set', 'api', '9')).code).toBe(1);
  await bo('state', 'rollback', 'api');
  expect(await changed()).toEqual([0, 0]);
  await bo('state', 'set', 'api', '3');
  expect(await changed()).toEqual([1, 0]);
  await ada('state', 'get', 'api');
  await ada('state', 'set', 'api', '4');
  expect(await changed()).toEqual([0, 1]);
});

it('keeps the index within what the API sends, and each model total exact, however much is recorded', () => {
  const journal = readJournal(undefined, undefined, 'ref');
  for (let number = 1; number <= 2500; number++) {
    journal.usage = addUsage(journal.usage, {
      number,
      agent: `agent-${number}`,
      model: `m${number % 2}`,
      tokens: 2,
    });
    journal.checkpoints.push({
      number,
      agent: 'ada',
      blockers: Array(5).fill('x'.repeat(200)),
      open_blockers: 5,
      commit: null,
    });
  }
  const text = writeJournal(journal);
  const { usage, checkpoints } = readJournal(text, 'a'.repeat(40), 'ref');
  expect(text.length).toBeLessThan(900_000);
  expect([
    usage.length,
    usage.reduce((sum, { tokens }) => sum + tokens, 0),
    checkpoints.at(-1).number,
  ]).toEqual([2002, 5000, 2500]);
});

describe.each(['git', 'the API'])('on GitHub, through %s', (way) => {
  it('shows blockers and changed state on the issue, the dashboard and the check', async () => {
    const scene = await team();
    const { github, repo, task, settle, standing } = scene;
    const { propose, results, report } = pulls(scene);
    const local = cloneOf(repo.gitUrl());
    const env = { GITHUB_API_URL: github.url, GITHUB_TOKEN: github.tokenFor('alice') };
    const agent = async (name: string, ...args: string[]) => {
      const all = [...args, '--agent', name];
      const { code, err } = await (way === 'git'
        ? local.run([...all, '-R', 'acme/shop'], { env })
        : scene.run(all));
      expect(code, err).toBe(0);
      await settle();
    };
    task();
    await agent('ada', 'claim', '1');
    await agent('ada', 'checkpoint', '--step', 'Parser', '--blocker', 'Ask @tom about <b>#9</b>');
    expect(standing(1)).toContain('last checkpoint of `ada`:\n\n- Ask @\u2060tom about \\<b>#\u20609\\</b>');
    expect((await scene.run(['report'])).out).toContain('Blockers that agents report (1)');
    await agent('ada', 'checkpoint', '--resolve', 'tom');
    expect(standing(1)).not.toContain('blockers');

    await agent('bo', 'state', 'set', 'api', '1');
    await agent('ada', 'state', 'get', 'api');
    const pull = propose({ 'a.ts': '1' }, { body: `Closes #1\n\n${evidence()}` });
    await settle();
    expect(results(pull).contracts).toBe('passed');
    await agent('bo', 'state', 'set', 'api', '2');
    expect([results(pull).contracts, standing(1)]).toEqual([
      'warning',
      expect.stringContaining('Shared state has changed'),
    ]);
    expect(report(pull)).toContain('signalbox state get api');
    await agent('ada', 'state', 'get', 'api');
    expect(results(pull).contracts).toBe('passed');

    const { events } = (
      await scene.run(['events', '--json', '--topic', 'state.*', '--topic', 'claimed'])
    ).json();
    expect(events.map(({ type }) => type)).toEqual(['claimed', 'state_changed', 'state_changed']);
  });
});
