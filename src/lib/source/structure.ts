import { append } from '../collections.ts';
import { deadCodeFinder, isShadowed } from './dead-code.ts';
import { readDeclarations } from './declarations.ts';
import type { Imported, ParsedFile, TestBlock } from './grammar.ts';
import { lineFinder } from './positions.ts';
import type { Node } from './syntax.ts';
import { finishTests } from './tests.ts';
import type { Declaration, Exports, Import, Range, Structure } from './types.ts';

const IDENTIFIER = /identifier$|^(?:constant|name|variable_name|word)$/;
const WORD = /[\p{L}_][\p{L}\d_]*/gu;

/** `x.name` and `f(name=1)` use a member or a parameter, and not what an import has bound. */
function isMember({ type, role, parent }: Node): boolean {
  if (type === 'property_identifier' || type === 'field_identifier' || role === 'attribute') return true;
  return (
    role === 'name' &&
    /^(?:keyword_argument|scoped_(?:type_)?identifier|qualified_type|nested_type_identifier)$/.test(
      parent?.type ?? '',
    )
  );
}

/** `name;` only quiets a linter. */
function isIdle({ parent }: Node): boolean {
  return parent?.type === 'expression_statement' && parent.children.length === 1;
}

function finishImport(
  draft: Imported,
  range: Range,
  references: Set<string>,
  discarded: Set<string>,
): Import {
  const { specifier, kind, bindings = [] } = draft;
  const bound = bindings.map(([name, local]) => ({
    name,
    local,
    isUsed: kind === 're-export' || references.has(local),
  }));
  const isUsed =
    kind === 're-export' || bound.some((each) => each.isUsed) || (kind === 'dynamic' && bound.length === 0);
  const canTell =
    bound.length > 0 && (!draft.mayBeUsedUnnamed || bound.every(({ local }) => discarded.has(local)));
  return { ...range, specifier, kind, bindings: bound, isUsed: isUsed || (canTell ? false : undefined) };
}

function exportsOf(declarations: Declaration[], file: ParsedFile, imports: Import[]): Exports {
  const exports: Exports = { names: new Set(), wildcards: [], origins: new Map(), locals: new Map() };
  const hidden = new Set<string>();
  for (const { name, owner, isExported, kind } of declarations) {
    if (!isExported || (owner && hidden.has(owner))) {
      if (kind === 'module') hidden.add(name);
    } else if (owner) {
      if (file.grammar.exportsMembers) exports.names.add(name).add(`${owner}.${name}`);
    } else exports.names.add(name);
  }
  for (const { specifier, bindings } of imports.filter((each) => each.kind === 're-export')) {
    if (bindings.length === 0) exports.wildcards.push(specifier);
    for (const { name, local } of bindings) {
      exports.names.add(local);
      if (name !== '*') exports.origins.set(local, { module: specifier, name });
    }
  }
  file.grammar.addExports?.(exports, file, { declarations, imports });
  const locals = new Set([...exports.names].map((name) => exports.locals.get(name) ?? name));
  for (const each of declarations) if (!each.owner) each.isExported = locals.has(each.name);
  return exports;
}

/** Everything that a grammar's descriptor finds in one tree. */
export function readStructure(file: ParsedFile): Omit<Structure, 'hasSyntaxErrors'> {
  const { grammar, root, code } = file;
  const lineOf = lineFinder(code);
  const rangeOf = (start: number, end: number): Range => ({
    start,
    end,
    firstLine: lineOf(start),
    lastLine: lineOf(Math.max(start, end - 1)),
  });
  const { declarations, outline, names } = readDeclarations(file, rangeOf);

  const uses = new Map<string, number[]>();
  const references = new Set<string>();
  const addWords = (text: string, offset: number): void => {
    for (const { 0: word, index } of text.matchAll(WORD)) {
      append(uses, word, offset + index);
      references.add(word);
    }
  };
  const drafts: { draft: Imported; node: Node }[] = [];
  const blocks: TestBlock[] = [];
  const deadCode: Range[] = [];
  const isDead = deadCodeFinder(file);
  const bound = new Set<string>();
  let steps = 0;
  root.walk((node) => {
    if (++steps % 16 === 0) file.checkTime();
    if (isDead(node)) {
      deadCode.push(rangeOf(node.start, node.end));
      return false;
    }
    const imported = grammar.imports[node.type]?.(node, file) ?? [];
    for (const draft of imported) drafts.push({ draft, node });
    for (const [, local] of imported.flatMap(({ bindings = [] }) => bindings)) bound.add(local);
    if (imported.length > 0) return false;
    const block = grammar.tests?.[node.type]?.(node, file);
    if (block) blocks.push(block);
    for (const name of grammar.implies?.[node.type]?.(node) ?? []) references.add(name);
    if (node.type === 'preproc_arg') addWords(code.slice(node.start, node.end), node.start);
    else if (node.children.length === 0 && IDENTIFIER.test(node.type) && !names.has(node) && !isIdle(node)) {
      // A name in the pattern that takes a `require` apart is where it is bound.
      if (grammar.isBinding?.(node)) return false;
      if (bound.has(node.text) && !references.has(node.text) && !isMember(node) && isShadowed(node))
        return false;
      append(uses, node.text, node.start);
      if (!isMember(node)) references.add(node.text);
    }
    return true;
  });
  if (file.markup) {
    addWords(file.markup, 0);
    // `<user-card>` is `UserCard`.
    for (const [, tag = ''] of file.markup.matchAll(/<([a-z][\w-]{0,80})/g))
      references.add(tag.replace(/(?:^|-)(\w)/g, (_, letter: string) => letter.toUpperCase()));
    for (const offsets of uses.values()) offsets.sort((a, b) => a - b);
  }

  const discarded = new Set(deadCode.flatMap(({ start, end }) => code.slice(start, end).match(WORD) ?? []));
  const imports = drafts.map(({ draft, node }) =>
    finishImport(draft, rangeOf(node.start, node.end), references, discarded),
  );
  const exports = exportsOf(declarations, file, imports);
  const tests = grammar.tests && finishTests(blocks, file, { declarations, uses }, rangeOf);
  return { declarations, exports, imports, uses, deadCode, tests, outline };
}
