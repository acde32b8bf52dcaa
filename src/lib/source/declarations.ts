import { judgeBody } from './bodies.ts';
import type { Declared, ParsedFile } from './grammar.ts';
import { listed, signatureOf } from './signature.ts';
import type { Node } from './syntax.ts';
import type { Body, Declaration, Range } from './types.ts';

/** Declarations nest no deeper in practice. */
const MAX_OUTLINE_DEPTH = 4;
const HAS_MEMBERS = /^(?:class|interface|enum|module)$/;

export interface Declarations {
  declarations: Declaration[];
  outline: string[];
  /** The nodes that name them, which are no uses. */
  names: Set<Node>;
}

function bodyOf(declared: Declared, outer: Declared | undefined, file: ParsedFile): Body {
  if (declared.kind !== 'function') return 'written';
  if (declared.isAbstract) return 'abstract';
  const body = judgeBody(declared.body, file);
  if (body !== 'written' && outer?.kind === 'interface') return 'abstract';
  // A constructor may do all its work in its header.
  const name = declared.name?.text ?? '';
  const isConstructor =
    /^(?:constructor|__construct|~.*)$/.test(name) || name === (declared.owner ?? outer?.name?.text);
  return body === 'empty' && isConstructor ? 'written' : body;
}

export function readDeclarations(
  file: ParsedFile,
  rangeOf: (start: number, end: number) => Range,
): Declarations {
  const { grammar } = file;
  const found: Declarations = { declarations: [], outline: [], names: new Set() };

  const add = (declared: Declared, outer: Declared | undefined, depth: number): string[] => {
    file.checkTime();
    const { node, name, kind, body, isHidden, suffix = '' } = declared;
    const end = declared.headerEnd ?? body?.start ?? node.end;
    const signature = declared.signature ?? signatureOf(file, node, end, kind !== 'variable') + suffix;
    const called = name?.unquoted ?? declared.anonymous;
    const own = called !== undefined && {
      ...rangeOf(node.start, declared.end ?? node.end),
      name: called,
      kind,
      owner: declared.owner ?? outer?.ownsAs ?? outer?.name?.text,
      signature,
      isExported: declared.isExported,
      body: bodyOf(declared, outer, file),
      isStub: false,
    };
    if (own) found.declarations.push(own);
    if (name) found.names.add(name);
    const first = found.declarations.length;
    const members =
      HAS_MEMBERS.test(kind) && body
        ? body.children.flatMap((child) => visit(child, declared, depth + 1))
        : [];
    if (own) {
      const methods =
        kind === 'class' ? found.declarations.slice(first).filter((each) => each.kind === 'function') : [];
      const bodies = new Set(methods.map((method) => method.body));
      if (bodies.has('unimplemented') && !bodies.has('written')) own.body = 'unimplemented';
      own.isStub = own.body === 'empty' || own.body === 'unimplemented';
    }

    if (isHidden || !signature || depth > MAX_OUTLINE_DEPTH) return [];
    const lines = [...(declared.above ?? []), signature];
    if (!HAS_MEMBERS.test(kind) || !body) return lines;
    const indented = members.map((line) => `  ${line}`);
    if (grammar.isIndented) return [...lines, ...indented];
    if (members.length === 0) return [`${signature} {}`];
    const list = kind === 'enum' ? listed(members) : undefined;
    return list && list.length < 500 ? [`${signature} { ${list} }`] : [`${signature} {`, ...indented, '}'];
  };

  const visit = (node: Node, outer: Declared | undefined, depth: number): string[] => {
    const declared = grammar.declares[node.type]?.(node, file);
    if (declared) return [declared].flat().flatMap((each) => add(each, outer, depth));
    const isEntered = node.type === 'ERROR' || grammar.wrappers.test(node.type);
    return isEntered ? node.children.flatMap((child) => visit(child, outer, depth)) : [];
  };

  found.outline = file.root.children.flatMap((child) => visit(child, undefined, 0));
  return found;
}
