import { logicalLines } from '../positions.ts';
import { MAX_DEPTH, type Reader } from './reader.ts';

const SCOPE = /^(?:class|module) /;
const METHOD = /^(?:(?:private|protected|public|private_class_method) )?def [^\s(;]+/;
const MACRO =
  /^(?:attr_\w+|include|extend|prepend|has_many|has_one|belongs_to) [:A-Z][\w:?]*(?:, :\w+)*|^(?:private|protected)$/;
const CONSTANT = /^[A-Z]\w*(?= ?=[^=~])/;
const REQUIRE = /^require(_relative)?[ (]+["']/;

/** Nesting is read from indentation, which Ruby's authors keep and which no keyword can confuse. */
export function outlineRuby(reader: Reader): string[] {
  const imports: string[] = [];
  const open: { indent: number; isMethod: boolean }[] = [];
  for (const { start, end, indent } of logicalLines(reader.code)) {
    const from = start + indent;
    const head = reader.head(from, end).trim();
    const required = REQUIRE.exec(head);
    if (required) {
      const name = reader.stringAt(from + reader.code.slice(from, end).search(/["']/));
      imports.push(required[1] && !name.startsWith('.') ? `./${name}` : name);
    }
    // Only a definition or an `end` closes a scope: a heredoc's last line may stand at the margin.
    if (/^end\b/.test(head) || SCOPE.test(head) || METHOD.test(head)) {
      while ((open.at(-1)?.indent ?? -1) >= indent) open.pop();
    }
    const depth = open.length;
    if (open.at(-1)?.isMethod || depth > MAX_DEPTH) continue;

    const method = METHOD.exec(head)?.[0];
    if (method) {
      const hasParameters = reader.code[from + method.length] === '(';
      const signature = hasParameters ? reader.show(from, reader.closerOf(from + method.length) + 1) : method;
      // A keyword argument's default follows a colon.
      reader.add(depth, signature.replace(/(\w:) (?:\[[^\]]*\]|\{[^}]*\}|\([^)]*\)|[^,)])+/g, '$1 …'));
    } else if (SCOPE.test(head)) reader.add(depth, /^\w+ (?:<< )?[\w:]*(?: < [\w:]+)?/.exec(head)?.[0] ?? '');
    else reader.add(depth, (MACRO.exec(head) ?? CONSTANT.exec(head))?.[0] ?? '');
    if ((method || SCOPE.test(head)) && !/\bend$|^def [^=(]*(?:\(.*\))? = /.test(head))
      open.push({ indent, isMethod: method !== undefined });
  }
  return imports;
}
