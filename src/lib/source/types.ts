import type { Language } from './languages.ts';

/** One file as plain data. Its three views have the same length and the same lines. */
export interface Source {
  path: string;
  language: Language;
  /** As written, with `\n` for line ends and no byte order mark. */
  text: string;
  /** Comments and docstrings are spaces. Compiler directives stay. */
  uncommented: string;
  /** So are the insides of strings, regular expressions and JSX text. */
  code: string;
  /** Undefined where the file was read by text only. */
  structure: Structure | undefined;
  /** Set where the language has a grammar, and the file was read by text only all the same. */
  unparsed?: Unparsed;
}

export type Unparsed = 'out-of-time' | 'too-complex' | 'grammar-missing';

export interface Structure {
  /** The rest is then what could be read around the errors. */
  hasSyntaxErrors: boolean;
  /** Those at the top and in types and modules, in the order of the file. Not those in functions. */
  declarations: Declaration[];
  exports: Exports;
  imports: Import[];
  /** Each identifier outside imports, comments, strings and its own declaration's name, with its sorted offsets. */
  uses: Map<string, number[]>;
  /** Statements that cannot run or have no effect. A name in one is no use. */
  deadCode: Range[];
  /** Tests and suites, in the order of the file. Undefined for a language whose tests are not listed. */
  tests: Test[] | undefined;
  /** The signatures, indented, with no bodies and no values. */
  outline: string[];
}

/** Offsets into any view, and lines from 1. */
export interface Range {
  start: number;
  end: number;
  firstLine: number;
  lastLine: number;
}

export type Kind = 'function' | 'class' | 'interface' | 'enum' | 'type' | 'module' | 'variable' | 'macro';

/** `abstract` is a member of an interface, an abstract method, an overload or a prototype. */
export type Body = 'written' | 'empty' | 'unimplemented' | 'abstract';

export interface Declaration extends Range {
  name: string;
  /** A method is a `function` with an owner, and a field is a `variable` with one. */
  kind: Kind;
  owner: string | undefined;
  signature: string;
  /** For a member: that it is not private. */
  isExported: boolean;
  /** A class is `unimplemented` when one of its methods is, and none is `written`. */
  body: Body;
  /** Its body is `empty` or `unimplemented`. */
  isStub: boolean;
}

export interface Exports {
  /** Where members count, one is listed as `name` and as `Type.name`. */
  names: Set<string>;
  /** The specifiers of modules that are passed on whole. Empty text stands for one that has none. */
  wildcards: string[];
  /** For a name that is passed on from another module: its specifier, and the name there. */
  origins: Map<string, { module: string; name: string }>;
  /** For a name that is declared here under another: that other. */
  locals: Map<string, string>;
}

export interface Binding {
  /** In the other module. `default`, or `*` for the module itself. */
  name: string;
  /** In this file. For a re-export, the name that it is passed on as. */
  local: string;
  isUsed: boolean;
}

export interface Import extends Range {
  /** As `resolveImport` takes it. */
  specifier: string;
  /**
   * `wildcard` brings in names that it does not list, as `#include`, `using` and Ruby's `require` do. `dynamic` is
   * a call of `import()` or `require()`, and `module` is Rust's `mod`.
   */
  kind: 'named' | 'wildcard' | 'side-effect' | 're-export' | 'dynamic' | 'module';
  bindings: Binding[];
  /**
   * Whether the file uses what it binds. A re-export counts. Undefined where this file alone cannot tell, as for a
   * wildcard, a side effect or a Rust trait: see `isImportUsed`.
   */
  isUsed: boolean | undefined;
}

/** Decorators and attributes are inside its range. */
export interface Test extends Range {
  name: string;
  isSuite: boolean;
  /** By itself, by a suite around it, or by a focus on another test. */
  isSkipped: boolean;
  isFocused: boolean;
  /** It has no statement, or only says that it is not implemented. */
  isEmpty: boolean;
  /** It only logs, or asserts things about its own constants, so no code can make it fail. */
  isVacuous: boolean;
  /** It has what looks like an assertion, or names a function of the file that has. */
  hasAssertion: boolean;
  parent: Test | undefined;
}
