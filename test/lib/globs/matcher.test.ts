import { expect, it } from 'vitest';
import { globCovers } from '../../../src/lib/globs/globs.ts';
import { nameMatcher, pathMatcher } from '../../../src/lib/globs/matcher.ts';

const PATHS = ['src/api', 'src/api/a.ts', 'src/api/.b/c.js', 'src/apis/a.ts', 'README.md', 'README.md/a'];

it.each(['src/api', 'SRC', 'src/{api,apis}', 'README.md', '**/*.{js,md}', 'src/*/a.ts'])(
  'matches the same files with %s as a lock does',
  (glob) => {
    const matched = PATHS.filter(pathMatcher([glob]));
    expect(matched).toEqual(PATHS.filter((path) => globCovers(glob, path)));
    expect(matched).not.toEqual([]);
  },
);

it.each([
  ['release', ['release']],
  ['release/*', ['release/1.0']],
  ['release/**', ['release', 'release/1.0', 'release/1.0/fix']],
  ['release-*', ['release-2']],
  ['release-{1..3}', ['release-2']],
])('matches branches with %s', (glob, matched) => {
  const branches = ['release', 'release/1.0', 'release/1.0/fix', 'release-2'];
  expect(branches.filter(nameMatcher([glob]))).toEqual(matched);
});
