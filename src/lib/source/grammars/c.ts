import { type Declared, type Declarer, type Grammar, named, shown, type TestBlock } from '../grammar.ts';
import type { Node } from '../syntax.ts';

const TEST_MACRO = /^(?:(?:TYPED_)?TEST(?:_[FP])?|Test|START_TEST|BOOST_\w+_TEST_CASE)$/;
const TITLED_MACRO = /^(?:TEST_CASE(?:_METHOD|_FIXTURE)?|SCENARIO|SECTION|SUBCASE)$/;

/** `static` hides a name at the top of a file, and a class's members are private until a label says otherwise. */
function isVisible(node: Node): boolean {
  if (node.parent?.type !== 'field_declaration_list')
    return node.child('storage_class_specifier')?.text !== 'static' || /\binline\b/.test(node.head);
  let label = node.previous;
  while (label && label.type !== 'access_specifier') label = label.previous;
  return label ? label.text !== 'private' : node.parent.parent?.type !== 'class_specifier';
}

/** The name is at the bottom of the pointers, arrays and parameters that a declarator wraps it in. */
function unwrap(declarator: Node): { name: Node; owner: string | undefined; isFunction: boolean } {
  let [name, isFunction] = [declarator, false];
  let owner: string | undefined;
  for (;;) {
    const isWrapper = /^(?:reference|parenthesized)_declarator$/.test(name.type);
    const inner = name.field('declarator') ?? name.field('name') ?? (isWrapper ? name.parts[0] : undefined);
    if (!inner) return { name, owner, isFunction };
    if (name.type === 'function_declarator') isFunction = inner.type !== 'parenthesized_declarator';
    owner = name.field('scope')?.text ?? owner;
    name = inner;
  }
}

const specifier =
  (kind: 'class' | 'enum'): Declarer =>
  (node, file) =>
    node.field('body') ? named(kind, () => true)(node, file) : [];

const declaration: Declarer = (node, file) => {
  const [type, body] = [node.field('type'), node.field('body')];
  const inner = type?.field('body') ? [file.grammar.declares[type.type]?.(type, file) ?? []].flat() : [];
  const own = node.fields('declarator').map((declarator, index): Declared => {
    const { name, owner, isFunction } = unwrap(declarator);
    const kind = node.type === 'type_definition' ? 'type' : isFunction ? 'function' : 'variable';
    const headerEnd = (body ?? declarator.field('value') ?? node.field('default_value'))?.start;
    const signature = inner.length > 0 ? `${kind === 'type' ? 'typedef ' : ''}… ${name.head}` : undefined;
    return {
      node,
      name,
      owner,
      kind,
      body,
      headerEnd,
      signature,
      isExported: isVisible(node),
      isAbstract: !body,
      isHidden: index > 0,
    };
  });
  return [...inner, ...own];
};

const macro = named(
  'macro',
  () => true,
  (node) => ({ headerEnd: (node.field('parameters') ?? node.field('name'))?.end }),
);

function definedTest(node: Node): TestBlock | undefined {
  const [declarator, body] = [node.field('declarator'), node.field('body')];
  const name = declarator && unwrap(declarator).name.text;
  if (!name) return undefined;
  if (!TEST_MACRO.test(name)) return /^test(?:_|[A-Z])/.test(name) ? { name, node, body } : undefined;
  const title =
    declarator
      .field('parameters')
      ?.parts.map(({ head }) => head)
      .join('.') ?? '';
  return { name: title.slice(title.indexOf('.') + 1), node, body, isSkipped: title.includes('DISABLED_') };
}

/** The grammar reads `TEST_CASE("title") { … }` as a call with a block after it. */
function titledTest(node: Node): TestBlock | undefined {
  const title =
    TITLED_MACRO.test(node.field('function')?.head ?? '') && node.field('arguments')?.child('string_literal');
  const body = node.parent?.next;
  if (!title || body?.type !== 'compound_statement') return undefined;
  return {
    name: title.unquoted,
    node,
    body,
    end: body.end,
    isSkipped: /"\[[.!]|doctest::skip/.test(node.head),
  };
}

/** C is read with the grammar of C++. */
export const c: Grammar = {
  name: 'cpp',
  languages: ['c'],
  exportsMembers: true,
  wrappers:
    /^(?:preproc_(?:if|ifdef|else|elif|elifdef)|template_declaration|linkage_specification|declaration_list)$/,
  declares: {
    function_definition: declaration,
    declaration,
    field_declaration: declaration,
    type_definition: declaration,
    alias_declaration: named('type', () => true),
    class_specifier: specifier('class'),
    struct_specifier: specifier('class'),
    union_specifier: specifier('class'),
    enum_specifier: specifier('enum'),
    enumerator: named('variable', () => true),
    namespace_definition: (node) => ({ ...shown(node), body: node.field('body') }),
    preproc_def: macro,
    preproc_function_def: macro,
  },
  imports: {
    preproc_include: (node) => [
      { specifier: node.field('path')?.head.replace(/^["<]|[">]$/g, '') ?? '', kind: 'wildcard' },
    ],
  },
  tests: { function_definition: definedTest, call_expression: titledTest },
  skip: /^(?:GTEST_SKIP|SKIP|TEST_IGNORE\w*)\(/,
};
