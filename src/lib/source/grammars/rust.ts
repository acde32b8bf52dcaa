import { type Grammar, type Imported, named, type ParsedFile, shown, type TestBlock } from '../grammar.ts';
import type { Node } from '../syntax.ts';

/** The attributes before an item, and where they start. */
function attributesOf(node: Node): { text: string; start: number } {
  let [text, start] = ['', node.start];
  for (
    let before = node.previous;
    before && (before.type === 'attribute_item' || before.isComment);
    before = before.previous
  )
    if (!before.isComment) [text, start] = [text + before.head, before.start];
  return { text, start };
}

/** The items of a trait, and of its implementations, are as public as the trait. */
function isPublic(node: Node): boolean {
  const outer = node.parent?.parent;
  const isOfTrait =
    outer?.type === 'trait_item' ? isPublic(outer) : outer?.type === 'impl_item' && !!outer.field('trait');
  return isOfTrait || node.child('visibility_modifier')?.text === 'pub';
}

/** Each path of a `use` tree, with its alias. */
function pathsOf(node: Node, prefix: string[]): { path: string[]; alias?: string }[] {
  const below = (path: Node | undefined): string[] => [
    ...prefix,
    ...(path?.head.split('::').map((part) => part.trim()) ?? []),
  ];
  if (node.type === 'use_list') return node.parts.flatMap((part) => pathsOf(part, prefix));
  const list = node.field('list');
  if (list) return pathsOf(list, below(node.field('path')));
  return [
    {
      path: below(node.type === 'use_as_clause' ? node.field('path') : node),
      alias: node.field('alias')?.text,
    },
  ];
}

function use(node: Node): Imported[] {
  const tree = node.field('argument');
  const isPassedOn = node.child('visibility_modifier') !== undefined;
  // In `mod tests { … }`, `super` is this file.
  const isInline = node.closest(/^mod_item$/) !== undefined;
  return (tree ? pathsOf(tree, []) : []).map(({ path: written, alias }): Imported => {
    const path = isInline && written[0] === 'super' ? ['self', ...written.slice(1)] : written;
    const last = path.at(-1) ?? '';
    const isWhole = last === 'self' || path.length === 1;
    const module = path.length === 1 ? path : path.slice(0, -1);
    const specifier = module.join('::').replace(/^self::super/, 'super');
    if (last === '*') return { specifier, kind: isPassedOn ? 're-export' : 'wildcard' };
    return {
      specifier,
      kind: isPassedOn ? 're-export' : 'named',
      bindings: [[isWhole ? '*' : last, alias ?? (isWhole ? (module.at(-1) ?? '') : last)]],
      // A trait is imported for its methods.
      mayBeUsedUnnamed: /^[A-Z].*[a-z]/.test(last),
    };
  });
}

function test(node: Node, { code }: ParsedFile): TestBlock | undefined {
  const { text, start } = attributesOf(node);
  const [isSuite, body] = [node.type === 'mod_item', node.field('body')];
  if (!body || (!isSuite && !/#\[(?:\w+::)?(?:\w{0,20}test|test_case|quickcheck)\b/.test(text)))
    return undefined;
  const isSkipped = /#\[(?:ignore\b|cfg\((?:any\(\)|false|FALSE)\))/.test(code.slice(start, node.start));
  return {
    name: node.field('name')?.text ?? '',
    node,
    body,
    start,
    isSuite,
    isSkipped,
    expectsFailure: text.includes('#[should_panic'),
  };
}

export const rust: Grammar = {
  name: 'rust',
  languages: ['rust'],
  exportsMembers: true,
  wrappers: /^(?:foreign_mod_item|declaration_list)$/,
  declares: {
    function_item: named('function', isPublic),
    function_signature_item: named('function', isPublic),
    struct_item: named('class', isPublic, (node) =>
      node.child('field_declaration_list') ? {} : { body: undefined, headerEnd: node.end },
    ),
    union_item: named('class', isPublic),
    enum_item: named('enum', isPublic),
    enum_variant: named(
      'variable',
      () => true,
      (node) => ({ headerEnd: node.field('value')?.start ?? node.end }),
    ),
    field_declaration: named('variable', isPublic),
    trait_item: named('interface', isPublic),
    type_item: named('type', isPublic),
    associated_type: named('type', isPublic),
    const_item: named('variable', isPublic),
    static_item: named('variable', isPublic),
    mod_item: named('module', isPublic, (node) => ({
      isHidden: attributesOf(node).text.includes('cfg(test)'),
    })),
    impl_item: (node) => ({
      ...shown(node),
      body: node.field('body'),
      ownsAs: node.field('type')?.find(/^type_identifier$/)[0]?.text,
    }),
    macro_definition: named(
      'macro',
      (node) => attributesOf(node).text.includes('macro_export'),
      (node) => ({ headerEnd: node.field('name')?.end }),
    ),
  },
  imports: {
    use_declaration: use,
    mod_item: (node) => {
      const name = node.field('name')?.text ?? '';
      return node.field('body')
        ? []
        : [{ specifier: `self::${name}`, kind: 'module', bindings: [['*', name]], mayBeUsedUnnamed: true }];
    },
  },
  // A format string names values.
  implies: { string_content: (node) => node.text.match(/(?<=\{)\w+/g) ?? [] },
  tests: { function_item: test, mod_item: test },
};
