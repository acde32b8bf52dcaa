import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/web/browser/**', 'test/adapters/queue/redis/**'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // The workflow parser imports JSON in a way that only a bundler accepts.
    server: { deps: { inline: ['@actions/workflow-parser'] } },
    maxWorkers: '100%',
  },
});
