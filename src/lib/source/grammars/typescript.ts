import {
  type Declared,
  type Declarer,
  type Grammar,
  type Imported,
  named,
  type ParsedFile,
  shown,
} from '../grammar.ts';
import { signatureOf } from '../signature.ts';
import type { Node } from '../syntax.ts';
import type { Kind } from '../types.ts';
import {
  addScriptExports,
  entriesOf,
  FUNCTION,
  isCommonJsTarget,
  requiredModule,
  unwrapped,
} from './typescript-exports.ts';
import { scriptTest } from './typescript-tests.ts';

const BOUND = /^(?:identifier|shorthand_property_identifier_pattern)$/;

function statementOf(node: Node): Node {
  const { parent } = node;
  return parent && /^(?:export_statement|ambient_declaration)$/.test(parent.type)
    ? statementOf(parent)
    : node;
}

function isExported(node: Node): boolean {
  return statementOf(node).type === 'export_statement';
}

function isPublic(node: Node): boolean {
  return (
    node.child('accessibility_modifier')?.text !== 'private' && !node.field('name')?.text.startsWith('#')
  );
}

function statement(kind: Kind): Declarer {
  return named(kind, isExported, (node) => ({ node: statementOf(node) }));
}

function boundNames(pattern: Node): Node[] {
  if (BOUND.test(pattern.type)) return [pattern];
  return pattern.children.filter(({ role }) => role !== 'key' && role !== 'right').flatMap(boundNames);
}

/** A name that is given a value is a function or class where the value is one. */
function assigned(base: Declared, written: Node | undefined, file: ParsedFile): Declared {
  const value = written && unwrapped(written);
  const body = value?.field('body');
  if (value && body && (FUNCTION.test(value.type) || value.type === 'class')) {
    const suffix = value.type === 'arrow_function' ? ' …' : '';
    return {
      ...base,
      kind: value.type === 'class' ? 'class' : 'function',
      body,
      headerEnd: body.start,
      suffix,
    };
  }
  const callee = value?.type === 'call_expression' ? value.field('function') : undefined;
  const isShown = callee && /^[\w$.]{1,60}$/.test(callee.head);
  return {
    ...base,
    headerEnd: written?.start,
    suffix: isShown ? ` = ${signatureOf(file, callee, callee.end, false)}(…)` : '',
  };
}

const variables: Declarer = (node, file) =>
  node.children.flatMap((declarator, index) => {
    const [pattern, value] = [declarator.field('name'), declarator.field('value')];
    if (!pattern || (value && !isExported(node) && requiredModule(value) !== undefined)) return [];
    return boundNames(pattern).map((name, nth) => {
      const own = index === 0 ? statementOf(node) : declarator;
      const base: Declared = {
        node: own,
        end: declarator.end,
        name,
        kind: 'variable',
        isExported: isExported(node),
      };
      const found = assigned(base, value, file);
      return {
        ...found,
        isHidden: nth > 0 || (found.kind === 'variable' && (index > 0 || !found.isExported)),
      };
    });
  });

const member: Declarer = (node, file) => {
  const base: Declared = {
    node,
    name: node.field('name'),
    kind: 'variable',
    isExported: isPublic(node),
    isHidden: !isPublic(node),
  };
  return assigned(base, node.field('value'), file);
};
const method = named('function', isPublic, (node) => ({ isHidden: !isPublic(node) }));

/** The functions that an exported object holds, as in `module.exports = { run() {} }`. */
function objectMembers(object: Node, file: ParsedFile): Declared[] {
  return entriesOf(object).flatMap(({ node, key, value }) => {
    if (node.type === 'method_definition') return { ...method(node, file), isHidden: true };
    const found = assigned(
      { node, name: key, kind: 'variable', isExported: false, isHidden: true },
      value,
      file,
    );
    return found.kind === 'function' ? found : [];
  });
}

const assignment: Declarer = (node, file) => {
  const [left, right] = [node.field('left'), node.field('right')];
  if (left?.type !== 'member_expression' || !right) return undefined;
  const value = unwrapped(right);
  const isWhole = left.text === 'module.exports';
  if (isWhole && value.type === 'object') {
    const keys = entriesOf(value).flatMap(({ key }) => key?.unquoted.match(/^[\w$]{1,60}$/)?.[0] ?? []);
    return [
      {
        ...shown(node),
        signature: `module.exports = { ${keys.slice(0, 15).join(', ')}${keys.length > 15 ? ', …' : ''} }`,
      },
      ...objectMembers(value, file),
    ];
  }
  const isExport = isCommonJsTarget(left.field('object'));
  const name = isWhole ? value.field('name') : left.field('property');
  const owner = isWhole || isExport ? undefined : left.field('object')?.head.replace(/\.prototype$/, '');
  const found = assigned({ node, name, owner, kind: 'variable', isExported: isExport }, right, file);
  if (isWhole && value.type === 'identifier') return shown(node);
  return found.kind !== 'variable' || isExport ? found : undefined;
};

