import type { Language } from './languages.ts';
import type { Node } from './syntax.ts';
import type { Exports, Import, Kind, Structure } from './types.ts';

export interface ParsedFile {
  path: string;
  text: string;
  uncommented: string;
  code: string;
  /** What a single-file component has around its script. */
  markup: string;
  root: Node;
  grammar: Grammar;
  /** Throws once the time is up. */
  checkTime(): void;
}

export interface Declared {
  /** Its signature starts where this node does. */
  node: Node;
  /** With no name, it is only a line of the outline. */
  name: Node | undefined;
  /** Its name where no node has it. */
  anonymous?: string;
  kind: Kind;
  isExported: boolean;
  /** A function's statements, or a type's members. */
  body?: Node;
  /** Where the signature ends, if not at the body. */
  headerEnd?: number;
  end?: number;
  /** In place of the one that is made from the node. */
  signature?: string;
  suffix?: string;
  /** Lines of the outline before the signature. */
  above?: string[];
  /** Where that is not the declaration around it. */
  owner?: string;
  /** The owner of its members, where that is not its name. */
  ownsAs?: string;
  isAbstract?: boolean;
  /** Left out of the outline. */
  isHidden?: boolean;
}

export interface Imported extends Pick<Import, 'specifier' | 'kind'> {
  bindings?: [name: string, local: string][];
  /** It may be in use though its name stands nowhere else. */
  mayBeUsedUnnamed?: boolean;
}

export interface TestBlock {
  name: string;
  node: Node;
  body: Node | undefined;
  start?: number;
  end?: number;
  isSuite?: boolean;
  isSkipped?: boolean;
  isFocused?: boolean;
  /** An attribute outside its body does the asserting. */
  expectsFailure?: boolean;
}

/** By the type of node that each reads. */
type Readers<Result> = Record<string, (node: Node, file: ParsedFile) => Result>;

export type Declarer = Readers<Declared | Declared[] | undefined>[string];

/** What one tree-sitter grammar's nodes mean. */
export interface Grammar {
  /** As in `tree-sitter-NAME.wasm`. */
  name: string;
  languages: Language[];
  declares: Record<string, Declarer>;
  /** The nodes that declarations are looked for in. */
  wrappers: RegExp;
  /** Its outline has no braces. */
  isIndented?: boolean;
  /** A member that is not private counts as an export of the file. */
  exportsMembers?: boolean;
  /** For exports that no declaration or re-export shows. */
  addExports?(exports: Exports, file: ParsedFile, known: Pick<Structure, 'declarations' | 'imports'>): void;
  imports: Readers<Imported[]>;
  /** Whether an identifier outside an import's node is where that import binds it. */
  isBinding?(identifier: Node): boolean;
  /** The names that a node uses without an identifier. */
  implies?: Record<string, (node: Node) => string[]>;
  tests?: Readers<TestBlock | undefined>;
  /** The start of a statement that gives up the test or suite that it stands in. */
  skip?: RegExp;
  /** What keeps all of a file's tests from running. */
  skipsFile?: RegExp;
}

/** A declaration with the usual `name` and `body` fields. */
export function named(
  kind: Kind,
  isExported: (node: Node) => boolean,
  more?: (node: Node, file: ParsedFile) => Partial<Declared>,
): (node: Node, file: ParsedFile) => Declared {
  return (node, file) => {
    const body = node.field('body');
    const headerEnd = (
      body ?? (kind === 'variable' ? (node.field('value') ?? node.field('arguments')) : undefined)
    )?.start;
    const isAbstract = kind === 'function' && !body;
    return {
      node,
      name: node.field('name'),
      kind,
      body,
      headerEnd,
      isAbstract,
      isExported: isExported(node),
      ...more?.(node, file),
    };
  };
}

/** A line of the outline that declares no name. */
export function shown(node: Node): Declared {
  return { node, name: undefined, kind: 'module', isExported: false };
}

export function lastName(qualified: string): string {
  return qualified.split(/::|[./\\]/).at(-1) ?? '';
}

/** The variables of one statement, as in `int a, b;`. An outline shows the statement once. */
export function variables(
  node: Node,
  names: (Node | undefined)[],
  isExported: boolean,
): ReturnType<Declarer> {
  return names.map((name, index) => ({
    node,
    name,
    kind: 'variable',
    isExported,
    headerEnd: name?.end,
    isHidden: index > 0,
  }));
}
