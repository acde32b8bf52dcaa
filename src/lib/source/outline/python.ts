import { logicalLines } from '../positions.ts';
import { isAssignment, MAX_DEPTH, type Reader } from './reader.ts';

const DEFINITION = /^(?:(?:async )?(def)|class) [\p{L}_]/u;
const BINDING = /^(?:type )?([\p{L}_][\p{L}\d_]*) ?(?:(:)|=(?!=)|\[)/u;
const KEYWORD = /^(?:else|try|finally|except|lambda)$/;

export function outlinePython(reader: Reader): string[] {
  const imports: string[] = [];
  const open: { indent: number; isFunction: boolean }[] = [];
  for (const { start, end, indent, text } of logicalLines(reader.code)) {
    while ((open.at(-1)?.indent ?? -1) >= indent) open.pop();
    if (/^(?:from|import)\s/.test(text)) for (const name of importsIn(text)) imports.push(name);
    const depth = open.length;
    if (open.at(-1)?.isFunction || depth > MAX_DEPTH) continue;

    const from = start + indent;
    const head = reader.head(from, end);
    const definition = DEFINITION.exec(head);
    const [, name, annotation] = BINDING.exec(head) ?? [];
    if (definition) {
      reader.add(
        depth,
        reader.show(
          from,
          firstOutside(reader, from, end, (at) => reader.code[at] === ':'),
        ),
      );
      open.push({ indent, isFunction: definition[1] !== undefined });
    } else if (head.startsWith('@')) {
      reader.add(depth, `${/^@[\w.]*/.exec(head)?.[0]}${head.includes('(') ? '(…)' : ''}`);
    } else if (head.startsWith('type ') && name) reader.add(depth, reader.show(from, end, true));
    else if (name && !KEYWORD.test(name) && !name.startsWith('_') && !head.startsWith(`${name}[`)) {
      // What a script keeps in lower-case names under an `if` or a loop is no part of its interface.
      if (depth > 0 || indent === 0 || annotation || name === name.toUpperCase())
        addBinding(reader, from, end, depth);
    }
  }
  return imports;
}

function addBinding(reader: Reader, from: number, end: number, depth: number): void {
  const equals = firstOutside(reader, from, end, (at) => isAssignment(reader.code, at));
  const value = reader.head(equals + 1, end).trim();
  const isAlias = /^(?:\w+\.)?(?:Union|Optional|Literal|Callable|Dict|List|Tuple|dict|list|tuple)\[/.test(
    value,
  );
  const callee = /^[A-Za-z_][\w.]*(?=\()/.exec(value)?.[0];
  if (isAlias) reader.add(depth, reader.show(from, end));
  else
    reader.add(
      depth,
      reader.show(from, equals) + (equals < end ? ` = ${callee ? `${callee}(…)` : '…'}` : ''),
    );
}

function firstOutside(reader: Reader, from: number, end: number, isWanted: (at: number) => boolean): number {
  for (let at = from; at < end; at++) {
    if (isWanted(at)) return at;
    if ('([{'.includes(reader.code.charAt(at))) at = reader.closerOf(at);
  }
  return end;
}

/** `from a import b` may mean the module `a.b`, so a name that could be one is given too. */
function importsIn(statement: string): string[] {
  const text = statement.replace(/[\s\\()]+/g, ' ').split(';', 1)[0] ?? '';
  const [, module, list] = /^(?:from ([\w.]+) )?import (.*)/.exec(text) ?? [];
  const names = list?.split(',').flatMap((name) => /^ ?([\w.]+)/.exec(name)?.[1] ?? []) ?? [];
  if (!module) return names;
  const prefix = module.endsWith('.') ? module : `${module}.`;
  return [module, ...names.filter((name) => name === name.toLowerCase()).map((name) => prefix + name)];
}
