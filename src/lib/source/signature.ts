import type { ParsedFile } from './grammar.ts';
import type { Node } from './syntax.ts';

const MAX_READ = 4000;
const MAX_LISTED = 40;
const MAX_SHOWN = 400;
const LEFT_OUT =
  /^(?:decorator|(?:marker_)?annotation|attribute_(?:list|item)|field_initializer_list|constructor_initializer)$|comment$/;
const HAS_DEFAULT = /(?<!type_)parameters?(?:_declaration)?$|assignment_pattern$|^keyword_argument$/;
const HARMLESS_DEFAULT = /^(?:true|false|null|nil|none|undefined|-?\d{1,3}|\[\]|\{\}|\(\))$/i;
const STRING = /^(?:\w+_)?string(?:_literal)?$/;
/** A name, as in a union of literals. Keys and passwords are longer, or mix in digits. */
const WORDS = /^[\p{L}_@#$*./:[\]|,"= -]{0,32}\d{0,3}[a-z]{0,2}$/u;

/** What stands for a node that a signature must not show. */
function replacement(node: Node, { code }: ParsedFile, showsLiteralTypes: boolean): string | undefined {
  const { type, parent, role } = node;
  if (LEFT_OUT.test(type) || role === 'tag') return '';
  const isDefault =
    HAS_DEFAULT.test(parent?.type ?? '') &&
    (/^(?:value|default_value|right)$/.test(role ?? '') ||
      /=\s*$/.test(code.slice(node.previous?.end ?? node.start, node.start)));
  if (isDefault) return HARMLESS_DEFAULT.test(node.head) ? node.text : '…';
  if (/^(?:arguments|argument_list)$/.test(type) && role !== 'superclasses')
    return node.children.length > 0 ? '(…)' : '()';
  if (!STRING.test(type)) return undefined;
  const isName =
    node.closest(/^(?:literal_type|type|extern_modifier|module)$/)?.parent !== undefined || role === 'name';
  return showsLiteralTypes && isName && WORDS.test(node.unquoted) ? node.text : '"…"';
}

/** Part of a node on one line, with no default values, and with strings only where they are types. */
export function signatureOf(file: ParsedFile, node: Node, end: number, showsLiteralTypes: boolean): string {
  const stop = Math.min(end, node.start + MAX_READ);
  let [text, at] = ['', node.start];
  const visit = (inner: Node): void => {
    const shown = replacement(inner, file, showsLiteralTypes);
    if (shown !== undefined) {
      text += file.code.slice(at, inner.start) + shown;
      at = inner.end;
      return;
    }
    for (const child of inner.children) {
      if (child.start >= stop) break;
      visit(child);
    }
  };
  visit(node);
  return tidy(text + file.code.slice(at, stop));
}

export function tidy(signature: string): string {
  const text = signature
    .replace(/\s+/g, ' ')
    .replace(/([([]|(?<! )<) (?!=)|,? ([)\]])|, (>)|[,;]( \})/g, '$1$2$3$4')
    .replace(/([=:]) \| /g, '$1 ')
    .replace(/^ | ?[,;:={]? ?$/g, '');
  return text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN)}…` : text;
}

export function listed(names: readonly string[]): string {
  const more = names.length - MAX_LISTED;
  return names.slice(0, MAX_LISTED).join(', ') + (more > 0 ? `, and ${more} more` : '');
}
