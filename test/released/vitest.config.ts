import { defineConfig } from 'vitest/config';

export default defineConfig({ test: { include: ['test/released/record.ts'], testTimeout: 300_000 } });
