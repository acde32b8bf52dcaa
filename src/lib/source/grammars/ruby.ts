import { type Declarer, type Grammar, type Imported, named, shown, type TestBlock } from '../grammar.ts';
import { listed } from '../signature.ts';
import type { Node } from '../syntax.ts';

const BLOCK = /^([xf]?)(describe|context|feature|it|specify|scenario|example|test|skip|pending)$/;
const SKIP = /:(?:skip|pending)\b(?!\s*=>\s*false)|\b(?:skip|pending):(?!\s*false)/;

function isPublic(node: Node): boolean {
  if (node.parent?.type === 'argument_list') return !node.parent.parent?.head.startsWith('private');
  let before = node.previous;
  while (before && !(before.type === 'identifier' && /^(?:private|protected|public)$/.test(before.text)))
    before = before.previous;
  return before?.text !== 'private';
}

/** The header of an empty definition ends before its `end`. */
function definition(kind: 'function' | 'class' | 'module'): Declarer {
  return named(
    kind,
    (node) => node.type !== 'method' || isPublic(node),
    (node) => {
      const name = node.field('name');
      const last = node.field('parameters') ?? node.field('superclass') ?? name;
      return {
        name: name?.field('name') ?? name,
        owner: name?.field('scope')?.text,
        headerEnd: last?.end,
        isAbstract: false,
      };
    },
  );
}

const call: Declarer = (node) => {
  const method = node.field('method')?.text ?? '';
  if (/^(?:private|protected|public|module_function|private_class_method)$/.test(method)) return undefined;
  const names = node.field('arguments')?.parts ?? [];
  if (/^(?:include|extend)$/.test(method))
    return {
      ...shown(node),
      signature: `${method} ${listed(names.flatMap(({ head }) => /^[A-Z][\w:]*$/.exec(head) ?? []))}`,
    };
  if (!/^(?:attr_\w+|scope|has_many|has_one|belongs_to)$/.test(method)) return [];
  const symbols = names
    .slice(0, method.startsWith('attr_') ? undefined : 1)
    .filter(({ type }) => type === 'simple_symbol');
  return symbols.map((symbol, index) => ({
    node,
    name: undefined,
    anonymous: symbol.text.slice(1),
    kind: 'variable',
    isExported: true,
    signature: index === 0 ? `${method} ${listed(symbols.map(({ head }) => head))}` : '',
  }));
};

function required(node: Node): Imported[] {
  const method = node.field('method')?.text ?? '';
  const path =
    /^(?:require|require_relative|autoload|load)$/.test(method) &&
    !node.field('receiver') &&
    node.field('arguments')?.child('string');
  if (!path || path.child('interpolation')) return [];
  const isRelative = method === 'require_relative' && !path.unquoted.startsWith('.');
  return [{ specifier: (isRelative ? './' : '') + path.unquoted, kind: 'wildcard' }];
}

function example(node: Node): TestBlock | undefined {
  const [, prefix, word] = BLOCK.exec(node.field('method')?.text ?? '') ?? [];
  if (!word || (node.field('receiver')?.text ?? 'RSpec') !== 'RSpec') return undefined;
  const [body, list] = [node.field('block'), node.field('arguments')];
  const isSkip = /^(?:skip|pending)$/.test(word);
  if (!body && (isSkip || !list?.child('string'))) return undefined;
  const [title, ...marks] = list?.parts ?? [];
  return {
    name: title?.unquoted ?? '',
    node,
    body,
    isSuite: /^(?:describe|context|feature)$/.test(word),
    isSkipped: prefix === 'x' || !body || isSkip || marks.some(({ head }) => SKIP.test(head)),
    isFocused: prefix === 'f',
  };
}

function defined(node: Node): TestBlock | undefined {
  const [name, isSuite] = [node.field('name')?.text ?? '', node.type === 'class'];
  return isSuite || name.startsWith('test_') ? { name, node, body: node.field('body'), isSuite } : undefined;
}

export const ruby: Grammar = {
  name: 'ruby',
  languages: ['ruby'],
  isIndented: true,
  exportsMembers: true,
  wrappers: /^(?:body_statement|singleton_class|call|argument_list|if|unless|then|else|begin)$/,
  declares: {
    method: definition('function'),
    singleton_method: definition('function'),
    class: definition('class'),
    module: definition('module'),
    call,
    assignment: (node) => {
      const name = node.field('left');
      return name?.type === 'constant'
        ? { node, name, kind: 'variable', isExported: true, headerEnd: name.end }
        : undefined;
    },
  },
  imports: { call: required },
  tests: { call: example, method: defined, class: defined },
  skip: /^(?:skip|pending)\b(?! ?[=.])/,
};
