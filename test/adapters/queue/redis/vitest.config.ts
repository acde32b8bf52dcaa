import { spawnSync } from 'node:child_process';
import { defineConfig } from 'vitest/config';

if (spawnSync('redis-server', ['--version']).status !== 0)
  throw new Error('These tests need redis-server on the PATH. On Debian: apt-get install redis-server');

export default defineConfig({
  test: { include: ['test/adapters/queue/redis/*.test.ts'], testTimeout: 120_000, hookTimeout: 120_000 },
});
