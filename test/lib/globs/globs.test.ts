import fc from 'fast-check';
import picomatch from 'picomatch';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../../src/lib/errors.ts';
import { globCovers, globsOverlap, readGlob } from '../../../src/lib/globs/globs.ts';

describe('readGlob', () => {
  it.each([
    ['./src//a.ts', 'src/a.ts'],
    [' /src/./api/ ', 'src/api/'],
    ['.\\src\\**\\*.ts', 'src/**/*.ts'],
    ['cafe\u0301.md', 'café.md'],
    ['.', '**'],
    ['./', '**'],
    ['app/(shop)/[...slug]/page.tsx', 'app/(shop)/[...slug]/page.tsx'],
  ])('writes %j as %j, and leaves that as it is', (text, glob) => {
    expect([readGlob(text), readGlob(glob)]).toEqual([glob, glob]);
  });

  it.each([
    [' ', 'empty'],
    ['../other', 'from the top'],
    ['src/{a,..}/b', 'from the top'],
    ['C:\\repo\\a.ts', 'outside the repository'],
    ['./!src', 'cannot exclude'],
    ['*.+(js|ts)', 'in braces'],
    ['part{1..3}', '{1,2,3}'],
    ['[[:digit:]]', '[0-9]'],
    ['a\nb', 'control character'],
    ['a'.repeat(201), 'over 200'],
    ['{a,b}'.repeat(40), 'over 64'],
  ])('refuses %j with the fix', (text, fix) => {
    expect(() => readGlob(text)).toThrow(InputError);
    expect(() => readGlob(text)).toThrow(fix);
  });
});

it.each([
  ['src/**', '**/*.ts', true],
  ['src/a*', 'src/*b', true],
  ['src', 'src/api/a.ts', true],
  ['src', '**/*.md', true],
  ['.github', '.github/workflows/*.yml', true],
  ['api/v1.2', 'api/v1.2/a.ts', true],
  ['packages/socket.io/', '**/*.ts', true],
  ['packages/*/', 'packages/a/b/c.ts', true],
  ['README.md', 'readme.MD', true],
  ['*', '.env', true],
  ['*.{js,{ts,tsx}}', 'a.ts?', true],
  ['app/[id]', 'app/*/page.tsx', true],
  ['src/a.ts', '**/*.md', false],
  ['README.md', '**/*.ts', false],
  ['{a.ts,b.ts}', '**/*.md', false],
  ['Dockerfile', '**/*.ts', false],
  ['.gitignore', '**/*.ts', false],
  ['a.[ch]', '*.h', true],
  ['src', 'src2', false],
  ['src/*', 'src/api/a.ts', false],
  ['src/**', '*', false],
  ['[a-m]*', '[!A-M]*', false],
  ['app/[id]/**', 'app/[slug]/**', false],
])('%s against %s overlaps: %s', (a, b, overlaps) => {
  expect([globsOverlap(a, b), globsOverlap(b, a)]).toEqual([overlaps, overlaps]);
});

it.each([
  'app/[id]/page.tsx',
  'app/(shop)/x.ts',
  'app/[[...slug]]/page.tsx',
  'pages/[post-id].vue',
  '{{cookiecutter.name}}/a.py',
  'odd/{a,b}.txt',
  'open[/brace{',
  'ΟΔΟΣ/😀.md',
])('the path %s covers itself and conflicts with itself', (path) => {
  const glob = readGlob(path);
  expect([globCovers(glob, path), globsOverlap(glob, glob)]).toEqual([true, true]);
});

it('takes the signs in a path as letters, and both Unicode forms as one', () => {
  expect(globCovers('src/a.ts', 'src/*.ts')).toBe(false);
  expect(globCovers('app/[id]/**', 'app/[id]/edit/page.tsx')).toBe(true);
  expect(globCovers('café/', 'CAFE\u0301/a.ts')).toBe(true);
});

it('answers for globs on which backtracking would never end', () => {
  expect(globsOverlap(`${'*a'.repeat(99)}b`, 'a'.repeat(200))).toBe(false);
  expect(globCovers(`${'**/a/'.repeat(39)}b.ts`, `${'a/'.repeat(100)}c.ts`)).toBe(false);
});

describe('against brute force', () => {
  const words = (letters: string[], longest: number, gap = ''): string[] =>
    longest === 1
      ? letters
      : [
          ...letters,
          ...words(letters, longest - 1, gap).flatMap((word) => letters.map((l) => word + gap + l)),
        ];
  const matcher = (glob: string) => {
    const isFolder = glob.endsWith('/');
    const patterns = isFolder ? [`${glob}**/*`] : [glob.replace(/\*\*$/, '**/*')];
    if (!isFolder && /(?:^|\/)[a-c]+$/.test(glob)) patterns.push(`${glob}/**/*`);
    return picomatch(patterns, { dot: true, posix: true });
  };
  const agreeOn = (globs: fc.Arbitrary<string>, paths: string[]) =>
    fc.assert(
      fc.property(globs, globs, (a, b) => {
        const matched = paths.filter((path) => globCovers(a, path));
        const [inA, inB] = [matcher(a), matcher(b)];
        expect(matched).toEqual(paths.filter((path) => inA(path)));
        expect(globsOverlap(a, b)).toBe(matched.some((path) => inB(path)));
      }),
      { seed: 4, numRuns: 500 },
    );

  it('agrees on names', () => {
    const signs = fc.constantFrom('a', 'b', '*', '?', '[a-b]', '[!a]', '[b-c]', '{a,b}', '{b,c}');
    const name = fc
      .array(signs, { minLength: 1, maxLength: 4 })
      .map((all) => all.join('').replace(/\*+/g, '*'));
    agreeOn(
      name.map((text) => `${text}.x`),
      ['', ...words(['a', 'b', 'c'], 6)].map((word) => `${word}.x`),
    );
  });

  it('agrees on folders', () => {
    const parts = fc.array(fc.constantFrom('a', 'b', '*', '**'), { minLength: 1, maxLength: 4 });
    const glob = fc
      .tuple(parts, fc.boolean())
      .map(([all, isFolder]) => all.join('/') + (isFolder && all.at(-1) !== '**' ? '/' : ''));
    agreeOn(glob, words(['a', 'b'], 8, '/'));
  });
});
