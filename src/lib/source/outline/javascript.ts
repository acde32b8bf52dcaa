import { listed, MAX_DEPTH, type Reader } from './reader.ts';
import { inside, type Statement, type Syntax, skipSpace, statements } from './statements.ts';

const SCRIPT: Syntax = {
  preamble: /@[\w$.]+\(?/y,
  beforeInnerBrace: /(?:[:|&,?]|=>|(?<![\w$.])(?:import|export|type|const|let|var|is|keyof|extends))$/,
  endsAtNewline: true,
};
const LISTED: Syntax = { ...SCRIPT, endsAtComma: true };

const DECLARATION =
  /^(?:(?:export|default|declare|abstract|async|const(?= enum)) )*(?:(function|class)\b|(interface|enum|type|namespace|module|const|let|var) [^=(.]|(global) )/;
const RE_EXPORT = /^export ?(?:type ?)?[{*]/;
const COMMON_EXPORT = /^(?:module\.exports|exports)\b[\w$.]* ?=|^export ?=/;
const PROPERTY = /^[\w$]+(?:\.[\w$]+)+ ?=/;
const FUNCTION = /^(?:async )?function\b/;
const ARROW = /^(?:async ?)?(?:[<(]|[\w$]+ ?=>)/;
const CALL = /^(?:new )?[A-Za-z_$][\w$.]*(?= ?[<(])/;
const IMPORT = /(?<![\w$.])(?:from|import|(?:import|require)\s{0,20}\()\s{0,20}["']/g;

export function outlineScript(reader: Reader): string[] {
  const { code, source } = reader;
  const component = /\.(?:vue|svelte)$/i.test(source.path);
  const ranges = component
    ? [...code.matchAll(/<script\b[^<>]{0,300}>/g)].slice(0, 2).map(({ index, 0: tag }) => {
        const end = code.indexOf('</script', index);
        return [index + tag.length, end < 0 ? code.length : end] as const;
      })
    : [[0, code.length] as const];
  for (const [from, to] of ranges) {
    for (const statement of statements(reader, from, to, SCRIPT)) declare(reader, statement, 0);
  }
  return [...code.matchAll(IMPORT)].map(({ index, 0: opening }) =>
    reader.stringAt(index + opening.length - 1),
  );
}

function declare(reader: Reader, statement: Statement, depth: number): void {
  const { start, end, head, body, equals, signatureEnd } = statement;
  const kind = DECLARATION.exec(head)?.slice(1).find(Boolean);
  const block = (opener: number, syntax: Syntax, add: (member: Statement) => void): void =>
    reader.addBlock(depth, headerOf(reader, start, opener), () => {
      for (const member of inside(reader, opener, syntax)) add(member);
    });

  if (RE_EXPORT.test(head)) reader.add(depth, reader.show(start, end, true));
  else if (kind === 'function') reader.add(depth, reader.show(start, signatureEnd));
  else if (kind === 'type') {
    const value = skipSpace(reader.code, (equals ?? end) + 1);
    const isObject = reader.code[value] === '{' && skipSpace(reader.code, reader.closerOf(value) + 1) >= end;
    if (isObject) block(value, LISTED, (member) => addTypeMember(reader, member, depth + 1));
    else reader.add(depth, reader.show(start, end, true));
  } else if (kind === 'const' || kind === 'let' || kind === 'var') {
    addBinding(reader, statement, depth, depth > 0 || /^(?:export|declare) /.test(head));
  } else if (kind && body !== undefined) {
    if (kind === 'class') block(body, SCRIPT, (member) => addClassMember(reader, member, depth + 1));
    else if (kind === 'interface') block(body, LISTED, (member) => addTypeMember(reader, member, depth + 1));
    else if (kind === 'enum') reader.add(depth, `${reader.show(start, body)} ${names(reader, body)}`);
    else block(body, SCRIPT, (member) => declare(reader, member, depth + 1));
  } else if (head.startsWith('export default')) {
    addValue(reader, statement, start + 'export default'.length, depth, true);
  } else if (COMMON_EXPORT.test(head) || PROPERTY.test(head)) {
    addBinding(reader, statement, depth, COMMON_EXPORT.test(head));
  }
}

function addTypeMember(reader: Reader, { start, end }: Statement, depth: number): void {
  reader.add(depth, reader.show(start, end, true));
}

function addClassMember(reader: Reader, member: Statement, depth: number): void {
  const { head, equals, body } = member;
  if (!/^[\w$#*[]/.test(head) || /^static ?\{/.test(head)) return;
  if (equals === undefined && body !== undefined) reader.add(depth, reader.show(member.start, body));
  else addBinding(reader, member, depth, !/^(?:private |(?:static )?(?:readonly )?#)/.test(head));
}

/** Functions and classes are always listed. Other values are listed, by name, where others can use them. */
function addBinding(reader: Reader, statement: Statement, depth: number, isPublic: boolean): void {
  const { start, end, equals } = statement;
  if (equals !== undefined) addValue(reader, statement, equals + 1, depth, isPublic);
  else if (isPublic) reader.add(depth, withoutLiterals(reader.show(start, end)));
}

function addValue(
  reader: Reader,
  statement: Statement,
  from: number,
  depth: number,
  isPublic: boolean,
): void {
  const { start, end, head, equals, arrow, body } = statement;
  const at = skipSpace(reader.code, from);
  const value = reader.head(at, end);
  const isWholeModule = /^(?:export default|module\.exports ?=|export ?=)/.test(head);
  if (FUNCTION.test(value)) reader.add(depth, reader.show(start, body ?? at));
  else if (ARROW.test(value) && arrow !== undefined) reader.add(depth, `${reader.show(start, arrow)} => …`);
  else if (/^class\b/.test(value) && body !== undefined && depth < MAX_DEPTH) {
    reader.addBlock(depth, headerOf(reader, start, body), () => {
      for (const member of inside(reader, body, SCRIPT)) addClassMember(reader, member, depth + 1);
    });
  } else if (isWholeModule) {
    const name = /^[A-Za-z_$][\w$.]* ?$/.test(value) ? value.trim() : callIn(value);
    reader.add(
      depth,
      `${reader.show(start, from)} ${value.startsWith('{') ? names(reader, at) : (name ?? '…')}`,
    );
  } else if (isPublic) {
    const name = withoutLiterals(reader.show(start, equals ?? from));
    const call = callIn(value);
    reader.add(depth, call ? `${name} = ${call}` : name);
  }
}

/** A declaration file gives a constant's value as its type. Only a union of literals is surely no value. */
function withoutLiterals(declaration: string): string {
  return declaration.replace(/(?<=[:[,] ?)(?:"[^"]*"|'[^']*'|`[^`]*`|\d{4,})(?! \||\d)/g, '…');
}

/** A base class may be a call, with any values in it. */
function headerOf(reader: Reader, start: number, opener: number): string {
  const header = reader.show(start, opener);
  return /\bclass\b/.test(header) ? header.replace(/(extends [\w$.]+)\(.*\)/, '$1(…)') : header;
}

function callIn(value: string): string | undefined {
  const callee = CALL.exec(value)?.[0];
  return callee && `${callee}(…)`;
}

/** An enum's members or an object's keys, without their values. */
function names(reader: Reader, opener: number): string {
  const found = [...inside(reader, opener, { endsAtNewline: false, endsAtComma: true })].flatMap(
    ({ head }) => /^(?:(?:async|get|set) )?([A-Za-z_$][\w$]*)/.exec(head)?.[1] ?? [],
  );
  return `{ ${listed(found)} }`;
}
