import type { ParsedFile } from './grammar.ts';
import type { Node } from './syntax.ts';

const STATEMENT = /^(?:(?:expression|assignment)_statement|(?:let|var|lexical)_declaration)$/;
/** `void name`, `(void)name` and `_ = name` only quiet a linter. With a call in them they do something. */
const DISCARDS = /^(?:void |\(void\) ?|(?:(?:let|var|const) )?_ = &?)[\w$.:]+;?$/;
const PLAIN_VALUE = /^(?:identifier|member_expression|number|string|template_string|true|false|null)$/;
const NEVER = /^\(?(?:false|False|0)\)?$/;

/** A constant of a JavaScript module that holds a plain value, and whose name stands nowhere else. */
function isUnreadConstant(node: Node, { code, markup, checkTime }: ParsedFile): boolean {
  if (node.type !== 'lexical_declaration' || node.parent?.type === 'export_statement') return false;
  return node.parts.every((declarator) => {
    checkTime();
    const [name, value] = [declarator.field('name'), declarator.field('value')];
    if (name?.type !== 'identifier' || !value || !PLAIN_VALUE.test(value.type)) return false;
    if (value.find(/^call_expression$/).length > 0) return false;
    const word = new RegExp(`(?<![\\w$])${name.text.replaceAll('$', '\\$')}(?![\\w$])`);
    return !word.test(code.slice(name.end)) && !word.test(code.slice(0, name.start)) && !word.test(markup);
  });
}

/**
 * Gives the test of whether a node cannot run or has no effect. Ask it about each node in the order of the file.
 * It knows only what the syntax shows, and follows no values.
 */
export function deadCodeFinder(file: ParsedFile): (node: Node) => boolean {
  // The constants of a plain script are there for other scripts.
  const isModule = file.root.children.some(({ type }) => /^(?:import|export)_statement$/.test(type));
  // `_` may be a name like any other, as for gettext and Lodash.
  const usesBlank = /(?<![\w$.])_[(.]\S/.test(file.code);
  const unreachable = new Set<Node>();
  return (node) => {
    const { type, parent, role } = node;
    if (
      type === 'return_statement' &&
      role === null &&
      /block$|^(?:compound_statement|statement_list)$/.test(parent?.type ?? '')
    )
      for (let next = node.next; next && (next.isComment || STATEMENT.test(next.type)); next = next.next)
        unreachable.add(next);
    if (
      /^(?:if_statement|if_expression|preproc_if)$/.test(type) &&
      NEVER.test(node.field('condition')?.head ?? '')
    )
      for (const child of node.children) if (child.role !== 'alternative') unreachable.add(child);
    if (unreachable.has(node)) return true;
    if (!STATEMENT.test(type)) return false;
    const isLoneString =
      type === 'expression_statement' && node.children[0]?.type === 'string' && !/^["']use /.test(node.head);
    const discards = DISCARDS.test(node.head) && !(usesBlank && node.head.includes('_ = '));
    return isLoneString || discards || (isModule && isUnreadConstant(node, file));
  };
}

/** In JavaScript, a parameter of a function around the identifier has its name. */
export function isShadowed(identifier: Node): boolean {
  for (let outer = identifier.parent; outer; outer = outer.parent) {
    const list = /function|^method_definition$/.test(outer.type)
      ? outer.child('formal_parameters')
      : undefined;
    const names = list?.parts.map((part) => part.field('pattern') ?? part) ?? [outer.field('parameter')];
    if (names.some((name) => name?.type === 'identifier' && name.text === identifier.text)) return true;
  }
  return false;
}
