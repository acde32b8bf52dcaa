import { readdirSync, readFileSync } from 'node:fs';
import { defineConfig } from 'vitest/config';

/** These have configurations of their own, because they need Chromium or Redis. */
const ELSEWHERE = /^test\/(web\/browser|adapters\/queue\/redis)\//;
const CORE = /^test\/(core|lib|web)\//;
/** Each of these takes over five seconds, so `npm test` runs them and `npm run test:core` does not. */
const TOO_SLOW_FOR_CORE = [
  'test/core/backlog/graph-properties.test.ts',
  'test/core/backlog/relationships/properties.test.ts',
  'test/core/backlog/relationships/shortcuts.test.ts',
  'test/core/schedule/plan-properties.test.ts',
  'test/web/page.test.ts',
];
/** A mocked module, and nock's hold on HTTP, last as long as the process does. */
const CHANGES_THE_PROCESS = /\bvi\.(mock|doMock|resetModules)\(|from 'nock'/;

function projectOf(file: string): string {
  if (CHANGES_THE_PROCESS.test(readFileSync(file, 'utf8'))) return 'isolated';
  return CORE.test(file) && !TOO_SLOW_FOR_CORE.includes(file) ? 'core' : 'behaviour';
}

const files = readdirSync('test', { recursive: true, encoding: 'utf8' })
  .map((path) => `test/${path.replaceAll('\\', '/')}`)
  .filter((file) => file.endsWith('.test.ts') && !ELSEWHERE.test(file));

/** Files share a worker, so that the source and GitHub's schemas are loaded and warmed up once. */
const SHARED_WORKER = { isolate: false, setupFiles: ['test/support/leaks.ts'] };

const PROJECTS = {
  // These tests touch much code briefly, so inlining costs the compiler more time than it saves.
  behaviour: { ...SHARED_WORKER, execArgv: ['--no-turbo-inlining'] },
  core: SHARED_WORKER,
  isolated: {},
};

export default defineConfig({
  test: {
    projects: Object.entries(PROJECTS).map(([name, options]) => ({
      test: {
        name,
        include: files.filter((file) => projectOf(file) === name),
        testTimeout: 120_000,
        hookTimeout: 120_000,
        // The workflow parser imports JSON in a way that only a bundler accepts.
        server: { deps: { inline: ['@actions/workflow-parser'] } },
        // Starting git takes longer the more memory malloc holds. With this, glibc gives large blocks back.
        env: { MALLOC_MMAP_THRESHOLD_: '131072' },
        experimental: { fsModuleCache: true },
        ...options,
      },
    })),
    globalSetup: ['test/support/run-folder.ts'],
    maxWorkers: '100%',
  },
});
