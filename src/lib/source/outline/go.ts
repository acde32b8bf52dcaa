import type { Reader } from './reader.ts';
import { inside, type Statement, type Syntax, skipSpace, statements } from './statements.ts';

const GO: Syntax = { endsAtNewline: true, hasNoAngles: true };
/** `interface{}` and `struct{}` as a result's type open no body. */
const TOP_LEVEL: Syntax = { ...GO, beforeInnerBrace: /[^\w](?:interface|struct)$/ };

export function outlineGo(reader: Reader): string[] {
  const imports: string[] = [];
  for (const statement of statements(reader, 0, reader.code.length, TOP_LEVEL)) {
    const { start, end, head, signatureEnd } = statement;
    const keyword = /^(?:package|import|func|type|const|var)\b/.exec(head)?.[0];
    if (!keyword) continue;
    if (keyword === 'func' || keyword === 'package') {
      reader.add(0, reader.show(start, signatureEnd));
      continue;
    }
    const next = skipSpace(reader.code, start + keyword.length);
    const specs = reader.code[next] === '(' ? inside(reader, next, GO) : statements(reader, next, end, GO);
    for (const spec of specs) {
      if (keyword === 'import')
        imports.push(reader.stringAt(spec.start + Math.max(0, spec.head.search(/["`]/))));
      else if (keyword === 'type') addType(reader, spec);
      else if (!/^_\W/.test(`${spec.head} `))
        reader.add(0, `${keyword} ${reader.show(spec.start, spec.signatureEnd)}`);
    }
  }
  return imports;
}

function addType(reader: Reader, { start, end, body }: Statement): void {
  if (body === undefined) {
    reader.add(0, `type ${reader.show(start, end)}`);
    return;
  }
  reader.addBlock(0, `type ${reader.show(start, body)}`, () => {
    for (const member of inside(reader, body, TOP_LEVEL)) {
      // A tag may hold a default value.
      reader.add(1, reader.show(member.start, member.end).replace(/ `[^`]*`/g, ''));
    }
  });
}
