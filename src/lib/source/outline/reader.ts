import { bracketFinder, matchAt } from '../positions.ts';
import type { Source } from '../source.ts';

export interface Outline {
  lines: string[];
  /** As `resolveImport` takes them. */
  imports: string[];
}

/** Declarations nest no deeper in practice, and the bound keeps the work linear. */
export const MAX_DEPTH = 4;

const MAX_READ = 4000;
const MAX_SHOWN = 400;
const MAX_LISTED = 40;
const HEAD_LENGTH = 300;
const HARMLESS_DEFAULT = /^\s*(?:true|false|null|nil|none|undefined|-?\d{1,3}|\[\]|\{\}|\(\))\s*$/i;
const BLANKED_STRING = /("""|'''|["'`])\s*\1/y;
/** A name, as in a union of literals. Keys and passwords are longer, or mix in digits. */
const WORDS = /^[\p{L}_@#$*./:[\]|,"= -]{0,32}\d{0,3}[a-z]{0,2}$/u;
const BEFORE_TYPE = /(?:[:|<>[]|\bextern|\bmodule|Literal\[[^\]]*,)\s?$/;

/** One file's code, and the only way from it into an outline: no value gets through `show`. */
export class Reader {
  readonly source: Source;
  readonly code: string;
  readonly closerOf: (opener: number) => number;
  readonly lines: string[] = [];

  constructor(source: Source) {
    this.source = source;
    this.code = source.code;
    this.closerOf = bracketFinder(source.code);
  }

  /** Enough of a declaration to tell its kind. Being short, it is safe for any pattern. */
  head(start: number, end: number): string {
    return this.code.slice(start, Math.min(end, start + HEAD_LENGTH)).replace(/\s+/g, ' ');
  }

  /** What the string that opens here holds. */
  stringAt(quote: number): string {
    const [blanked = ''] = matchAt(BLANKED_STRING, this.code, quote) ?? [];
    return this.source.text.slice(quote + 1, quote + Math.max(1, blanked.length - 1));
  }

  add(depth: number, text: string): void {
    if (text) this.lines.push('  '.repeat(depth) + text);
  }

  /** A header with its members below it. */
  addBlock(depth: number, header: string, addMembers: () => void): void {
    this.add(depth, `${header} {`);
    const before = this.lines.length;
    if (depth < MAX_DEPTH) addMembers();
    if (this.lines.length > before) this.add(depth, '}');
    else this.lines[before - 1] += '}';
  }

  /** On one line, without default values, and with strings only where they are types. */
  show(start: number, end: number, isType = false): string {
    const { code } = this;
    const { language } = this.source;
    const hasLiteralTypes = language !== 'c' && language !== 'php' && language !== 'ruby';
    const stop = Math.min(end, start + MAX_READ);
    const parts: string[] = [];
    let depth = 0;
    for (let at = start; at < stop; at++) {
      const character = code.charAt(at);
      const blanked = '"\'`'.includes(character) && matchAt(BLANKED_STRING, code, at)?.[0];
      if (blanked) {
        const inside = this.stringAt(at);
        const isShown =
          hasLiteralTypes && WORDS.test(inside) && (isType || BEFORE_TYPE.test(parts.slice(-200).join('')));
        parts.push(character, isShown ? inside : '…', character);
        at += blanked.length - 1;
      } else if (depth > 0 && language !== 'rust' && isAssignment(code, at)) {
        const next = this.#endOfValue(at + 1, stop);
        const value = code.slice(at + 1, Math.min(next, stop));
        parts.push('=', code[at + 1] === ' ' ? ' ' : '', HARMLESS_DEFAULT.test(value) ? value.trim() : '…');
        if (code[next] === '}' && /\s$/.test(value)) parts.push(' ');
        at = next - 1;
      } else if (character > ' ') {
        if (character === '(' || character === '{') depth++;
        else if (character === ')' || character === '}') depth--;
        parts.push(character);
      } else {
        // The text between a template's holes is blanked too.
        const gap = this.source.uncommented.charAt(at) > ' ' ? '…' : ' ';
        if (parts.at(-1) !== gap) parts.push(gap);
      }
    }
    const text = parts
      .join('')
      .replace(/([([<]) (?!=)|,? ([)\]])|, (>)|[,;]( \})/g, '$1$2$3$4')
      .replace(/([=:]) \| /g, '$1 ')
      .trim();
    return text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN)}…` : text;
  }

  #endOfValue(from: number, stop: number): number {
    let at = from;
    for (; at < stop && !',)]}'.includes(this.code.charAt(at)); at++) {
      if ('([{'.includes(this.code.charAt(at))) at = this.closerOf(at);
      else if (this.code[at] === '<')
        at += (matchAt(/<[\w\s,.[\]]{1,80}>/y, this.code, at)?.[0].length ?? 1) - 1;
    }
    return at;
  }
}

export function isAssignment(code: string, at: number): boolean {
  return code[at] === '=' && !'=>~'.includes(code[at + 1] ?? ' ') && !'=!<'.includes(code[at - 1] ?? ' ');
}

export function listed(names: readonly string[]): string {
  const more = names.length - MAX_LISTED;
  return names.slice(0, MAX_LISTED).join(', ') + (more > 0 ? `, and ${more} more` : '');
}
