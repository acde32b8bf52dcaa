import fc from 'fast-check';
import { expect, it } from 'vitest';
import { outlineOf as outlineOfSource } from '../../../src/lib/source/outline.ts';
import { resolveImport } from '../../../src/lib/source/resolve.ts';
import { readSource } from '../../support/source.ts';

const outlineOf = (path: string, text: string) => outlineOfSource(readSource(path, text));

/** Every value that must stay out is `hunter2` or `987654`. */
const SAMPLES: Record<string, string> = {
  'a.tsx': `import React, {
  useState } from 'react'
import './a.css';
// import 'commented';
export * from './b';
export const KEY = 'hunter2', PIN = 987654
export declare const TOKEN: { key: "hunter2" };
const hidden = 1
export type Mode =
  | 'fast'
  | 'slow'
export interface Props<T = string> extends Base { mode: Mode; on(e: T): void }
export enum Level { Low = 'hunter2', High = 987654 }
export const View = async <T,>({ mode = 'hunter2' }: Props<T>): Promise<{ a: 1 }> => {
  return <p>It's {mode} }</p>
}
export const Memo = memo(() => <b/>)
export function load(
  url: string,
  password = 'hunter2',
): { ok: boolean } { return { ok: true } }
@Injectable({ key: 'hunter2' })
export default class Store extends Mixin({ key: 'hunter2' }) {
  private key = 'hunter2'
  static size: number = 987654
  @Get('hunter2') async get<K extends { id: 1 }>(key: K): Promise<void> {}
  onClick = (event: Event) => { run() }
}`,
  'a.cjs': `const fs = require('fs');function a(b){return 1}function c(){}
A.prototype.run = function (x) {};
module.exports = { a, key: 'hunter2', go() {} };`,
  'a.py': `"""def no(): pass"""
import os, a.b as c
from . import (sibling,
  Thing)
KEY: str = "hunter2"
@route("hunter2")
async def get(
    mode: Literal["a", "b"], key="hunter2", n=987654, on=True,
) -> dict[str, int]:
    def inner(): pass
class A(B):
    size: int = 987654
    def run(self): return 1`,
  'a.go': `package shop
import (
  "fmt"
  db "example.com/shop/internal/db"
)
const (
  Key = "hunter2"
  Pin int = 987654
)
type Cart[T any] struct {
  Items []T \`default:"hunter2"\`
}
type Store interface { Get(id string) (interface{}, error) }
func (c *Cart[T]) Watch(
  in <-chan int,
) interface{} { return nil }`,
  'a.rs': `use crate::{db::{self, Pool}, util::run};
mod api;
pub const KEY: &str = "hunter2";
#[derive(Debug)]
pub struct Cart<'a> { pub items: Map<&'a str, u8>, n: u8 }
pub enum Kind { A = 987654, B(u8) }
impl<T> Cart<T> where T: Clone, {
    pub async fn add(&self, all: impl Iterator<Item = u8>) -> Option<u8> { None }
}
#[cfg(test)]
mod tests { fn t() {} }`,
  'A.java': `package shop;
import java.util.List;
@Entity("hunter2")
public class A<T> extends B {
  private static final String KEY = "hunter2";
  static { init("hunter2"); }
  A(int n) { }
  @Override
  public List<T> all(int n)
      throws IOException { return null; }
  enum Kind { X("hunter2"), Y }
}`,
  'A.kt': `import shop.db.*
data class A(val key: String = "hunter2")
object B : Base("hunter2", 987654) {
  const val PIN = 987654
  fun run(n: Int): String? = "hunter2"
}`,
  'A.cs': `using System;
namespace Shop;
[Key("hunter2")]
public class A
{
  public string Key { get; set; } = "hunter2";
  public int Pin => 987654;
  public async Task Run(int n = 987654)
  {
  }
}`,
  'a.rb': `require_relative 'b'
module Shop
  class A < B
    KEY = 'hunter2'
    attr_reader :a, :b
    def run(a, pin = 987654, key: 'hunter2')
      X = 1
    end
    def self.go; end
  end
end`,
  'a.md': '---\n# no\n---\n# The `top`\n```\n# code\n```\nUnder\n-----\n',
};

