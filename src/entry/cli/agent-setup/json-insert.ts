import { InputError } from '../../../lib/errors.ts';

/** Where a value stands in the text. */
interface Span {
  start: number;
  end: number;
  members: Span[];
  key?: string;
}

/**
 * Sets the missing key at the end of `path`, or with `append` adds to the list there. It only inserts text,
 * since writing the document anew would lose its layout. `json` must be valid.
 */
export function insertJson(json: string, path: string[], value: unknown, { append = false } = {}): string {
  let parent = readSpans(json);
  for (const [depth, key] of path.entries()) {
    if (json[parent.start] !== '{') throw wrongKind(path.slice(0, depth), 'an object');
    const member = parent.members.findLast((each) => each.key === key);
    if (!member) {
      const nested = path
        .slice(depth + 1)
        .reduceRight((inner: unknown, name) => ({ [name]: inner }), append ? [value] : value);
      return addMember(json, parent, `"${key}": `, nested);
    }
    parent = member;
  }
  if (!append) return json;
  if (json[parent.start] !== '[') throw wrongKind(path, 'a list');
  return addMember(json, parent, '', value);
}

function wrongKind(path: string[], kind: string): InputError {
  return new InputError(`${path.length > 0 ? `"${path.join('.')}"` : 'Its content'} should be ${kind}.`);
}

function addMember(json: string, parent: Span, label: string, value: unknown): string {
  const last = parent.members.at(-1);
  const isOnOneLine = !/[\r\n]/.test(json.slice(parent.start, parent.end));
  if (last && isOnOneLine)
    return `${json.slice(0, last.end)}, ${label}${JSON.stringify(value)}${json.slice(last.end)}`;

  const newline = /\r\n|\r|\n/.exec(json)?.[0] ?? '\n';
  const step = /^[ \t]+(?=")/m.exec(json)?.[0] ?? '  ';
  const outer = indentAt(json, parent.start);
  const inner = last ? indentAt(json, last.start) : outer + step;
  const member = `\n${label}${JSON.stringify(value, undefined, step)}`.replaceAll('\n', newline + inner);
  if (last) return `${json.slice(0, last.end)},${member}${json.slice(last.end)}`;
  const closing = isOnOneLine ? newline + outer : '';
  return json.slice(0, parent.start + 1) + member + closing + json.slice(parent.start + 1);
}

function indentAt(json: string, offset: number): string {
  const lineStart = Math.max(json.lastIndexOf('\n', offset), json.lastIndexOf('\r', offset)) + 1;
  return /^[ \t]*/.exec(json.slice(lineStart))?.[0] ?? '';
}

function readSpans(json: string): Span {
  const top: Span = { start: 0, end: json.length, members: [] };
  const open = [top];
  let key: string | undefined;
  for (const match of json.matchAll(/("(?:[^"\\]|\\.)*")(\s*:)?|[{}[\]]|[\w.+-]+/g)) {
    const [token, text = '', colon] = match;
    const end = match.index + token.length;
    if (colon) key = JSON.parse(text);
    else if (token === '}' || token === ']') (open.pop() ?? top).end = end;
    else {
      const span: Span = { start: match.index, end, members: [], key };
      open.at(-1)?.members.push(span);
      if (token === '{' || token === '[') open.push(span);
      key = undefined;
    }
  }
  return top.members[0] ?? top;
}
