import { describe, expect, it } from 'vitest';
import { importedFiles, isImportUsed } from '../../../src/lib/source/imports.ts';
import { readSource } from '../../support/source.ts';

function structureOf(path: string, text: string) {
  const { structure } = readSource(path, text);
  if (!structure) throw new Error(`${path} was not parsed.`);
  return structure;
}

it.each([
  ['a.go', '//go:build linux\npackage a\n//go:embed x\nvar X string // no', ['//go:build', '//go:embed x']],
  [
    'a.ts',
    '#!/usr/bin/env node\n/// <reference types="x" />\n"use client" // no',
    ['#!', '<reference', 'use client'],
  ],
  ['a.h', '#pragma once\n#include "a.h" // no\n#define A 1 // no', ['#pragma once', '#include "a.h"']],
  ['a.sql', '-- +goose Up\nselect 1 -- no', ['+goose Up']],
])('keeps the directives of %s', (path, text, kept) => {
  const { uncommented } = readSource(path, text);
  expect(kept.filter((directive) => uncommented.includes(directive))).toEqual(kept);
  expect(uncommented).not.toMatch(/\bno\b/);
});

describe('imports', () => {
  // `+` is used, `-` is not, and `?` takes the other file to tell.
  it.each([
    [
      'a.ts',
      'import a, { b as c } from "x"; import * as n from "y"; import { d } from "z"; c(); o.n; "d"; void d; // d',
      'x+ y- z-',
    ],
    [
      'a.ts',
      'import "x"; export * from "y"; import type { T } from "z"; let a: T; lazy(() => import("w"))',
      'x? y+ z+ w+',
    ],
    [
      'a.js',
      'const { a, b: c } = require("x"); const d = require("y"); const e = await import("z"); c({ e })',
      'x+ y- z+',
    ],
    [
      'a.tsx',
      'import React from "react"; import A from "x"; import B from "y"; export default () => <A>B</A>',
      'react+ x+ y-',
    ],
    [
      'a.vue',
      '<template><user-card/><!-- <B/> --></template><script setup>\nimport UserCard from "x"; import B from "y"</script>',
      'x+ y-',
    ],
    ['a.astro', '---\nimport A from "x"\nimport B from "y"\n---\n<A/>', 'x+ y-'],
    [
      'a.py',
      'import a.b, c as d\nfrom .e import f\nfrom g import T\nfrom h import *\ndef k(x: "T"): a.b.f(d=1)',
      'a.b+ c- .e- g+ h?',
    ],
    ['a.go', 'package a\nimport (\n"x/db"\nq "y"\n_ "z"\n)\nfunc F() { db.Open() }', 'x/db+ y- z?'],
    [
      'a.rs',
      'use crate::{a::run, b::idle, c::Trait}; mod m; pub use d::E; fn f() { run() }',
      'crate::a+ crate::b- crate::c? self::m? d+',
    ],
    ['a.rb', 'require "json"\nrequire_relative "b"', 'json? ./b?'],
    ['A.java', 'import a.B; import a.C; import b.*; class A { B b; }', 'a.B+ a.C- b?'],
    ['a.c', '#include <stdio.h>\n#include "b.h"', 'stdio.h? b.h?'],
    ['A.cs', 'using A.B; using C = A.D;', 'A.B? A.D-'],
    ['a.php', '<?php use A\\{B, C as D}; require __DIR__ . "/e.php"; new D();', 'A\\B- A\\C+ ./e.php?'],
    ['a.sh', 'source "$(dirname "$0")/lib/b.sh"', 'lib/b.sh?'],
  ])('%s: %s', (path, text, expected) => {
    const marks = structureOf(path, text).imports.map(
      ({ specifier, isUsed }) => specifier + (isUsed ? '+' : isUsed === false ? '-' : '?'),
    );
    expect(marks.join(' ')).toBe(expected);
  });

  it.each([
    ['a.c', '#include "b.h"\nint f() { return NAME(); }', 'b.h', 'int total(void);'],
    ['a.rb', 'require_relative "b"\nNAME', 'b.rb', 'def total; 1; end'],
    ['lib.rs', 'use crate::b::Sum; fn f() { x.NAME() }', 'b.rs', 'pub trait Sum { fn total(&self); }'],
    ['a.go', 'package a\nimport "m/b"\nvar x = other.NAME', 'b/b.go', 'package other\nfunc Total() {}'],
  ])('settles the use of an import of %s with its target', (path, text, targetPath, targetText) => {
    const answers = [path.endsWith('.go') ? 'Total' : 'total', 'other'].map((name) => {
      const source = readSource(path, text.replace('NAME', name));
      expect(importedFiles(source, new Set([path, targetPath]))).toEqual([targetPath]);
      return source.structure?.imports.map((each) =>
        isImportUsed(source, each, readSource(targetPath, targetText)),
      );
    });
    expect(answers).toEqual([[true], [false]]);
  });

  it('follows a Python name that is a module', () => {
    const source = readSource('p/a.py', 'from . import b, Thing');
    expect(importedFiles(source, new Set(['p/b.py', 'p/__init__.py']))).toEqual(['p/b.py', 'p/__init__.py']);
  });
});

