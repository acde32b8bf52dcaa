import { listed, MAX_DEPTH, type Reader } from './reader.ts';
import { inside, type Statement, type Syntax, statements } from './statements.ts';

const ITEMS: Syntax = { preamble: /#!?\[/y, beforeInnerBrace: /(?:::|\buse)$/, endsAtNewline: false };
const FIELDS: Syntax = { ...ITEMS, endsAtComma: true };
const ITEM =
  /^(?:pub ?(?:\([^)]*\))? ?)?(?:(?:default|async|unsafe|safe|auto|const(?= (?:fn|unsafe|async|extern))|extern(?: " *")?(?= (?:fn|unsafe))) )*(fn|struct|enum|union|trait|impl|mod|type|const|static|use|extern|macro_rules)\b/;
const MAX_USE_LENGTH = 4000;

export function outlineRust(reader: Reader): string[] {
  const imports: string[] = [];
  for (const item of statements(reader, 0, reader.code.length, ITEMS)) declare(reader, item, 0, imports);
  const declared = new Set(imports);
  return imports.filter((path) => !/^[A-Z]/.test(path) && !declared.has(`self::${path}`));
}

function declare(reader: Reader, item: Statement, depth: number, imports: string[]): void {
  const { start, end, head, body, signatureEnd } = item;
  const [opening = '', kind] = ITEM.exec(head) ?? [];
  if (!kind || /^mod tests?\b|^const _\b/.test(head)) return;
  const signature = reader.show(start, kind === 'type' ? end : signatureEnd).replace(/,$/, '');
  if (kind === 'use') {
    const tree = reader.code.slice(start, Math.min(end, start + MAX_USE_LENGTH)).replace(/\s+/g, ' ');
    if (depth === 0) imports.push(...pathsIn(tree.slice(opening.length)));
    if (head.startsWith('pub')) reader.add(depth, signature);
  } else if (body === undefined || /^(?:fn|type|const|static|macro_rules)$/.test(kind)) {
    if (kind === 'mod' && depth === 0) imports.push(`self::${head.slice(opening.length).trim()}`);
    reader.add(depth, signature);
  } else if (kind === 'enum') {
    const variants = [...inside(reader, body, FIELDS)].map((each) =>
      reader.show(each.start, each.equals ?? each.end),
    );
    reader.add(depth, `${signature} { ${listed(variants).replace(/#\[[^[\]]*\] ?/g, '')} }`);
  } else {
    const hasFields = kind === 'struct' || kind === 'union';
    reader.addBlock(depth, signature, () => {
      for (const member of inside(reader, body, hasFields ? FIELDS : ITEMS)) {
        if (hasFields) reader.add(depth + 1, reader.show(member.start, member.signatureEnd));
        else declare(reader, member, depth + 1, imports);
      }
    });
  }
}

/** `a::{b::C, D}` gives `a::b` and `a`: a name in capitals is an item, never a module. */
function pathsIn(tree: string): string[] {
  const prefixes = [''];
  const paths: string[] = [];
  for (const [, name = '', mark] of tree.replace(/ as \w+| /g, '').matchAll(/([^{},]*)([{},]|$)/g)) {
    const path = (prefixes.at(-1) ?? '') + name;
    if (mark === '{' && prefixes.length > MAX_DEPTH) break;
    if (mark === '{') prefixes.push(path);
    else if (name) paths.push(path.replace(/::(?:[A-Z*].*|self)$/, ''));
    if (mark === '}') prefixes.pop();
  }
  return paths;
}
