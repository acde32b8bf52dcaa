import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { afterEach, expect, it, vi } from 'vitest';
import { parse } from 'yaml';
import { STORED } from '../../src/adapters/queue/redis-format.ts';
import { configJsonSchema } from '../../src/core/config/schema.ts';
import { buildProgram } from '../../src/entry/cli/program.ts';
import { remoteWith } from '../support/agents.ts';
import { isolatedEnv } from '../support/cli.ts';
import { checkout } from '../support/git.ts';
import { actionNames, commandNames, keyNames } from './names.ts';

/** The samples were written by release 0.1 itself, and must never change. */
const sample = (name: string) => readFileSync(`test/released/0.1/${name}`, 'utf8');
const lines = (text: string) => text.trim().split('\n');

afterEach(() => void vi.useRealTimers());

function releasedRefs() {
  vi.useFakeTimers({ toFake: ['Date'], now: new Date('2026-12-24T11:30:00Z') });
  const { remote, clone } = remoteWith([{ number: 1 }, { number: 2 }]);
  const input = sample('refs.fast-export');
  execFileSync('git', ['fast-import', '--quiet'], { cwd: remote.root, env: isolatedEnv(), input });
  return clone();
}

it('keeps every command, flag, configuration key and Action input and output', () => {
  const today = new Set([
    ...commandNames(buildProgram(process, () => {})).map((name) => `command ${name}`),
    ...keyNames(configJsonSchema()).map((name) => `config ${name}`),
    ...actionNames(parse(readFileSync('action/action.yml', 'utf8'))).map((name) => `action ${name}`),
  ]);
  expect(lines(sample('names.txt')).filter((name) => !today.has(name))).toEqual([]);
});

it('honours a released claim and its locks, and writes on after it', async () => {
  const { as } = releasedRefs();
  expect((await as('agent-3', ['claim', '1'])).code).toBe(1);
  expect((await as('agent-3', ['claim', '2', '--files', 'src/auth/token.ts'])).code).toBe(1);
  expect((await as('agent-3', ['claim', '2'])).code).toBe(0);
  expect((await as('agent-1', ['release', '1'])).code).toBe(0);
});

it('reads the checkpoint, the shared state and the events of a released journal', async () => {
  const { as, run } = releasedRefs();
  expect((await as('agent-3', ['checkpoint', '1', '--show'])).json()).toMatchObject({
    agent: 'agent-1',
    step: 'Parser done',
    next: 'Wire the route',
    decisions: ['Tokens last an hour'],
    blockers: [{ text: 'No SMTP account', open: true }],
  });
  expect((await as('agent-1', ['state', 'get', 'api'])).json()).toMatchObject({
    version: 2,
    value: { port: 81 },
  });
  expect((await as('agent-1', ['state', 'set', 'api', '"no object"'])).code).toBe(1);
  expect(lines((await run(['events'])).out).map((line) => JSON.parse(line).topic)).toEqual([
    'claim.claimed',
    'claim.claimed',
    'claim.released',
    'checkpoint',
    'state.api',
    'state.api',
    'build.broken',
  ]);
});

it('reads a released note', async () => {
  const { run } = checkout({ 'docs/notes/tokens.md': sample('note.md') });
  expect((await run(['note', 'show', 'yzqb', '--json'])).json()).toMatchObject({
    id: 'yzqb1ysn',
    type: 'decision',
    title: 'Tokens last one hour',
    tags: ['auth'],
    paths: ['src/auth'],
    links: [{ type: 'relates', issue: '#1' }],
  });
});

it.each(lines(sample('redis.txt')).map((line) => line.split(/ (.*)/)))(
  'reads a released %s from Redis whole',
  (kind, text) => expect(STORED[kind].read(text)).toMatchObject(JSON.parse(text).value),
);