it('outlines each language, with no bodies and no values', () => {
  const outlines = Object.entries(SAMPLES).map(
    ([path, text]) => `== ${path}\n${outlineOf(path, text)?.lines.join('\n')}`,
  );
  expect(outlines.join('\n')).not.toMatch(/hunter2|987654/);
  expect(outlines.join('\n')).toMatchInlineSnapshot(`
    "== a.tsx
    imports react, ./a.css, ./b
    export * from './b'
    export const KEY
    export declare const TOKEN: { key: "…" }
    export type Mode = 'fast' | 'slow'
    export interface Props<T = string> extends Base {
      mode: Mode
      on(e: T): void
    }
    export enum Level { Low, High }
    export const View = async <T,>({ mode = … }: Props<T>): Promise<{ a: 1 }> => …
    export const Memo = memo(…)
    export function load(url: string, password = …): { ok: boolean }
    export default class Store extends Mixin(…) {
      static size: number
      async get<K extends { id: 1 }>(key: K): Promise<void>
      onClick = (event: Event) => …
    }
    == a.cjs
    imports fs
    function a(b)
    function c()
    A.prototype.run = function (x)
    module.exports = { a, key, go }
    == a.py
    imports os, a.b, .
    KEY: str = …
    @route(…)
    async def get(mode: Literal["a", "b"], key=…, n=…, on=True) -> dict[str, int]
    class A(B)
      size: int = …
      def run(self)
    == a.go
    imports fmt, example.com/shop/internal/db
    package shop
    const Key
    const Pin int
    type Cart[T any] struct {
      Items []T
    }
    type Store interface {
      Get(id string) (interface{}, error)
    }
    func (c *Cart[T]) Watch(in <-chan int) interface{}
    == a.rs
    imports crate::db, crate::util, self::api
    mod api
    pub const KEY: &str
    pub struct Cart<'a> {
      pub items: Map<&'a str, u8>
      n: u8
    }
    pub enum Kind { A, B(u8) }
    impl<T> Cart<T> where T: Clone {
      pub async fn add(&self, all: impl Iterator<Item = u8>) -> Option<u8>
    }
    == A.java
    imports java.util.List
    package shop
    public class A<T> extends B {
      private static final String KEY
      A(int n)
      public List<T> all(int n) throws IOException
      enum Kind { X, Y }
    }
    == A.kt
    imports shop.db
    data class A(val key: String = "…")
    object B : Base("…", …)
      const val PIN
      fun run(n: Int): String?
    == A.cs
    imports System
    namespace Shop
    public class A {
      public string Key
      public int Pin
      public async Task Run(int n = …)
    }
    == a.rb
    imports ./b
    module Shop
      class A < B
        KEY
        attr_reader :a, :b
        def run(a, pin = …, key: …)
        def self.go
    == a.md
    # The \`top\`
    ## Under"
  `);
});

it('reads CRLF and a byte-order mark alike, and has no outline for data', () => {
  for (const [path, text] of Object.entries(SAMPLES)) {
    const outline = outlineOf(path, text);
    expect(outline?.lines.length, path).toBeGreaterThan(0);
    expect(outlineOf(path, `\uFEFF${text.replaceAll('\n', '\r\n')}`)).toEqual(outline);
  }
  expect(['a.json', '.env', 'a.yml'].map((path) => outlineOf(path, 'key'))).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
});

it('gives short single lines for any cut and splice of a file', () => {
  const texts = fc.constantFrom(...Object.values(SAMPLES));
  const piece = fc
    .tuple(texts, fc.nat(600), fc.nat(200))
    .map(([text, at, length]) => text.slice(at, at + length));
  fc.assert(
    fc.property(fc.constantFrom(...Object.keys(SAMPLES)), fc.array(piece), (path, pieces) => {
      const outline = outlineOf(path, pieces.join(''));
      expect(outline?.lines.filter((line) => !/^.{1,1000}$/.test(line))).toEqual([]);
    }),
    { seed: 1, numRuns: 500 },
  );
});

const PATHS = new Set(
  `web/src/a/x.ts web/src/b/index.tsx py/pkg/__init__.py py/pkg/json.py py/pkg/m.py internal/db/a.go internal/db/b.go
  internal/db/a_test.go http/a.go c/src/lib.rs c/src/db/mod.rs c/src/db/pool.rs j/com/shop/Cart.java lib/b.rb include/a.h
  crates/shop-core/src/lib.rs crates/shop-core/src/tax.rs cs/Shop.Core/Cart.cs app/Models/User.php`.split(
    /\s+/,
  ),
);

it.each([
  ['web/src/a/y.ts', './x.js', ['web/src/a/x.ts']],
  ['web/src/a/y.ts', '@/b', ['web/src/b/index.tsx']],
  ['web/src/a/y.ts', 'react', []],
  ['py/pkg/m.py', '.json', ['py/pkg/json.py']],
  ['py/pkg/m.py', 'pkg.json', ['py/pkg/json.py']],
  ['py/pkg/m.py', 'json', []],
  ['main.go', 'github.com/acme/shop/internal/db', ['internal/db/a.go', 'internal/db/b.go']],
  ['main.go', 'net/http', []],
  ['c/src/api.rs', 'crate::db::pool::open', ['c/src/db/pool.rs']],
  ['c/src/db/pool.rs', 'super', ['c/src/db/mod.rs']],
  ['c/src/lib.rs', 'self::db', ['c/src/db/mod.rs']],
  ['c/src/lib.rs', 'std::io', []],
  ['j/A.java', 'com.shop.Cart', ['j/com/shop/Cart.java']],
  ['c/src/lib.rs', 'shop_core::tax::rate', ['crates/shop-core/src/tax.rs']],
  ['c/tests/all.rs', 'any_name::db', ['c/src/db/mod.rs']],
  ['j/A.kt', 'com.shop', ['j/com/shop/Cart.java']],
  ['cs/A.cs', 'Shop.Core', ['cs/Shop.Core/Cart.cs']],
  ['a.php', 'App\\Models\\User', ['app/Models/User.php']],
  ['lib/a.rb', './b', ['lib/b.rb']],
  ['src/a.c', 'a.h', ['include/a.h']],
])('resolves an import in %s of %s', (from, specifier, files) => {
  expect(resolveImport(from, specifier, PATHS)).toEqual(files);
});
