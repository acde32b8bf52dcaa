import { spawnSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { tempDir } from '../support/cli.ts';

function lint(files: Record<string, string>) {
  const { status, stderr } = spawnSync(
    process.execPath,
    ['--import', 'tsx', 'scripts/lint-folders.ts', tempDir(files)],
    { encoding: 'utf8' },
  );
  return { status, stderr };
}

it('passes folders that import one way', () => {
  expect(
    lint({ 'core/a/one.ts': "import { x } from '../b/two.ts';", 'core/b/two.ts': "import './three.ts';" }),
  ).toEqual({ status: 0, stderr: '' });
});

it('names a cycle of folders, one with a subfolder, a crowded folder and too many layers', () => {
  const numbered = (length: number, path: (index: number) => string) =>
    Object.fromEntries(Array.from({ length }, (_, index) => [path(index), '']));
  const { status, stderr } = lint({
    'core/a/one.ts': "import type { X } from '../b/deep/two.ts';",
    'core/b/three.ts': "await import('../a/four.ts');",
    'lib/top.ts': "export * from './sub/low.ts';",
    'lib/sub/low.ts': "import { y } from '../other.ts';",
    ...numbered(31, (index) => `web/${index}.ts`),
    ...numbered(5, (index) => `layer${index}/file.ts`),
  });
  expect(status).toBe(1);
  expect(stderr).toContain('src/core/a/one.ts imports src/core/b/deep/two.ts');
  expect(stderr).toContain('src/core/b/three.ts imports src/core/a/four.ts');
  expect(stderr).toContain('src/lib/sub/low.ts imports src/lib/other.ts');
  expect(stderr).toContain('src/web has 31 files');
  expect(stderr).toContain('src has 8 entries');
});
