import { normalizeDocument } from './normalize.ts';

/** Some lines of a document. */
export interface Excerpt {
  text: string;
  /** Of the first, from 1. */
  line: number;
}

/** A top-level field, with all its lines. */
export interface Field extends Excerpt {
  /** In lower case, with `_` between words. */
  name: string;
  /** As written after the colon and on the lines below. `field-values.ts` reads it. */
  value: string;
}

export interface Document {
  /** What stands between the two rules. */
  yaml?: Excerpt;
  fields: Field[];
  /** The lines of the front matter that belong to no field. */
  strays: string[];
  /** It opens with a rule and a field, and no rule closes them. Then the body is the whole text. */
  isUnclosed: boolean;
  body: Excerpt;
}

const OPENER = /^\s*-{3,}[^\S\n]*\n/;
const CLOSER = /^(?:-{3,}|\.{3})[^\S\n]*$/m;
const FIELD = /^["']?([\p{L}_][\p{L}\d_ -]{0,40})["']?:(?!\/\/)(.*)$/u;
/** `#12` is a value. */
const BLANK_OR_COMMENT = /^\s*(?:#(?!\d)|$)/;
const ITEM = /^[-*](?:\s|$)/;
/** A name as a program writes it. A label in prose has a capital, or several words. */
const KEY = /^[ \t]*["']?[a-z_][\w-]*["']?:(?!\/\/)/m;
const HEADING = /^#(?:#| +\P{Ll})/mu;

/** Front matter is read field by field, so that one bad line costs one field. */
export function splitFrontMatter(written: string): Document {
  const text = normalizeDocument(written);
  const plain: Document = { fields: [], strays: [], isUnclosed: false, body: { text, line: 1 } };
  const opener = OPENER.exec(text)?.[0];
  if (!opener) return plain;
  const after = text.slice(opener.length);
  const closer = CLOSER.exec(after);
  const yaml = { text: after.slice(0, closer?.index), line: opener.split('\n').length };
  const { fields, strays } = readFields(yaml);
  if (closer && !isMarkdown(yaml.text, fields, strays)) {
    const rest = after.slice(closer.index + closer[0].length + 1);
    const body = { text: rest, line: yaml.line + yaml.text.split('\n').length };
    return { yaml, fields, strays, isUnclosed: false, body };
  }
  const [opening = ''] = yaml.text.trimStart().split(/\n[ \t]*\n/, 1);
  if (!KEY.test(opening) || (strays[0] && opening.startsWith(strays[0].trimStart()))) return plain;
  return { ...plain, isUnclosed: true, fields: readFields({ ...yaml, text: opening }).fields };
}

function readFields(yaml: Excerpt): Pick<Document, 'fields' | 'strays'> {
  const fields: Field[] = [];
  const strays: string[] = [];
  let margin: number | undefined;
  let takesItems = false;
  for (const [index, text] of yaml.text.replace(/\n$/, '').split('\n').entries()) {
    const open = fields.at(-1);
    if (open && BLANK_OR_COMMENT.test(text)) open.text += `\n${text}`;
    if (BLANK_OR_COMMENT.test(text)) continue;
    const indent = text.search(/\S/);
    margin ??= indent;
    const [, key, value = ''] = (indent <= margin && FIELD.exec(text.trimStart())) || [];
    if (key) {
      const name = key.trim().toLowerCase().replace(/[ -]/g, '_');
      fields.push({ name, value, text, line: yaml.line + index });
      takesItems = BLANK_OR_COMMENT.test(value);
    } else if (open && (/^[\s\]}]/.test(text) || (takesItems && ITEM.test(text)))) {
      open.value += `\n${text}`;
      open.text += `\n${text}`;
    } else strays.push(text);
  }
  return { fields, strays };
}

/** Issues often open with a horizontal rule, and have another further down. */
function isMarkdown(between: string, fields: Field[], strays: string[]): boolean {
  if (/^(?:```|~~~|<!--)/m.test(between)) return true;
  if (between.startsWith('{')) return false;
  // A rule in prose has a blank line before it, or it would underline a heading.
  if (KEY.test(between)) return strays.length > 0 && (fields.length === 0 || /\n[ \t]*\n$/.test(between));
  const areLabels = fields.length > 0 && fields.every(({ text }) => /^[^:]*\w \w[^:]*:/.test(text));
  return strays.length > 0 || areLabels || HEADING.test(between);
}
