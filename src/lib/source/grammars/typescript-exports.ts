import type { ParsedFile } from '../grammar.ts';
import type { Node } from '../syntax.ts';
import type { Exports, Structure } from '../types.ts';

export const FUNCTION = /^(?:arrow_function|function_expression|generator_function)$/;
const WRAPPER = /^(?:parenthesized|as|satisfies|non_null|await)_expression$/;

export function unwrapped(node: Node): Node {
  const isFrozen = node.type === 'call_expression' && node.head.startsWith('Object.freeze(');
  const inner = isFrozen
    ? node.field('arguments')?.parts[0]
    : WRAPPER.test(node.type)
      ? node.parts[0]
      : undefined;
  return inner ? unwrapped(inner) : node;
}

/** The specifier of `require('x')` or `import('x')`. */
export function requiredModule(written: Node): string | undefined {
  const node = unwrapped(written);
  if (node.type !== 'call_expression' || !/^(?:require|import)$/.test(node.field('function')?.head ?? ''))
    return undefined;
  const argument = node.field('arguments')?.parts[0];
  return argument?.type.endsWith('string') && !argument.child('template_substitution')
    ? argument.unquoted
    : undefined;
}

export function isCommonJsTarget(node: Node | undefined): boolean {
  return /^(?:module\.)?exports$/.test(node?.head ?? '');
}

export function entriesOf(object: Node): { node: Node; key: Node | undefined; value: Node | undefined }[] {
  return object.parts.map((node) => ({
    node,
    key: node.type === 'shorthand_property_identifier' ? node : (node.field('key') ?? node.field('name')),
    value: node.field('value'),
  }));
}

function addName(exports: Exports, name: string, value: Node | undefined): void {
  exports.names.add(name);
  const local = value?.type === 'identifier' ? value : value?.field('name');
  if (local && local.text !== name) exports.locals.set(name, local.text);
}

function addObject(exports: Exports, object: Node): void {
  for (const { node, key, value } of entriesOf(object)) {
    if (key) addName(exports, key.unquoted, value);
    else if (node.parts[0]) exports.wildcards.push(requiredModule(node.parts[0]) ?? '');
  }
}

function addWhole(exports: Exports, written: Node): string | undefined {
  const value = unwrapped(written);
  const right = value.type === 'assignment_expression' ? value.field('right') : undefined;
  if (right) return addWhole(exports, right);
  addName(exports, 'default', value);
  const [module, local] = [requiredModule(value), value.type === 'identifier' ? value : value.field('name')];
  if (value.type === 'object') addObject(exports, value);
  else if (module !== undefined) exports.wildcards.push(module);
  else if (local) exports.names.add(local.text);
  return local?.text;
}

function addCommonJs(exports: Exports, { root, checkTime }: ParsedFile): void {
  const assignments: [target: Node, value: Node][] = [];
  let local: string | undefined;
  root.walk((node) => {
    const isAssignment = node.type === 'assignment_expression' || node.type === 'variable_declarator';
    const [target, value] = isAssignment
      ? [node.field('left') ?? node.field('name'), node.field('right') ?? node.field('value')]
      : [];
    if (target && value) {
      checkTime();
      if (target.head === 'module.exports') local = addWhole(exports, value);
      else assignments.push([target, value]);
    } else if (node.type === 'call_expression' && /^Object\.(?:assign|defineProperty)\(/.test(node.head)) {
      const [object, added] = node.field('arguments')?.parts ?? [];
      if (added && isCommonJsTarget(object)) {
        if (added.type === 'string') exports.names.add(added.unquoted);
        else addWhole(exports, added);
      }
    }
    return true;
  });
  // `const api = { … }; module.exports = api` and `api.name = …` export through a local name.
  for (const [target, value] of assignments) {
    const [object, key] = [target.field('object'), target.field('property') ?? target.field('index')];
    if (target.text === local && unwrapped(value).type === 'object') addObject(exports, unwrapped(value));
    if (key && key.type !== 'identifier' && (isCommonJsTarget(object) || object?.text === local))
      addName(exports, key.unquoted, value);
  }
}

export function addScriptExports(
  exports: Exports,
  file: ParsedFile,
  { declarations, imports }: Pick<Structure, 'declarations' | 'imports'>,
): void {
  const declared = new Set(declarations.filter(({ owner }) => !owner).map(({ name }) => name));
  const imported = new Map(
    imports
      .filter(({ kind }) => kind !== 're-export')
      .flatMap(({ specifier, bindings }) =>
        bindings.map(({ name, local }) => [local, { module: specifier, name }] as const),
      ),
  );
  for (const node of file.root.children) {
    if (node.type !== 'export_statement' || node.field('source')) continue;
    const value = node.field('declaration') ?? node.field('value') ?? node.parts[0];
    if (value && /^export\s*=/.test(node.head)) addWhole(exports, value);
    else if (/\bexport\s+default\b/.test(file.code.slice(node.start, value?.start))) {
      addName(exports, 'default', value);
      if (value?.type === 'identifier') exports.names.add(value.text);
    }
    for (const entry of node.child('export_clause')?.parts ?? []) {
      const local = entry.field('name');
      if (!local || !(declared.has(local.text) || imported.has(local.text))) continue;
      const name = (entry.field('alias') ?? local).unquoted;
      addName(exports, name, local);
      const origin = imported.get(local.text);
      if (origin && origin.name !== '*') exports.origins.set(name, origin);
    }
  }
  if (file.markup) exports.names.add('default');
  if (file.code.includes('exports')) addCommonJs(exports, file);
}
