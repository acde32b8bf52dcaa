import { expect, it } from 'vitest';
import type { Task } from './backlog.ts';
import { checkAgreement, checkHistory } from './check-ledger.ts';
import { checkLogs } from './check-logs.ts';
import type { LedgerCommit } from './remote.ts';
import type { Entry } from './track.ts';

const LEASE_END = 100;
const tasks: Task[] = [1, 2].map((number) => ({
  number,
  blockers: [],
  globs: [],
  paths: ['a.ts'],
  priority: 'low',
}));

const told = (agent: string, number: number, at: number): Entry => ({
  type: 'told',
  agent,
  number,
  at,
  expiresAt: LEASE_END,
  files: [],
  retries: 0,
});
const stopped = (agent: string, number: number, at: number): Entry => ({
  type: 'stopped',
  agent,
  number,
  at,
});

/** Each argument is one commit, with its holders by issue. */
const historyOf = (...states: Record<number, string>[]): LedgerCommit[] =>
  states.map((holders, index) => ({
    sha: `c${index}`,
    parents: index > 0 ? [`c${index - 1}`] : [],
    writtenAt: index,
    claims: Object.entries(holders).map(([number, agent]) => ({
      id: agent + number,
      agent,
      number: Number(number),
      expires_at: new Date(LEASE_END).toISOString(),
    })),
  }));

it('finds a file that is held under two issues', () => {
  const logs = (at: number) => [
    told('ann', 1, 0),
    stopped('ann', 1, 10),
    told('bob', 2, at),
    stopped('bob', 2, 20),
  ];
  expect([...checkLogs(tasks, logs(10))]).toEqual([]);
  expect([...checkLogs(tasks, logs(9))]).toEqual(['ann and bob were both told that they held a.ts']);
  expect([...checkHistory(tasks, historyOf({ 1: 'ann', 2: 'bob' }), [])]).toEqual([
    'ann and bob both hold a.ts at c0',
  ]);
});

it('excuses an unanswered claim only for a worker that died asking', () => {
  const check = (killed: string[]) => [
    ...checkAgreement(historyOf({ 1: 'ann' }), [{ type: 'asked', agent: 'ann', at: 0 }], killed, 1),
  ];
  expect(check(['ann'])).toEqual([]);
  expect(check([])).toEqual(['ann was never told of its claim on #1', 'ann left its claim on #1 behind']);
});

it("finds a dead worker's claim taken over before its lease ended", () => {
  const logs = [told('ann', 1, 0), told('bob', 1, 1)];
  expect([...checkAgreement(historyOf({ 1: 'ann' }, { 1: 'bob' }), logs, ['ann'], LEASE_END)]).toEqual([
    'ann lost #1 within its lease at c1',
  ]);
});

it('excuses an unanswered claim on a finished issue only if it was gone before the answer', () => {
  const check = (answeredAt: number) => {
    const logs: Entry[] = [stopped('bob', 1, 0), { type: 'refused', agent: 'ann', at: answeredAt }];
    return [...checkAgreement(historyOf({ 1: 'ann' }, {}), logs, [], 2)];
  };
  expect(check(1)).toEqual([]);
  expect(check(0)).toEqual(['ann was never told of its claim on #1']);
});
