import { parseJson } from '../text/decode.ts';

/*
 * The values of front matter's fields, as people write them. A YAML parser would take `issues: #12` for a comment
 * and refuse `paths: *.ts` and `title: Auth: tokens`, and every command that reads issues would wait for it to load.
 */

const QUOTED = /"(?:[^"\\\n]|\\.)*"|'(?:[^'\n]|'')*'/.source;
const ALL_QUOTED = new RegExp(`^(?:${QUOTED})$`);
const QUOTED_OR_COMMENT = new RegExp(`(?<![^\\s[,])(${QUOTED})|(?:^|[ \\t])#(?:[ \\t].*)?$`, 'gm');
const BLOCK_HEADER = /^[|>][\d+-]{0,2}(?:[ \t]+(?:#.*)?)?\n/;
const ITEM = /^[-*](?:\s+|$)/;
/** Braces hold a glob's alternatives, and brackets may be part of a file's name. */
const LIST_MEMBER = new RegExp(`\\s*(${QUOTED}|(?:\\{[^{}]*\\}|[^,;])+)`, 'g');

export interface ListLine {
  /** With its quotes and commas. */
  text: string;
  /** It had a dash before it. */
  isItem: boolean;
}

/** On one line, also where it was written on several. */
export function readScalar(value: string): string {
  const written = value.trim();
  if (!/["'|>#~\n]|^null$/i.test(written)) return written;
  if (BLOCK_HEADER.test(written)) return linesOf(written).slice(1).join(' ');
  const lines = linesOf(written);
  // Quotes may span lines, and a comment ends with its own.
  const text = /^["']/.test(written)
    ? withoutComments(lines.join(' ')).trim()
    : linesOf(withoutComments(written)).join(' ');
  if (ALL_QUOTED.test(text)) return unquoted(text);
  return /^(?:null|Null|NULL|~)$/.test(text) ? '' : text;
}

/** Takes a list in either of YAML's forms, one value, or values with commas between them. */
export function readList(value: string): string[] {
  return listLines(value)
    .flatMap(({ text, isItem }) =>
      isItem ? [text] : [...text.matchAll(LIST_MEMBER)].map(([, member = '']) => member),
    )
    .map(readScalar)
    .filter(Boolean);
}

/** A list without its brackets, dashes and comments, for a reader that also knows the remarks between members. */
export function listLines(value: string): ListLine[] {
  // Editors for prose curl the quotes as they are typed.
  const text = withoutComments(value.replace(/[“”]/g, '"')).trim();
  return linesOf(text.replace(/^\[(?:([\s\S]*)\]|([^\]]*))$/, '$1$2')).map((line) => ({
    text: line.replace(ITEM, ''),
    isItem: ITEM.test(line),
  }));
}

function linesOf(text: string): string[] {
  return text
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
}

function withoutComments(text: string): string {
  return text.includes('#') ? text.replace(QUOTED_OR_COMMENT, '$1') : text;
}

function unquoted(text: string): string {
  if (text.startsWith("'")) return text.slice(1, -1).replaceAll("''", "'");
  // Backslashes that escape nothing are those of a Windows path.
  return String(parseJson(text) ?? text.slice(1, -1));
}
