// Runs around every test file. Files share a process, so one that leaves it changed fails here, and not the next.
import { afterAll, expect, vi } from 'vitest';

const processState = () => ({
  cwd: process.cwd(),
  hasFakeTimers: vi.isFakeTimers(),
  fetch: globalThis.fetch,
  signalListeners: ['SIGINT', 'SIGTERM'].map((signal) => process.listenerCount(signal)),
});

const before = processState();
const envBefore = { ...process.env };

afterAll(() => {
  // Only names are compared in the open, since a developer's variables may hold tokens.
  const changedVariables = Object.keys({ ...envBefore, ...process.env }).filter(
    (name) => process.env[name] !== envBefore[name],
  );
  expect({ ...processState(), changedVariables }, 'what this file leaves for the next').toEqual({
    ...before,
    changedVariables: [],
  });
});
