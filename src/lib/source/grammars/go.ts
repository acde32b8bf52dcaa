import {
  type Declarer,
  type Grammar,
  type Imported,
  lastName,
  named,
  shown,
  type TestBlock,
} from '../grammar.ts';
import { signatureOf } from '../signature.ts';
import type { Node } from '../syntax.ts';

function isCapital(name: Node | undefined): boolean {
  return /^\p{Lu}/u.test(name?.text ?? '');
}

const isExported = (node: Node): boolean => isCapital(node.field('name'));

function values(keyword: string): Declarer {
  return (node, file) => {
    const signature = keyword + signatureOf(file, node, node.field('value')?.start ?? node.end, false);
    const names = node.fields('name');
    if (names.length === 0) return shown(node);
    return names.map((name, index) => ({
      node,
      name,
      kind: 'variable',
      isExported: isCapital(name),
      signature,
      isHidden: index > 0,
    }));
  };
}

const type = named('type', isExported, (node, file) => {
  const value = node.field('type');
  const body = value?.type === 'interface_type' ? value : value?.child('field_declaration_list');
  if (!value || !body) return { signature: `type ${signatureOf(file, node, node.end, false)}` };
  const [kind, keyword] =
    body === value ? (['interface', 'interface'] as const) : (['class', 'struct'] as const);
  return { kind, body, signature: `type ${signatureOf(file, node, value.start, false)} ${keyword}` };
});

function importSpec(node: Node): Imported[] {
  const [specifier, alias] = [node.field('path')?.unquoted ?? '', node.field('name')?.text];
  if (alias === '_' || alias === '.')
    return [{ specifier, kind: alias === '_' ? 'side-effect' : 'wildcard' }];
  const local = alias ?? lastName(specifier.replace(/[./]v\d+$/, '')).replace(/^go-|-go$/, '');
  // A package may have another name than its folder.
  return [{ specifier, kind: 'named', bindings: [['*', local]], mayBeUsedUnnamed: !alias }];
}

function test(node: Node): TestBlock | undefined {
  const name = node.field('name')?.text ?? '';
  if (!/^(?:Test|Fuzz|Example)(?![a-z])/.test(name) || name === 'TestMain') return undefined;
  return {
    name,
    node,
    body: node.field('body'),
    expectsFailure: name.startsWith('Example') && /\/\/ Output:/.test(node.text),
  };
}

function subtest(node: Node): TestBlock | undefined {
  const [title, run] = /^\w+\.Run$/.test(node.field('function')?.head ?? '')
    ? (node.field('arguments')?.parts ?? [])
    : [];
  return run && title?.type.endsWith('string_literal')
    ? { name: title.unquoted, node, body: run.field('body') ?? run }
    : undefined;
}

export const go: Grammar = {
  name: 'go',
  languages: ['go'],
  exportsMembers: true,
  wrappers: /^(?:(?:const|var|type)_declaration|var_spec_list)$/,
  declares: {
    package_clause: shown,
    function_declaration: named('function', isExported),
    method_declaration: named('function', isExported, (node) => ({
      owner: node.field('receiver')?.find(/^type_identifier$/)[0]?.text,
    })),
    method_elem: named('function', isExported),
    type_elem: shown,
    type_spec: type,
    type_alias: type,
    const_spec: values('const '),
    var_spec: values('var '),
    field_declaration: values(''),
  },
  imports: { import_spec: importSpec },
  tests: { function_declaration: test, method_declaration: test, call_expression: subtest },
  skip: /^(?:t|\w+\.T\(\))\.Skip(?:f|Now)?\(/,
  skipsFile: /^\/\/ ?(?:go:|\+)build ignore\b/m,
};
