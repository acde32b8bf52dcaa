import {
  type Declarer,
  type Grammar,
  type Imported,
  lastName,
  named,
  shown,
  type TestBlock,
  variables,
} from '../grammar.ts';
import type { Node } from '../syntax.ts';

function isVisible(node: Node): boolean {
  return node.child('visibility_modifier')?.text !== 'private';
}

const fields: Declarer = (node) =>
  variables(
    node,
    node.find(/^(?:const|property)_element$/).map((each) => each.find(/^name$/)[0]),
    isVisible(node),
  );

function use(node: Node): Imported[] {
  const prefix = node.child('namespace_name');
  return node.find(/^namespace_use_clause$/).map((clause) => {
    const specifier = [prefix?.text ?? [], clause.parts[0]?.text ?? []].flat().join('\\').replace(/^\\/, '');
    const name = lastName(specifier);
    return { specifier, kind: 'named', bindings: [[name, clause.field('alias')?.text ?? name]] };
  });
}

function included(node: Node): Imported[] {
  const path = node.find(/string$/).at(-1)?.unquoted;
  return path ? [{ specifier: path.replace(/^\//, './'), kind: 'wildcard' }] : [];
}

function test(node: Node): TestBlock | undefined {
  const [name, isSuite] = [node.field('name')?.text ?? '', node.type === 'class_declaration'];
  const marks = `${node.field('attributes')?.head} ${node.previous?.isComment && node.previous.text}`;
  const isTest = isSuite || name.startsWith('test') || /#\[Test\b|@test\b/.test(marks);
  return isTest ? { name, node, body: node.field('body'), isSuite } : undefined;
}

function pestTest(node: Node): TestBlock | undefined {
  const word = node.field('function')?.head ?? '';
  const [title, run] = /^(?:it|test|describe)$/.test(word) ? (node.field('arguments')?.parts ?? []) : [];
  if (!title) return undefined;
  const chained = node.role === 'object' ? node.parent?.field('name')?.text : undefined;
  const body = run?.parts[0]?.field('body') ?? run;
  const isSkipped = chained === 'skip' || chained === 'todo' || (!body && !chained);
  return {
    name: title.unquoted,
    node,
    body,
    isSuite: word === 'describe',
    isSkipped,
    isFocused: chained === 'only',
    expectsFailure: chained === 'throws',
  };
}

export const php: Grammar = {
  name: 'php',
  languages: ['php'],
  exportsMembers: true,
  wrappers: /^(?:if_statement|compound_statement)$/,
  declares: {
    namespace_definition: (node) => ({ ...shown(node), body: node.field('body') }),
    class_declaration: named('class', isVisible),
    trait_declaration: named('class', isVisible),
    interface_declaration: named('interface', isVisible),
    enum_declaration: named('enum', isVisible),
    enum_case: named('variable', isVisible),
    function_definition: named('function', isVisible),
    method_declaration: named('function', isVisible),
    const_declaration: fields,
    property_declaration: fields,
  },
  imports: {
    namespace_use_declaration: use,
    require_expression: included,
    require_once_expression: included,
    include_expression: included,
    include_once_expression: included,
  },
  tests: { method_declaration: test, class_declaration: test, function_call_expression: pestTest },
  skip: /^(?:\$this->|self::|static::)markTest(?:Skipped|Incomplete)\(/,
};
