import { describe, expect, it } from 'vitest';
import { checkout, type Files } from '../../support/git.ts';

const PLAN = '.planning/phases/02-mill/02-01-PLAN.md';
const planOf = (section: string, item: string) =>
  `---\nmust_haves:\n  ${section}:\n    - ${item.replaceAll('\n', '\n      ')}\n---\n`;

/** The item's status, then each finding's code. An error is marked with `!`. */
async function judge(plan: string, files: Files, before: Files = {}) {
  const local = checkout(before, 'work');
  local.commit({ ...files, [PLAN]: plan });
  const { rules } = (
    await local.run(['check', '--only', 'must-haves', '--spec', PLAN, '--base', 'main', '--json'])
  ).json();
  const { items, findings } = rules.find(({ id }) => id === 'must-haves');
  return [
    ...items.map(({ status }) => status),
    ...findings.map(({ code, severity }) => (severity === 'error' ? `${code}!` : code)),
  ].join(' ');
}

type Case = [name: string, item: string, expected: string, files: Files, before?: Files];

const STONE = { 'src/stone.ts': 'export const grindWheat = (kg: number) => kg * 0.8;\n' };
const MILL = {
  'src/mill.ts': "import { grindWheat } from './stone.ts';\nexport const run = () => grindWheat(5);\n",
};
const IDLE = { 'src/mill.ts': "import { grindWheat } from './stone.ts';\nexport const run = () => 5;\n" };
const ALONE = { 'src/mill.ts': 'export const run = () => 5;\n' };
const link = (pattern: string, from = 'src/mill.ts', to = 'src/stone.ts') =>
  `from: '${from}'\nto: '${to}'${pattern && `\npattern: '${pattern}'`}`;
const WARNED = 'attested link-not-found';
const UNLINKED = 'failed link-not-found!';

describe('key links', () => {
  it.each<Case>([
    ['a guessed name', link('crushGrain'), WARNED, { ...MILL, ...STONE }],
    [
      'a package that is named like a file',
      link('sift', 'src/mill.ts', 'sieve.js'),
      'verified',
      { 'src/mill.ts': "import { sift } from 'sieve.js';\nexport const run = () => sift(5);\n" },
    ],
    [
      'several files in braces',
      link('grindWheat', 'src/mill.ts', 'src/{stone,wheel}.ts#grindWheat'),
      'verified',
      { ...MILL, ...STONE },
    ],
    [
      'a guessed name, with wiring that the change leaves as it was',
      link('crushGrain'),
      UNLINKED,
      { 'src/mill.ts': `${MILL['src/mill.ts']}export const speed = 2;\n` },
      { ...MILL, ...STONE },
    ],
    [
      'a pattern that only the declaration in `to` matches',
      link('grindWheat'),
      UNLINKED,
      { ...ALONE, ...STONE },
    ],
    [
      'a similar name with no import',
      link('grindWheat'),
      UNLINKED,
      { 'src/mill.ts': "export const note = 'we grind wheat soon';\n", ...STONE },
    ],
    ['an idle import and no pattern', link(''), UNLINKED, { ...IDLE, ...STONE }],
    [
      'an idle name beside a used one',
      link('grindWheat\\b', 'src/mill.ts', 'the stone'),
      UNLINKED,
      { 'src/mill.ts': "import { grindWheat, weigh } from 'stones';\nweigh();\n" },
    ],
    [
      'an idle import without a grammar',
      link('Stone', 'a/Mill.kt', 'b/Stone.kt'),
      UNLINKED,
      { 'a/Mill.kt': 'package a\nimport b.Stone\nclass Mill\n', 'b/Stone.kt': 'package b\nclass Stone\n' },
    ],
    [
      'an idle include',
      link('stone\\.h', 'mill.c', 'stone.h'),
      UNLINKED,
      { 'mill.c': '#include "stone.h"\nint run(void) { return 1; }\n', 'stone.h': 'int grind(void);\n' },
    ],
    [
      'a barrel',
      link('', 'src/mill.ts', 'src/parts/stone.ts'),
      'verified',
      {
        'src/mill.ts': MILL['src/mill.ts'].replace('stone', 'parts/index'),
        'src/parts/index.ts': "export * from './stone.ts';\n",
        'src/parts/stone.ts': STONE['src/stone.ts'],
      },
    ],
    [
      'one file between',
      link('grindWheat', 'src/day.ts'),
      WARNED,
      { 'src/day.ts': "import { run } from './mill.ts';\nrun();\n", ...MILL, ...STONE },
    ],
    [
      'one Go package',
      link('', 'mill/run.go', 'mill/stone.go'),
      'verified',
      {
        'mill/run.go': 'package mill\nfunc Run() int { return grind() }\n',
        'mill/stone.go': 'package mill\nfunc grind() int { return 1 }\n',
      },
    ],
    [
      'one Swift module',
      link('', 'Mill.swift', 'Parts/Stone.swift'),
      'verified',
      { 'Mill.swift': 'let stone = Stone()\n', 'Parts/Stone.swift': 'struct Stone {}\n' },
    ],
    [
      'a URL',
      link('axios', 'app/form.ts', 'app/api/sacks/[id]/route.ts'),
      WARNED,
      {
        'app/form.ts': "export const load = (id) => fetch('/api/sacks/' + id);\n",
        'app/api/sacks/[id]/route.ts': 'export const GET = () => 1;\n',
      },
    ],
    [
      'a symbol after the path',
      link('grindWheat\\(', 'src/mill.ts#run', 'src/stone.ts:grindWheat'),
      'verified',
      { ...MILL, ...STONE },
    ],
    [
      'a third file that joins the two',
      link('grindWheat'),
      WARNED,
      {
        'src/mill.ts': 'export const run = (step) => step(5);\n',
        'src/day.ts':
          "import { run } from './mill.ts';\nimport { grindWheat } from './stone.ts';\nrun(grindWheat);\n",
        ...STONE,
      },
    ],
    ['a shortened path', link('grindWheat', 'src/.../mill.ts'), 'verified', { ...MILL, ...STONE }],
    ['a description', link('grindWheat\\(5', 'the morning shift'), 'attested', { ...MILL, ...STONE }],
    [
      'a function that nothing calls',
      link('sift', 'run()', 'sift()'),
      UNLINKED,
      { 'mill.py': 'def sift():\n    return 1\n\ndef run():\n    return 2\n' },
    ],
    ['look-around', link('grindWheat(?=\\()'), 'attested pattern-invalid', { ...MILL, ...STONE }],
    ['a pattern for anything', link('.*'), 'attested pattern-trivial', { ...MILL, ...STONE }],
    ['a pattern for anything, and no wiring', link('.*'), UNLINKED, { ...ALONE, ...STONE }],
    ['a source file that nobody wrote', link('run'), 'failed link-file-missing!', ALONE],
    [
      'a file that a later plan lists',
      link('grindWheat'),
      'deferred',
      { ...ALONE, [PLAN.replace('01-PLAN', '02-PLAN')]: '---\nfiles_modified: [src/stone.ts]\n---\n' },
    ],
    [
      'a link left to this very plan',
      `${link('grindWheat')}\nvia: made in Plan 01`,
      UNLINKED,
      { ...ALONE, ...STONE },
    ],
  ])('%s', async (_, item, expected, files, before) =>
    expect(await judge(planOf('key_links', item), files, before)).toBe(expected),
  );
});

