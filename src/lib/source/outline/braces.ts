import { listed, type Reader } from './reader.ts';
import { inside, type Statement, type Syntax, skipSpace, statements } from './statements.ts';

// Java, C, C++, C#, Kotlin, Swift, PHP and their kin, by what their declarations have in common.

const BRACES: Syntax = {
  preamble:
    /@(?!interface\b)[\w.:]+\(?|#?\[|#(?:\\\n|.)*|<\?php|(?:public|private|protected):(?!:)|[A-Z_][A-Z_\d]{3,60}(?=[ \t]*\n\s{0,80}[^\s{=])/y,
  endsAtNewline: true,
};
const CONTAINER =
  /^(?:template ?<.*> ?)?(?:[\w@]+ )*?@?(class|interface|struct|enum|record|object|trait|protocol|extension|namespace|union|contract|message|service|model|actor|extern(?= " *" ?\{))\b/;
const IMPORT =
  /^(?:global )?(?:import|using|use) (?:static |function )?([\w.\\]*\w)(?:\.\*|\._)?(?: as \w+)? ?$/;
const QUOTED_IMPORT =
  /^[ \t]*(?:#[ \t]*(?:include|import)|import|require(?:_once)?|include(?:_once)?)[ \t(]*(?:<([\w./+-]+)>|["'])/gm;
const CONTROL =
  /^(?:if|else|for|foreach|while|do|switch|try|catch|finally|return|throw|echo|import|init|static_assert)\b(?! ?\(.*:)/;
/** A type or a keyword, and then a name. */
const DECLARATION = /^[\w~][^=(]*[\w>\]*&?][ *&:]+[$~`]?[\p{L}_]/u;

export function outlineBraces(reader: Reader): string[] {
  const imports = [...reader.code.matchAll(QUOTED_IMPORT)].map(
    ({ index, 0: opening, 1: system }) => system ?? reader.stringAt(index + opening.length - 1),
  );
  for (const statement of statements(reader, 0, reader.code.length, BRACES))
    declare(reader, statement, 0, imports);
  return imports;
}

function declare(reader: Reader, statement: Statement, depth: number, imports: string[]): void {
  const { start, end, head, body, equals, arrow, signatureEnd } = statement;
  const imported = IMPORT.exec(head)?.[1];
  if (imported) imports.push(imported);
  if (imported || CONTROL.test(head)) return;

  // A base class's arguments stand in the header.
  const signature = reader
    .show(start, Math.min(signatureEnd, arrow ?? end))
    .replace(/(?<=[(,] ?)\d\w{3,}/g, '…');
  const kind = CONTAINER.exec(head)?.[1];
  const returnsOne = /^(?:struct|enum|union|object)$/.test(kind ?? '') && /^[^:]*\)$/.test(signature);
  if (!kind || returnsOne || body === undefined || equals !== undefined) {
    const isConstructor = depth > 0 && /^~?(?:[A-Z]\w*[a-z]\w*|init|constructor) ?\([^"']*$/.test(signature);
    const isDefinition = body !== undefined && /^[\w:~]+ ?\([^"']*\)$/.test(signature);
    if (DECLARATION.test(head) || isConstructor || isDefinition) reader.add(depth, signature);
    return;
  }
  // The name that a typedef gives comes after the body.
  const alias =
    head.startsWith('typedef') &&
    /^\w+/.exec(reader.head(skipSpace(reader.code, end), reader.code.length))?.[0];
  const header = alias ? `${signature.replace(new RegExp(` ${alias}$`), '')} ${alias}` : signature;
  if (kind === 'enum') reader.add(depth, `${header} { ${listed(constantsOf(reader, body))} }`);
  else {
    reader.addBlock(depth, header, () => {
      for (const member of inside(reader, body, BRACES)) declare(reader, member, depth + 1, imports);
    });
  }
}

function constantsOf(reader: Reader, body: number): string[] {
  const members = inside(reader, body, { ...BRACES, preamble: /@[\w.]+\(?|\[|#.*/y, endsAtComma: true });
  return [...members].flatMap(({ head }) => /^(?:case )?(\w+) ?(?:[=({]|$)/.exec(head)?.[1] ?? []);
}
