import {
  type Declarer,
  type Grammar,
  lastName,
  named,
  shown,
  type TestBlock,
  variables,
} from '../grammar.ts';
import type { Node } from '../syntax.ts';

/** A member with no modifier is private, and a type with none is internal. */
function isVisible(node: Node): boolean {
  const modifiers = node.children.flatMap(({ type, head }) => (type === 'modifier' ? head : [])).join(' ');
  const isMember = /^(?:class|struct|record)_declaration$/.test(node.parent?.parent?.type ?? '');
  return isMember ? /public|internal|protected/.test(modifiers) : !/private|file/.test(modifiers);
}

const fields: Declarer = (node) =>
  variables(
    node,
    node.find(/^variable_declarator$/).map((each) => each.field('name')),
    isVisible(node),
  );

function test(node: Node): TestBlock | undefined {
  const marks = node.children.flatMap(({ type, head }) => (type === 'attribute_list' ? head : [])).join(' ');
  const isSuite = node.type === 'class_declaration';
  if (!isSuite && !/[[, ](?:\w*Fact|\w*Theory|Test|TestCase\w*|\w*TestMethod)\b/.test(marks))
    return undefined;
  const isSkipped = /[[, ](?:Ignore|Explicit)\b|\bSkip ?=/.test(marks);
  const expectsFailure = marks.includes('Expected');
  return {
    name: node.field('name')?.text ?? '',
    node,
    body: node.field('body'),
    isSuite,
    isSkipped,
    expectsFailure,
  };
}

const upToName = (node: Node) => ({ headerEnd: node.field('name')?.end });

export const csharp: Grammar = {
  name: 'c-sharp',
  languages: ['csharp'],
  exportsMembers: true,
  wrappers: /^(?:preproc_\w+|global_statement)$/,
  declares: {
    file_scoped_namespace_declaration: shown,
    namespace_declaration: (node) => ({ ...shown(node), body: node.field('body') }),
    class_declaration: named('class', isVisible),
    struct_declaration: named('class', isVisible),
    record_declaration: named('class', isVisible),
    interface_declaration: named('interface', isVisible),
    enum_declaration: named('enum', isVisible),
    enum_member_declaration: named('variable', isVisible, upToName),
    delegate_declaration: named('type', isVisible),
    method_declaration: named('function', isVisible),
    local_function_statement: named('function', isVisible),
    constructor_declaration: named('function', isVisible),
    property_declaration: named('variable', isVisible, upToName),
    field_declaration: fields,
    event_field_declaration: fields,
  },
  imports: {
    using_directive: (node) => {
      const [specifier, alias] = [node.parts.at(-1)?.text ?? '', node.field('name')?.text];
      return [
        alias
          ? { specifier, kind: 'named', bindings: [[lastName(specifier), alias]] }
          : { specifier, kind: 'wildcard' },
      ];
    },
  },
  tests: { method_declaration: test, class_declaration: test },
  skip: /^Assert\.(?:Ignore|Inconclusive|Skip)\(/,
};
