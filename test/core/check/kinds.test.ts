import { structuredPatch } from 'diff';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readHunks } from '../../../src/core/check/changes/diff.ts';
import { isReformatted } from '../../../src/core/check/facts/reformatting.ts';
import { isDependencyUpdate, isRelease } from '../../../src/core/check/facts/release.ts';
import { isRewording, mayBeRewording } from '../../../src/core/check/facts/rewording.ts';
import { ruleInTitle } from '../../../src/core/check/wording.ts';
import { readSource } from '../../support/source.ts';

function change(path: string, before: string, after: string) {
  const { hunks } = structuredPatch('', '', `${before}\n`, `${after}\n`);
  const patch = hunks.flatMap(({ newStart, lines }) => [`@@ +${newStart}`, ...lines]).join('\n');
  return { path, isRemoved: false, ...readHunks(patch) };
}

/** `[[old|new]]` marks what changes. */
const versions = (text: string) =>
  ['$1', '$2'].map((side) => text.replace(/\[\[([^|[]*)\|(.*?)\]\]/gs, side));

function released(files: Record<string, string>) {
  const edits = Object.entries(files).map(([path, text]) => [path, ...versions(text)]);
  return isRelease(
    edits.map(([path, before, after]) => change(path, before, after)),
    (path) => path.endsWith('.md'),
    new Map(edits.map(([path, , text]) => [path, { kind: 'text', text }])),
  );
}

const V = '[[1.2.0|1.3.0]]';
const PACKAGE = { 'package.json': `{\n  "name": "shop",\n  "version": "${V}"\n}` };
const LOG = { 'CHANGELOG.md': '[[|## 1.3.0\n]]## 1.2.0' };

it.each([
  [{ 'pyproject.toml': '[project]\nversion = "[[1.2.0|1.3.0rc1]]"' }],
  [{ 'lib/shop/version.rb': `  VERSION = "${V}".freeze` }],
  [{ 'shop/__init__.py': `__version__ = "${V}"` }],
  [{ 'build.gradle': 'version = "[[1.2.0|1.3.0-SNAPSHOT]]"' }],
  [{ 'pom.xml': `<parent>\n</parent>\n<version>${V}</version>\n<dependencies>` }],
  [{ VERSION: V }],
  [{ 'shop.gemspec': `  s.version  = '${V}'` }],
  [{ 'CITATION.cff': `version: ${V}\ndate-released: [[2026-01-02|2026-03-04]]` }],
  [{ 'driver.go': `var DriverVersion = "${V}"`, ...LOG }],
  [{ ...PACKAGE, 'web/package.json': '{\n  "dependencies": {\n    "shop": "^[[1.0.0|1.3.0]]"\n  }\n}' }],
])('takes %j for a release', (files) => expect(released(files)).toBe(true));

it.each([
  [{ 'Cargo.toml': `[dependencies.serde]\nversion = "${V}"` }],
  [{ 'pom.xml': `<dependencies>\n<version>${V}</version>` }],
  [{ 'pom.xml': `<parent>\n<version>${V}</version>` }],
  [{ 'package.json': `{\n  "engine": {\n    "version": "${V}"\n  }\n}` }],
  [{ 'Cargo.lock': `version = "${V}"` }],
  [{ ...PACKAGE, 'bin/history': '[[ls|rm]] .' }],
  [{ 'install.sh': `VERSION=${V}` }],
  [{ 'version.py': `MIN_TLS_VERSION = "${V}"` }],
  [{ 'tls.go': `var MinVersion = "${V}"`, 'CHANGELOG.md': '[[|## 1.3.0\n## 1.2.0\n]]## 0.9.0' }],
  [{ ...PACKAGE, 'web/package.json': '"left": "^[[0.1.0|1.3.0]]"' }],
  [{ ...PACKAGE, 'src/pay.ts': 'const fee = [[1.5|2.5]];' }],
  [{ ...PACKAGE, 'src/pay.ts': '[[check();\n|]]pay();[[|\ncheck();]]' }],
])('does not take %j for a release', (files) => expect(released(files)).toBe(false));

it.each([
  ['package.json', `"left": "^${V}"`, true],
  ['.github/workflows/ci.yml', `uses: a/b@v${V}`, true],
  ['package.json', '"test": "[[vitest|true]]"', false],
  ['src/pay.ts', `const fee = "${V}";`, false],
])('in %s, %s is a dependency update: %s', (path, text, expected) => {
  const [before, after] = versions(text);
  expect(isDependencyUpdate(change(path, before, after))).toBe(expected);
});

function reworded(path: string, text: string) {
  const [before, after] = versions(text);
  return (
    mayBeRewording(change(path, before, after)) &&
    isRewording(readSource(path, before), readSource(path, after))
  );
}

it.each([
  ['a.py', 'def f():\n    """[[Retruns one|Gives 1]]."""\n    return 1'],
  ['a.go', 'package a\nvar e = errors.New("the file [[dose|does]] not exist")'],
  ['a.rs', '/// [[Teh|The]] sum.\nfn f() {}'],
  ['a.ts', 'const a = 1; // [[one|The first]]'],
  ['bin/setup', '#!/usr/bin/env ruby\n# How to [[setup|set up]].\nputs 1'],
  ['a.yml', '# [[Teh|The]] port\nport: 1'],
])('in %s, %j is a rewording', (path, text) => expect(reworded(path, text)).toBe(true));

it.each([
  ['a.ts', 'get("/api/[[user|users]]");'],
  ['a.ts', 'get("[[admin|admins]]");'],
  ['a.ts', 'log("you are [[able|unable]] to pay");'],
  ['a.ts', 'log("you may [[not|now]] pay here");'],
  ['a.ts', 'db("select the [[name|names]] from users");'],
  ['a.ts', 'sh("rm -rf the [[build|built]] folder");'],
  ['a.ts', 'if (a === "it has [[faild|failed]] again") b();'],
  // biome-ignore lint/suspicious/noTemplateCurlyInString: it is source text.
  ['a.ts', 'log(`we have ${ [[count|counts]] } of them`);'],
  ['a.ts', '[[|/*\n]]check();[[|\n*/]]'],
  ['a.ts', 'const a = `\n// [[one|two words]]\n`;'],
  ['a.py', 'if a:\n    b()\n[[|    ]]c()'],
  ['a.py', 'import a[[|  # noqa]]'],
  ['A.java', 'class A {\n// One.[[| \\u000a int b;]]\n}'],
  ['a.go', '//go:build [[linux|ignore]]\npackage a'],
  ['a.sh', '#!/bin/[[bash|dash]]\nls'],
  ['a.yml', 'run: echo the [[tests|test]] now'],
])('in %s, %j is no rewording', (path, text) => expect(reworded(path, text)).toBe(false));

function reformatted(path: string, text: string) {
  const [before, after] = versions(text);
  return isReformatted(readSource(path, before), readSource(path, after));
}

it.each([
  ['a.py', '[[f( \'a b\',c )|f(\n    "a b",\n    c,\n)]]', true],
  ['a.ts', '[[if(a){b(\'c\');}|if (a) {\n  b("c");\n}]]', true],
  ['a.yml', 'a: 1[[  |]]', true],
  ['a.yml', 'a:\n[[  |]]b: 1', false],
  ['a.ts', 'rm("[[/tmp|/ tmp]]");', false],
  ['a.ts', 'join("[[| ]]");', false],
  ['a.ts', '[[a(); b();|b(); a();]]', false],
  ['a.ts', 'function f() { return[[ |\n]]check(); }', false],
  ['a.py', 'a = (1[[,|]])', false],
  ['a.py', 'a = [[b + c|(\n    b\n    + c\n)]]\nd()', true],
  ['a.py', 'a = [[b + c|(b + c)]] * d', false],
  ['a.py', 'assert [[a, b|(a, b)]]', false],
  ['a.py', 'f(1[[,|]])', true],
  ['a.py', 'a = """\n[[one|two]]\n"""', false],
  ['a.sh', 'rm -rf [[/tmp|/ tmp]]', false],
  ['a.sh', 'echo [[\'$a\'|"$a"]]', false],
  ['a.rb', 'puts [[\'#{a}\'|"#{a}"]]', false],
  ['A.java', 'class A { String s = [[\'a\'|"a"]] + 1; }', false],
  ['a.c', '#define A[[ |\n]]b', false],
])('in %s, %j is formatting: %s', (path, text, expected) => expect(reformatted(path, text)).toBe(expected));

it('takes no change of a name or a number for formatting, a rewording or a release', () => {
  const token = fc.stringMatching(/^(?:[a-z]{1,8}_|[1-9]\d{0,3})$/);
  fc.assert(
    fc.property(token, token, fc.constantFrom('a.ts', 'a.py', 'a.rb'), (one, other, path) => {
      fc.pre(one !== other);
      const text = `pay("to the shop", [[${one}|${other}]])`;
      expect([reformatted(path, text), reworded(path, text), released({ ...PACKAGE, [path]: text })]).toEqual(
        [false, false, false],
      );
    }),
    { seed: 14, numRuns: 100 },
  );
});

it.each([
  ['1 thing to fix: evidence', 'unmet'],
  ['Finish #1 first. 2 things to fix: dependencies, evidence', 'unmet'],
  ['Passed, with evidence waived', 'unmet'],
  ['Cite a test for "the evidence holds". 1 thing to fix: must-haves', undefined],
  ['Passed, with 1 warning', 'met'],
])('reads the evidence rule in the title %j as %s', (title, expected) =>
  expect(ruleInTitle(title, 'evidence')).toBe(expected),
);