describe('artifacts', () => {
  const stone = 'path: src/stone.ts';
  it.each<Case>([
    [
      'text in a used import',
      'path: src/mill.ts\ncontains: "0.8"',
      'attested contains-missing',
      { ...MILL, ...STONE },
    ],
    [
      'text in an idle import',
      'path: src/mill.ts\ncontains: "0.8"',
      'failed contains-missing!',
      { ...IDLE, ...STONE },
    ],
    [
      'text that only an idle import names',
      'path: src/mill.ts\ncontains: grindWheat',
      'failed contains-missing!',
      { ...IDLE, ...STONE },
    ],
    ['text in another spelling', `${stone}\ncontains: grind_wheat`, 'attested contains-missing', STONE],
    [
      'a nested key',
      'path: a.yml\ncontains: mill.stone.kg',
      'verified',
      { 'a.yml': 'mill:\n  name: x\n  stone:\n    kg: 5\n' },
    ],
    [
      'keys that are not nested',
      'path: a.yml\ncontains: mill.stone',
      'failed contains-missing!',
      { 'a.yml': 'mill:\n  a: 1\n  b: 2\n  c: 3\nstone:\n  kg: 5\n' },
    ],
    [
      'a style of its class',
      'path: a.tsx\ncontains: "position: sticky"',
      'attested contains-missing',
      {
        'a.tsx': 'export const A = () => <p className="top-row" />;\n',
        'site.css': '.top-row {\n  position: sticky;\n}\n',
      },
    ],
    ['another number', `${stone}\ncontains: kg * 0.9`, 'failed contains-missing!', STONE],
    [
      'a directive',
      'path: a.go\ncontains: "go:build gui"',
      'verified',
      { 'a.go': '//go:build gui\n\npackage a\n\nvar A = 1\n' },
    ],
    ['a marker', 'path: out/.gitkeep', 'verified', { 'out/.gitkeep': '' }],
    [
      'a marker that should have code',
      'path: a/__init__.py\nprovides: Re-exports the API',
      'failed artifact-empty!',
      { 'a/__init__.py': '# Soon.\n' },
    ],
    [
      'a comment in an unknown language',
      'path: mill.gd',
      'failed artifact-empty!',
      { 'mill.gd': '# Soon.\n' },
    ],
    ['somewhat short', `${stone}\nmin_lines: 2`, 'attested artifact-too-short', STONE],
    ['far too short', `${stone}\nmin_lines: 20`, 'failed artifact-too-short!', STONE],
    [
      'a method',
      'path: a.py\nexports: [sift]',
      'attested export-missing',
      { 'a.py': 'class Mill:\n    def sift(self):\n        return 1\n' },
    ],
    [
      'a route',
      'path: a.js\nexports: ["POST /api/sacks"]',
      'attested export-missing',
      { 'a.js': "router.post('/sacks', add);\n" },
    ],
    [
      'another route',
      'path: a.js\nexports: ["DELETE /api/sacks"]',
      'failed export-missing!',
      { 'a.js': "router.post('/sacks', add);\n" },
    ],
    ['a signature', `${stone}\nexports: ["grindWheat(kg, fine)"]`, 'verified', STONE],
    ['a longer name', `${stone}\nexports: [grindWheatFinely]`, 'attested export-missing', STONE],
    ['another verb', `${stone}\nexports: [sellWheat]`, 'failed export-missing!', STONE],
    [
      'a similar name that was there before',
      `${stone}\nexports: [grindWheatFinely]`,
      'failed export-missing!',
      ALONE,
      STONE,
    ],
    [
      'a stub behind a barrel',
      'path: index.ts\nexports: [sift]',
      'failed export-stub!',
      {
        'index.ts': "export * from './a.ts';\n",
        'a.ts': "export function sift() { throw new Error('not implemented'); }\n",
      },
    ],
    [
      'a stub without a grammar',
      'path: A.kt',
      'failed export-stub!',
      { 'A.kt': 'fun sift(): Int = TODO()\n' },
    ],
    [
      'a stub that the plan asks for',
      'path: A.kt\nprovides: Stub for the tests',
      'verified',
      { 'A.kt': 'fun sift(): Int = TODO()\n' },
    ],
    ['a moved file', 'path: lib/stone.js\nexports: [grindWheat]', 'attested artifact-missing', STONE],
    ['a namesake that was there before', 'path: lib/stone.ts', 'failed artifact-missing!', ALONE, STONE],
    [
      'a migration with another number',
      'path: db/003_add_sacks.sql',
      'attested artifact-missing',
      { 'db/004_add_sacks.sql': 'create table sacks ();\n' },
    ],
    [
      'a deleted file',
      `${stone}\nprovides: DELETED (now in the mill)`,
      'verified',
      { 'src/stone.ts': null },
      STONE,
    ],
    [
      'a file that should be deleted',
      `${stone}\ndeleted: true`,
      'failed artifact-not-deleted!',
      ALONE,
      STONE,
    ],
    ['an ignored file', 'path: .env', 'attested artifact-missing', ALONE, { '.gitignore': '.env\n' }],
    ['source that the change ignores', stone, 'failed artifact-missing!', { '.gitignore': 'stone.ts\n' }],
    [
      'a plan that held before its work',
      `${stone}\nexports: [grindWheat]`,
      'verified work-absent!',
      {},
      STONE,
    ],
  ])('%s', async (_, item, expected, files, before) =>
    expect(await judge(planOf('artifacts', item), files, before)).toBe(expected),
  );
});

