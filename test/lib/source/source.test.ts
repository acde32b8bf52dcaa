import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { countLines } from '../../../src/lib/source/substance.ts';
import { readSource } from '../../support/source.ts';

const readExports = (source) => source.structure?.exports;
const readTests = (source) => source.structure?.tests;

describe('views', () => {
  // In each case `yes` is code and `no` is not.
  it.each([
    ['a.ts', `const a = \`no \${yes + \`no\`} no\`; // no`],
    ['a.ts', 'const a = /[/"]no\\//; yes / 2; /* no */'],
    ['a.ts', 'if (a) /no`/.test(b); a! / yes / 2'],
    ['a.ts', 'const a = <T>b; yes("no")'],
    ['a.tsx', 'const a = <p title="no">it\'s no // {yes}<br/></p>;'],
    ['a.tsx', 'const f = <T,>(a: T) => a; type G = <T>(a: T) => T; yes'],
    ['a.py', '"""no\n"""\nyes = "no # no"  # no'],
    ['a.go', "a := `no\\`; yes('\"') // no"],
    ['a.rs', '/* /* no */ no */ fn f<\'a>(yes: &\'a str) { r#"no " no"#; }'],
    ['a.rb', '=begin\nno\n=end\na = <<~SQL\n  no\nSQL\nyes # no'],
    ['run', '#!/bin/sh\necho $# yes # no'],
    ['a.sql', "select 'no', yes -- no"],
    ['a.yml', "a: it's yes # no"],
    ['a.css', 'a { b: url(//yes) } /* no */'],
    ['a.vue', '<!-- no --><script>yes // no\n</script>'],
  ])('%s: %s', (path, text) => {
    const { code } = readSource(path, text);
    expect([/\byes\b/.test(code), /\bno\b/.test(code)]).toEqual([true, false]);
  });

  const pieces = [
    ...'\'"`/\\*#{}()[]<>$,;=@ \n\n',
    '${',
    '"""',
    '/*',
    '*/',
    '<a>',
    '</a>',
    '<!--',
    'r#"',
    '<<~A',
    '<script>',
    'export ',
    'pub ',
    'func ',
    'it(',
    'def test_a',
    '#[test]',
    'a',
    '😀',
  ];
  const texts = fc
    .array(fc.constantFrom(...pieces), { maxLength: 40, size: 'max' })
    .map((parts) => parts.join(''));
  const paths = fc.constantFrom(
    ...'ts tsx py go rs rb c sh sql yml html md'.split(' ').map((extension) => `a.${extension}`),
  );

  it('keeps length and lines, and reads CRLF like LF', () => {
    const shape = (view: string): number[] => view.split('\n').map((line) => line.length);
    fc.assert(
      fc.property(paths, texts, (path, text) => {
        const source = readSource(path, text);
        expect([shape(source.code), shape(source.uncommented)]).toEqual([shape(text), shape(text)]);
        const windows = readSource(path, `\uFEFF${text.replaceAll('\n', '\r\n')}`);
        expect([windows, readExports(windows), readTests(windows)]).toEqual([
          source,
          readExports(source),
          readTests(source),
        ]);
      }),
      { seed: 3, numRuns: 3000 },
    );
  });
});

describe('exports', () => {
  it.each([
    ['a.ts', 'const a = 1, z = 2; export { a as b, ghost }; export * as c from "x"', 'b c'],
    ['a.ts', 'export const a: Map<K, V> = f(x, y), b = 2\nconst z = 1, y = 2', 'a b'],
    ['a.ts', 'export const { a, k: b, c = z, ...d } = o, [e, [f]] = p;', 'a b c d e f'],
    [
      'a.ts',
      'export type A = 1; export interface B {} export const enum C {} export type { D } from "x"',
      'A B C D',
    ],
    ['a.ts', 'export default async function* a() {}', 'a default'],
    ['a.ts', '// export const a = 1\nconst s = "export const b = 1"; namespace N { export const c = 1 }', ''],
    [
      'a.js',
      'module.exports = { a, b: z, async c() {} }; exports.d = 1; other.exports.z = 1',
      'a b c d default',
    ],
    [
      'a.py',
      'import os\nfrom x import y\nA, B = 1, 2\nC: int = 3\n_d = 4\nf(z=1)\ndef e(\n  z=1\n):\n  z = 1',
      'A B C e',
    ],
    [
      'a.py',
      '__all__ = [\n "a", # "b"\n "y", "ghost"]\nfrom x import y\ndef a(): pass\ndef b(): pass',
      'a y',
    ],
    ['p/__init__.py', 'from .x import (a,\n z as b)', 'a b'],
    [
      'a.go',
      'package a\nconst (\n A = iota\n B\n z\n)\nfunc (s *S) C() { var Z int }\nfunc y() {}\nvar D, E = Z, Y',
      'A B C D E S.C',
    ],
    [
      'a.rs',
      'pub const fn a() {} pub(crate) fn z() {} mod m { pub fn y() {} } pub use x::{b, w as c}; impl<T> S<T> { pub fn d() {} }',
      'S.d a b c d',
    ],
  ])('%s: %s', (path, text, names) => {
    expect([...(readExports(readSource(path, text))?.names ?? [])].sort().join(' ')).toBe(names);
  });
});

describe('tests', () => {
  it.each([
    [
      'a.ts',
      'describe.skip("s", () => { it("no", f) }); it.each([1])("yes", f); xit("no", f); it.todo("no"); it("no")',
    ],
    [
      'a.ts',
      'test("no", { skip: true }, f); test("no", (t) => { t.skip() }); test("yes", (t) => { if (a) t.skip() })',
    ],
    ['a.ts', 'it.only("yes", f); it("no", f); it.skipIf(true)("no", f)'],
    [
      'a.py',
      '@unittest.skip("x")\nclass A:\n  def test_no(s): pass\n@pytest.mark.skipif(WIN, reason="x")\ndef test_yes(): pass\ndef test_no():\n  pytest.skip()',
    ],
    [
      'a.go',
      'func TestNo(t *testing.T) {\n t.Skip("x")\n}\nfunc TestYes(t *testing.T) {\n if testing.Short() { t.Skip() }\n}',
    ],
    [
      'a.rs',
      '#[cfg(test)]\nmod tests {\n #[test]\n #[ignore]\n fn no() {}\n #[tokio::test]\n async fn yes() {}\n fn helper() {}\n}',
    ],
    [
      'a.rb',
      'describe A do\n  xcontext "s" do\n    it "no" do\n    end\n  end\n  it "no" do\n    skip "x"\n  end\n  it "yes" do\n  end\n  it "no"\nend',
    ],
  ])('%s: %s', (path, text) => {
    const tests = readTests(readSource(path, text))?.filter((test) => !test.isSuite) ?? [];
    expect(tests.filter((test) => !test.isSkipped).map(({ name }) => name)).toEqual([
      expect.stringMatching(/yes$/i),
    ]);
    expect(tests.length).toBe((text.match(/no\b|yes\b/gi) ?? []).length);
  });
});

it.each([
  ['// why\na();\n\nb();\n', 4],
  [`a();\nb();\n${'\n'.repeat(40)}`, 2],
  [`${Array.from({ length: 40 }, (_, index) => `// ${index}\n`).join('')}a();\nb();\n`, 4],
])('counts lines without padding: case %#', (text, lines) => {
  expect(countLines(readSource('a.ts', text))).toBe(lines);
});
