import type { Parser, TreeCursor } from 'web-tree-sitter';
import type { Unparsed } from './types.ts';

/** Walks of the copied tree recurse, so this keeps them within the stack. */
const MAX_DEPTH = 1000;
const CHUNK = 4096;

export class ParseStopped extends Error {
  readonly reason: Unparsed;

  constructor(reason: Unparsed) {
    super(reason);
    this.reason = reason;
  }
}

/** A named node of a syntax tree, copied out of WebAssembly's memory. */
export class Node {
  readonly type: string;
  /** The field that it fills in its parent. */
  readonly role: string | null;
  readonly start: number;
  readonly end: number;
  readonly parent: Node | undefined;
  readonly children: Node[] = [];
  readonly #index: number;
  readonly #file: string;

  constructor(cursor: TreeCursor, parent: Node | undefined, file: string) {
    this.type = cursor.nodeType;
    this.role = cursor.currentFieldName;
    this.start = cursor.startIndex;
    this.end = cursor.endIndex;
    this.parent = parent;
    this.#index = parent ? parent.children.push(this) - 1 : 0;
    this.#file = file;
  }

  get text(): string {
    return this.#file.slice(this.start, this.end);
  }

  /** Enough of its text to tell its form. Being short, it is safe for any pattern. */
  get head(): string {
    return this.#file.slice(this.start, Math.min(this.end, this.start + 300));
  }

  /** What a string literal holds, as written. */
  get unquoted(): string {
    return this.head.replace(/^\w{0,2}["'`]+|["'`]+$/g, '');
  }

  get isComment(): boolean {
    return this.type.endsWith('comment');
  }

  /** Its children, less comments. */
  get parts(): Node[] {
    return this.children.filter((child) => !child.isComment);
  }

  get previous(): Node | undefined {
    return this.parent?.children[this.#index - 1];
  }

  get next(): Node | undefined {
    return this.parent?.children[this.#index + 1];
  }

  field(role: string): Node | undefined {
    return this.children.find((child) => child.role === role);
  }

  fields(role: string): Node[] {
    return this.children.filter((child) => child.role === role);
  }

  child(type: string): Node | undefined {
    return this.children.find((child) => child.type === type);
  }

  /** The outermost nodes of these types, from itself down. */
  find(types: RegExp): Node[] {
    return types.test(this.type) ? [this] : this.children.flatMap((child) => child.find(types));
  }

  /** The nearest node of these types around it. */
  closest(types: RegExp): Node | undefined {
    let outer = this.parent;
    while (outer && !types.test(outer.type)) outer = outer.parent;
    return outer;
  }

  /** Each node from itself down, in the order of the file. Returning false leaves out the node's children. */
  walk(visit: (node: Node) => boolean): void {
    if (visit(this)) for (const child of this.children) child.walk(visit);
  }
}

function copy(cursor: TreeCursor, text: string, isLate: () => boolean): Node {
  const root = new Node(cursor, undefined, text);
  const open = [root];
  for (let steps = 1; ; steps++) {
    if (!cursor.gotoFirstChild()) {
      for (open.pop(); !cursor.gotoNextSibling(); open.pop()) if (!cursor.gotoParent()) return root;
    }
    if (open.length > MAX_DEPTH) throw new ParseStopped('too-complex');
    if (steps % 64 === 0 && isLate()) throw new ParseStopped('out-of-time');
    const parent = open.at(-1) ?? root;
    open.push(cursor.nodeIsNamed ? new Node(cursor, parent, text) : parent);
  }
}

/** Throws `ParseStopped`, and leaves the parser ready for the next file. */
export function parseTree(
  parser: Parser,
  text: string,
  isLate: () => boolean,
): { root: Node; hasErrors: boolean } {
  // A lexer reports no progress while it looks ahead, so the input ends too when the time does.
  const read = (offset: number): string => (isLate() ? '' : text.slice(offset, offset + CHUNK));
  const tree = parser.parse(read, null, { progressCallback: isLate });
  const cursor = tree?.walk();
  try {
    if (!tree || !cursor || isLate()) throw new ParseStopped('out-of-time');
    return { root: copy(cursor, text, isLate), hasErrors: tree.rootNode.hasError };
  } finally {
    cursor?.delete();
    tree?.delete();
    parser.reset();
  }
}
