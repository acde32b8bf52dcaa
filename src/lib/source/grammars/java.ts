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

function isVisible(node: Node): boolean {
  return !/\bprivate\b/.test(node.child('modifiers')?.text ?? '');
}

function annotationsOf(node: Node): string {
  return (node.child('modifiers')?.parts ?? []).map(({ head }) => head).join(' ');
}

const fields: Declarer = (node) =>
  variables(
    node,
    node.fields('declarator').map((each) => each.field('name')),
    isVisible(node),
  );

function test(node: Node): TestBlock | undefined {
  const [name, marks] = [node.field('name')?.text ?? '', annotationsOf(node)];
  const isSuite = node.type === 'class_declaration';
  const isOldStyle =
    name.startsWith('test') &&
    /\bextends \w*TestCase/.test(node.parent?.parent?.field('superclass')?.text ?? '');
  if (!isSuite && !isOldStyle && !/@(?:[\w.]*Test|TestFactory|TestTemplate|Property)\b/.test(marks))
    return undefined;
  const isSkipped = /@(?:Disabled|Ignore)\b|\benabled ?= ?false/.test(marks);
  return {
    name,
    node,
    body: node.field('body'),
    isSuite,
    isSkipped,
    expectsFailure: /\bexpected\w* ?=/.test(marks),
  };
}

export const java: Grammar = {
  name: 'java',
  languages: ['java'],
  exportsMembers: true,
  wrappers: /^enum_body_declarations$/,
  declares: {
    package_declaration: shown,
    class_declaration: named('class', isVisible),
    record_declaration: named('class', isVisible),
    interface_declaration: named('interface', isVisible),
    annotation_type_declaration: named('interface', isVisible),
    enum_declaration: named('enum', isVisible),
    enum_constant: named('variable', isVisible, (node) => ({ headerEnd: node.field('name')?.end })),
    method_declaration: named('function', isVisible),
    constructor_declaration: named('function', isVisible),
    field_declaration: fields,
    constant_declaration: fields,
  },
  imports: {
    import_declaration: (node) => {
      const specifier = node.parts[0]?.text ?? '';
      const name = lastName(specifier);
      return [
        node.child('asterisk')
          ? { specifier, kind: 'wildcard' }
          : { specifier, kind: 'named', bindings: [[name, name]] },
      ];
    },
  },
  tests: { method_declaration: test, class_declaration: test },
  skip: /^(?:Assum\w+\.)?(?:assumeTrue\(false|assumeFalse\(true|abort\()/,
};
