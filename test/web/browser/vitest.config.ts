import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: { include: ['test/web/browser/*.test.ts'], testTimeout: 120_000, hookTimeout: 120_000 },
});