describe('YAML that is slightly off', () => {
  it.each([
    ['pattern: "grindWheat\\(\\d"', 'verified bad-yaml'],
    ['pattern: "\\bgrindWheat\\b"', 'verified'],
    ['pattern: "from [\'"]\\./stone"', 'verified bad-yaml'],
    ['via: `run` calls it: once', 'verified bad-yaml'],
    ['via: "run" calls it', 'verified bad-yaml'],
    ['pattern: ""', 'verified'],
  ])('%s', async (line, expected) =>
    expect(await judge(planOf('key_links', `${link('')}\n${line}`), { ...MILL, ...STONE })).toBe(expected),
  );
});

describe('a changed plan', () => {
  const before = { [PLAN]: planOf('key_links', link('crushGrain')) };
  it.each([
    [link('grindWheat'), 'verified corrected'],
    [link('import'), 'verified weakened!'],
    [link(''), 'verified weakened!'],
    [`${link('crushGrain')}\nvia: in a later plan`, 'attested weakened! link-not-found'],
  ])('%j', async (item, expected) =>
    expect(await judge(planOf('key_links', item), { ...MILL, ...STONE }, before)).toBe(expected),
  );
});

it('holds the work to the letter under check.exact_plans', async () => {
  const config = { '.github/signalbox.yml': 'check:\n  exact_plans: true\n' };
  expect(await judge(planOf('key_links', link('crushGrain')), { ...MILL, ...STONE }, config)).toBe(UNLINKED);
});
