import { parseDocument } from 'yaml';

/*
 * Front matter is read field by field, so that one bad line costs one field. Plain values skip the YAML
 * library: it would take `issues: #12` for a comment, and refuse `paths: *.ts` and `title: Auth: tokens`.
 */

export interface FrontMatter {
  /** By lower-case name, as written after the colon and on the lines below. */
  fields: [name: string, written: string][];
  /** Lines that belong to no field. */
  strays: string[];
  rest: string;
}

const OPENER = /^\s*-{3,}[ \t]*\n/;
const CLOSER = /^(?:-{3,}|\.{3})[ \t]*$/m;
const FIELD = /^["']?([\p{L}_][\p{L}\d_ -]{0,40})["']?:(.*)$/u;
const COMMENT = /(?:^|[ \t])#(?:[ \t].*)?$/gm;
const ITEM = /^\s*[-*](?:\s|$)/;
/** Braces hold a glob's alternatives, and brackets may be part of a file's name. */
const LIST_MEMBER = /\s*("(?:[^"\\\n]|\\.)*"|'(?:[^'\n]|'')*'|(?:\{[^{}\n]*\}|[^,;\n])+)/g;

/** Undefined if front matter opens and never closes. */
export function splitFrontMatter(text: string): FrontMatter | undefined {
  const none = { fields: [], strays: [], rest: text };
  const opener = OPENER.exec(text)?.[0];
  if (!opener) return none;
  const after = text.slice(opener.length);
  const closer = CLOSER.exec(after);
  const lines = after
    .slice(0, closer?.index)
    .split('\n')
    .filter((line) => !/^\s*(?:#(?!\d)|$)/.test(line));
  if (!closer) return FIELD.test(lines[0]?.trim() ?? '') ? undefined : none;

  const margin = lines[0]?.search(/\S/) ?? 0;
  const found: FrontMatter = { fields: [], strays: [], rest: after.slice(closer.index + closer[0].length) };
  for (const line of lines) {
    const [, name, value = ''] = (line.search(/\S/) <= margin && FIELD.exec(line.trimStart())) || [];
    const open = found.fields.at(-1);
    if (name) found.fields.push([name.trim().toLowerCase().replace(/[ -]/g, '_'), value]);
    else if (open && /^[\s\]]|^[-*](?:\s|$)/.test(line)) open[1] += `\n${line}`;
    else found.strays.push(line);
  }
  // Prose between two rules is not front matter.
  return found.fields.length === 0 && lines.length > 0 ? none : found;
}

export function readScalar(written: string): string {
  const text = written.trim();
  if (!/["'|>#~\n]|^null$/i.test(text)) return text;
  if (/^(?:"[^"\\\n]*"|'[^'\n]*')$/.test(text)) return text.slice(1, -1);
  if (/^["'|>]/.test(text)) {
    const document = parseDocument(`value: ${text}`, { schema: 'failsafe' });
    const value = document.errors.length === 0 && document.get('value');
    if (typeof value === 'string') return value.trim();
  }
  const plain = text
    .replace(COMMENT, '')
    .split('\n')
    .map((line) => line.trim())
    .join(' ')
    .trim();
  return /^(?:null|Null|NULL|~)$/.test(plain) ? '' : plain;
}

/** Takes a list in either of YAML's forms, one value, or values with commas between them. */
export function readList(given: string): string[] {
  // Editors for prose curl the quotes as they are typed.
  const written = given.replace(/[“”]/g, '"');
  const lines = written.split('\n').filter((line) => line.replace(COMMENT, '').trim());
  if (lines.length > 0 && lines.every((line) => ITEM.test(line)))
    return lines.map((line) => readScalar(line.replace(ITEM, ''))).filter(Boolean);
  const text = written.replace(COMMENT, '').trim();
  const inside = /^\[[\s\S]*\]$/.test(text) ? text.slice(1, -1) : text;
  return [...inside.trim().matchAll(LIST_MEMBER)]
    .map(([, member = '']) => readScalar(member))
    .filter(Boolean);
}