// Each function is named for its body.
it.each([
  [
    'a.ts',
    'function empty() { /* soon */ } const unimplemented = (a) => { void a; throw new Error("Not implemented") }; function written() { throw new Error("Todo not found") } abstract class A { abstract abstract(): void; written() { if (a) throw new Error("not implemented") } }',
  ],
  [
    'a.js',
    'module.exports = { unimplemented() { throw new Error("TODO") }, written: () => 1 }; exports.empty = function () {}',
  ],
  [
    'a.py',
    'def empty():\n  "Doc."\n  pass\ndef unimplemented(): raise NotImplementedError\nclass P(Protocol):\n  def abstract(s): ...\nclass A:\n  @abstractmethod\n  def abstract(s): pass\n  def written(s): return 1',
  ],
  [
    'a.go',
    'package a\nfunc empty() {}\nfunc unimplemented() error { return errors.New("not implemented") }\nfunc (s S) unimplemented() { panic("TODO") }\ntype I interface { abstract() }\nfunc written() { f() }',
  ],
  [
    'a.rs',
    'fn unimplemented() { todo!() } fn empty() {} trait T { fn abstract(); } fn written() -> u8 { 1 }',
  ],
  ['a.rb', 'def empty; end\ndef unimplemented\n  raise NotImplementedError\nend\ndef written = 1'],
  [
    'A.java',
    'abstract class A { abstract void abstract_(); void empty() {} int unimplemented() { throw new UnsupportedOperationException(); } int written() { return 1; } }',
  ],
  [
    'a.cpp',
    'int abstract(); void empty(int a) { (void)a; } int *A::unimplemented() { throw std::logic_error("not implemented"); } int written() { return 1; }',
  ],
  [
    'A.cs',
    'class A { void empty() {} int unimplemented() => throw new NotImplementedException(); int written() => 1; }',
  ],
  [
    'a.php',
    '<?php function empty_() {} function unimplemented() { throw new E("not implemented"); } function written() { return 1; }',
  ],
])('tells the stubs of %s', (path, text) => {
  const functions = structureOf(path, text).declarations.filter(({ kind }) => kind === 'function');
  expect(functions.map(({ body }) => body)).toEqual(functions.map(({ name }) => name.replace('_', '')));
  expect(functions.filter(({ isStub }) => isStub).length).toBeGreaterThanOrEqual(2);
});

it('gives a declaration its owner, lines and signature, and an export its local name', () => {
  const { declarations, exports } = structureOf(
    'a.ts',
    'class A {\n  run(n = 1) {\n    throw Error("not implemented")\n  }\n}\nexport { A as B }',
  );
  expect(declarations).toMatchObject([
    { name: 'A', kind: 'class', isExported: true, isStub: true },
    { name: 'run', owner: 'A', firstLine: 2, lastLine: 4, signature: 'run(n = 1)' },
  ]);
  expect([...exports.locals]).toEqual([['B', 'A']]);
});

it.each([
  [
    'a.ts',
    'function same(a) { assert(a) } it("empty", () => {}); it("idle", () => { run() }); it("asserts", () => same(1))',
  ],
  ['a.py', 'def test_empty():\n  "assert"\ndef test_idle(): run()\ndef test_asserts(): assert run()'],
  [
    'a.go',
    'package a\nfunc TestEmpty(t *testing.T) {}\nfunc TestIdle(t *testing.T) { t.Log(1) }\nfunc TestAsserts(t *testing.T) { t.Fatal(1) }',
  ],
  [
    'a.rs',
    '#[test] fn empty() { todo!() } #[test] fn idle() { run(); } #[test] fn asserts() { assert!(run()); }',
  ],
  ['a.rb', 'it "empty" do\nend\nit("idle") { run }\nit("asserts") { expect(a).to eq 1 }'],
  [
    'A.java',
    'class A { @Test void empty() {} @Test void idle() { run(); } @Test void asserts() { assertTrue(a); } void helper() {} }',
  ],
  ['a.cpp', 'TEST(A, Empty) {}\nTEST_F(A, Idle) { run(); }\nTEST_CASE("asserts") { REQUIRE(a); }'],
  [
    'A.cs',
    'class A { [Fact] void Empty() {} [Test] void Idle() { Run(); } [Theory] void Asserts() { Assert.True(a); } }',
  ],
  [
    'a.php',
    '<?php class A { function testEmpty() {} /** @test */ function idle() { run(); } } it("asserts", function () { expect(1)->toBe(1); });',
  ],
])('tells the tests of %s that prove nothing', (path, text) => {
  const tests = structureOf(path, text).tests?.filter(({ isSuite }) => !isSuite);
  expect(tests).toMatchObject([
    { name: expect.stringMatching(/empty$/i), isEmpty: true, hasAssertion: false, isSkipped: false },
    { name: expect.stringMatching(/idle$/i), isEmpty: false, hasAssertion: false },
    { name: expect.stringMatching(/asserts$/i), isEmpty: false, hasAssertion: true },
  ]);
});

it('reads around a syntax error, and marks a language with no grammar', () => {
  const { hasSyntaxErrors, exports } = structureOf(
    'a.ts',
    'export const a = 1;\nlet = = ;\nexport function b() {}',
  );
  expect([hasSyntaxErrors, [...exports.names]]).toEqual([true, ['a', 'b']]);
  expect(readSource('a.kt', 'fun a() {} // b')).toMatchObject({
    structure: undefined,
    code: 'fun a() {}     ',
  });
});
