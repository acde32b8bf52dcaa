import {
  type Declarer,
  type Grammar,
  type Imported,
  named,
  type ParsedFile,
  type TestBlock,
} from '../grammar.ts';
import { baseName } from '../languages.ts';
import { signatureOf } from '../signature.ts';
import type { Node } from '../syntax.ts';

const SKIP = /\b(?:skip\b|xfail\b|expectedFailure\b|skip[iI]f\(\s*(?:True|1)\b|skipUnless\(\s*False\b)/;
/** An importer never sees the names in these blocks. */
const HIDING = /^if\s+(?:__name__\s*==|False\b|(?:typing\.)?TYPE_CHECKING)/;

function isPublic(name: string): boolean {
  return !name.startsWith('_') || /^__\w+__$/.test(name);
}

function decoratorsOf({ parent }: Node): Node[] {
  return parent?.type === 'decorated_definition'
    ? parent.children.filter(({ type }) => type === 'decorator')
    : [];
}

function definition(kind: 'function' | 'class'): Declarer {
  return named(
    kind,
    (node) => isPublic(node.field('name')?.text ?? ''),
    (node, file) => {
      const decorators = decoratorsOf(node);
      return {
        kind: /\bProtocol\b/.test(node.field('superclasses')?.head ?? '') ? 'interface' : kind,
        above: decorators.flatMap(({ parts: [value] }) =>
          value ? `@${signatureOf(file, value, value.end, false)}` : [],
        ),
        isAbstract:
          file.path.endsWith('.pyi') ||
          // A group of commands, as Click and Typer declare it, needs no body either.
          decorators.some(({ head }) => /\b(?:abstract\w+|overload)\b|\.(?:group|callback)\(/.test(head)),
      };
    },
  );
}

const assignment: Declarer = (node, file) => {
  const [left, right] = [node.field('left'), node.field('right')];
  const names =
    left?.find(/^(?:identifier|attribute|subscript)$/).filter(({ type }) => type === 'identifier') ?? [];
  const own = names.map((name, index) => ({
    node,
    name,
    kind: 'variable' as const,
    isExported: isPublic(name.text),
    headerEnd: right?.start,
    suffix: right ? ' = …' : '',
    isHidden: index > 0 || !isPublic(name.text),
  }));
  return [...own, ...((right?.type === 'assignment' && [assignment(right, file) ?? []].flat()) || [])];
};

function entries(node: Node): [string, string | undefined][] {
  return node
    .fields('name')
    .map((entry) => [(entry.field('name') ?? entry).text, entry.field('alias')?.text]);
}

function importFrom(node: Node, { path }: ParsedFile): Imported[] {
  const specifier = node.field('module_name')?.text ?? '';
  if (node.child('wildcard_import'))
    return [{ specifier, kind: baseName(path).startsWith('__init__.') ? 're-export' : 'wildcard' }];
  // Only a package, or the `x as x` idiom, imports a name in order to pass it on.
  const isPassedOn =
    baseName(path).startsWith('__init__.') || entries(node).every(([name, alias]) => name === alias);
  const isLocal = node.closest(/^function_definition$/) !== undefined;
  const bindings = entries(node).map(([name, alias]): [string, string] => [name, alias ?? name]);
  return [{ specifier, kind: isPassedOn && !isLocal ? 're-export' : 'named', bindings }];
}

function listedIn(statement: Node): string[] | undefined {
  return /^__all__\b/.test(statement.head)
    ? statement.find(/^string$/).map(({ unquoted }) => unquoted)
    : undefined;
}

function test(node: Node, { code }: ParsedFile): TestBlock | undefined {
  const name = node.field('name')?.text ?? '';
  const isSuite = node.type === 'class_definition';
  const marks = decoratorsOf(node).map(({ start, end }) => code.slice(start, Math.min(end, start + 300)));
  if ((!isSuite && !name.startsWith('test')) || marks.some((mark) => /^@(?:pytest\.)?fixture\b/.test(mark)))
    return undefined;
  // A mark on one parameter leaves the other cases running.
  const isSkipped = marks.some((mark) => !mark.includes('parametrize') && SKIP.test(mark));
  return { name, node, body: node.field('body'), start: decoratorsOf(node)[0]?.start, isSuite, isSkipped };
}

export const python: Grammar = {
  name: 'python',
  languages: ['python'],
  isIndented: true,
  wrappers:
    /^(?:decorated_definition|block|(?:expression|if|try|with)_statement|(?:elif|else|except|finally)_clause)$/,
  declares: {
    function_definition: definition('function'),
    class_definition: definition('class'),
    assignment,
    type_alias_statement: named(
      'type',
      () => true,
      (node) => ({ name: node.field('left')?.find(/^identifier$/)[0] }),
    ),
    if_statement: (node) => (HIDING.test(node.head) ? [] : undefined),
  },
  addExports(exports, { root }, { declarations, imports }) {
    for (const { kind, specifier } of imports) if (kind === 'wildcard') exports.wildcards.push(specifier);
    let listed: string[] | undefined;
    for (const statement of root.children) {
      const names = listedIn(statement);
      if (names) listed = /^__all__\s*[:=]/.test(statement.head) ? names : (listed ?? []).concat(names);
    }
    if (!listed) return;
    const known = new Set(declarations.flatMap(({ name, owner }) => (owner ? [] : name)));
    for (const { specifier, bindings } of imports)
      for (const { name, local } of bindings) {
        if (name !== '*' && !known.has(local)) exports.origins.set(local, { module: specifier, name });
        known.add(local);
      }
    const isOpenEnded = exports.wildcards.length > 0 || known.has('__getattr__');
    exports.names = new Set(listed.filter((name) => isOpenEnded || known.has(name)));
    exports.wildcards = [];
  },
  imports: {
    import_statement: (node) =>
      entries(node).map(([specifier, alias]) => ({
        specifier,
        kind: 'named',
        bindings: [['*', alias ?? specifier.split('.')[0] ?? '']],
      })),
    import_from_statement: importFrom,
    future_import_statement: () => [{ specifier: '__future__', kind: 'side-effect' }],
    call: (node) => {
      const specifier = /^(?:importlib\.)?import_module\(\s*["']([\w.]+)["']/.exec(node.head)?.[1];
      return specifier && node.field('function')?.text.endsWith('import_module')
        ? [{ specifier, kind: 'dynamic' }]
        : [];
    },
  },
  implies: {
    expression_statement: (node) => listedIn(node) ?? [],
    // A type may be written as a string.
    string: (node) => (node.closest(/^type$/) && node.unquoted.match(/\w+/g)) || [],
  },
  tests: { function_definition: test, class_definition: test },
  skip: /^(?:(?:pytest\.(?:skip|xfail)|self\.skipTest)\(|raise (?:unittest\.)?SkipTest|pytestmark = \[?pytest\.mark\.skip\b|__test__ = False)/,
  skipsFile: new RegExp(
    String.raw`^(?:pytest\.skip\(|pytestmark\s*=\s*(?:\[[^\]]{0,500}?)?[\w.]{0,40}${SKIP.source})`,
    'm',
  ),
};