const exportStatement: Declarer = (node, file) => {
  const value = node.field('value');
  if (node.field('declaration')) return undefined;
  if (!value) {
    const source = node.field('source');
    const from = source && /^[\w@./~#$-]+$/.test(source.unquoted) ? ` ${source.text}` : '';
    return { ...shown(node), headerEnd: source?.start, suffix: from };
  }
  if (value.type === 'identifier') return shown(node);
  const found = assigned(
    { node, name: value.field('name'), kind: 'variable', isExported: true },
    value,
    file,
  );
  return { ...found, anonymous: 'default', suffix: found.suffix?.replace(' = ', ' ') };
};

function specifiers(list: Node | undefined): [string, string][] {
  return (list?.parts ?? []).map((entry) => {
    const name = entry.field('name')?.unquoted ?? '';
    return [name, entry.field('alias')?.unquoted ?? name];
  });
}

function importStatement(node: Node): Imported[] {
  const clause = node.child('import_clause') ?? node.child('import_require_clause');
  const specifier = (node.field('source') ?? clause?.field('source'))?.unquoted;
  if (specifier === undefined) return [];
  const bindings = (clause?.parts ?? []).flatMap((part): [string, string][] => {
    if (part.type === 'identifier') return [[clause?.type === 'import_clause' ? 'default' : '*', part.text]];
    if (part.type === 'namespace_import') return [['*', part.child('identifier')?.text ?? '']];
    return part.type === 'named_imports' ? specifiers(part) : [];
  });
  return [{ specifier, kind: bindings.length > 0 ? 'named' : 'side-effect', bindings }];
}

function reExport(node: Node): Imported[] {
  const specifier = node.field('source')?.unquoted;
  const whole = node.child('namespace_export');
  const bindings: [string, string][] = whole
    ? [['*', whole.parts[0]?.unquoted ?? 'default']]
    : specifiers(node.child('export_clause'));
  if (specifier === undefined) return [];
  return [
    {
      specifier,
      kind: bindings.length === 0 && node.child('export_clause') ? 'side-effect' : 're-export',
      bindings,
    },
  ];
}

function importCall(node: Node): Imported[] {
  const specifier = requiredModule(node);
  if (specifier === undefined) return [];
  const outer = node.parent?.type === 'await_expression' ? node.parent.parent : node.parent;
  if (outer?.type === 'expression_statement') return [{ specifier, kind: 'side-effect' }];
  const pattern =
    outer?.type === 'variable_declarator' && !isExported(outer.parent ?? outer)
      ? outer.field('name')
      : undefined;
  const bindings = (pattern ? boundNames(pattern) : []).map((name): [string, string] => [
    name === pattern ? '*' : (name.parent?.field('key') ?? name).unquoted,
    name.text,
  ]);
  return [{ specifier, kind: 'dynamic', bindings }];
}

function isBinding(node: Node): boolean {
  let pattern = node;
  while (pattern.parent?.type.endsWith('_pattern')) pattern = pattern.parent;
  const value =
    pattern.role === 'name' &&
    pattern.parent?.type === 'variable_declarator' &&
    pattern.parent.field('value');
  return !!value && requiredModule(value) !== undefined;
}

export const typescript: Grammar = {
  name: 'typescript',
  languages: ['typescript', 'component'],
  wrappers: /^(?:export_statement|ambient_declaration|expression_statement)$/,
  declares: {
    function_declaration: statement('function'),
    generator_function_declaration: statement('function'),
    function_signature: statement('function'),
    class_declaration: statement('class'),
    abstract_class_declaration: statement('class'),
    interface_declaration: statement('interface'),
    enum_declaration: statement('enum'),
    type_alias_declaration: statement('type'),
    internal_module: statement('module'),
    module: statement('module'),
    lexical_declaration: variables,
    variable_declaration: variables,
    method_definition: method,
    method_signature: method,
    abstract_method_signature: method,
    public_field_definition: member,
    property_signature: member,
    call_signature: shown,
    index_signature: shown,
    enum_assignment: named('variable', () => true),
    property_identifier: (node) => ({ node, name: node, kind: 'variable', isExported: true }),
    assignment_expression: assignment,
    export_statement: exportStatement,
  },
  addExports: addScriptExports,
  imports: { import_statement: importStatement, export_statement: reExport, call_expression: importCall },
  isBinding,
  implies: { jsx_opening_element: () => ['React', 'h'], jsx_self_closing_element: () => ['React', 'h'] },
  tests: { call_expression: scriptTest },
  skip: /^(?:return )?(?:(?:this|t|ctx|context)\.(?:skip|todo)\(|(?:test\.(?:skip|fixme)|skip|pending)\((?:true\b|\)))/,
};

/** JavaScript is read as TSX, which holds all of it. In plain TypeScript `<T>value` is a cast. */
export const tsx: Grammar = { ...typescript, name: 'tsx', languages: ['javascript'] };
