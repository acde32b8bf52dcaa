import type { Source } from '../source.ts';

const TOKEN = /[\w$\u00a1-\uffff]+|"[^"\n]*"?|'[^'\n]*'?|=>|\.\.\.|::|[=!]==?|\S/g;
const TOKEN_WITHOUT_STRINGS = /[\w$\u00a1-\uffff]+|::|\S/g;

export function isName(token: string): boolean {
  return /^[A-Za-z_$\u00a1-\uffff]/.test(token);
}

export function isString(token: string): boolean {
  return token.startsWith('"') || token.startsWith("'");
}

export function unquoted(token: string): string {
  return isString(token) ? token.slice(1, -1) : token;
}

/** The words and marks of a file's code, with its brackets paired. */
export class Tokens {
  readonly all: string[] = [];
  private readonly closers: number[] = [];
  private readonly lineStarts: boolean[] = [];

  constructor({ code, text, language }: Source) {
    const open: number[] = [];
    let newline = code.indexOf('\n');
    for (const match of code.matchAll(language === 'rust' ? TOKEN_WITHOUT_STRINGS : TOKEN)) {
      const [token] = match;
      const index = this.all.length;
      const startsLine = newline >= 0 && newline < match.index;
      if (startsLine) newline = code.indexOf('\n', match.index);
      this.lineStarts.push(startsLine);
      this.closers.push(index);
      this.all.push(isString(token) ? text.slice(match.index, match.index + token.length) : token);
      if ('([{'.includes(token)) open.push(index);
      else if (')]}'.includes(token)) this.closers[open.pop() ?? index] = index;
    }
    for (const index of open) this.closers[index] = this.all.length;
  }

  at(index: number): string {
    return this.all[index] ?? '';
  }

  startsLine(index: number): boolean {
    return this.lineStarts[index] === true;
  }

  /** The token after this one, or after the whole group if this one opens a bracket. */
  after(index: number): number {
    return (this.closers[index] ?? index) + 1;
  }

  /** The tokens directly inside a bracket, or with no bracket those at the top of the file. */
  inside(opener = -1): number[] {
    const end = opener < 0 ? this.all.length : this.after(opener) - 1;
    const indexes: number[] = [];
    for (let index = opener + 1; index < end; index = this.after(index)) indexes.push(index);
    return indexes;
  }

  /** The comma-separated entries inside a bracket. */
  entries(opener: number): number[][] {
    const entries: number[][] = [[]];
    for (const index of this.inside(opener)) {
      if (this.at(index) === ',') entries.push([]);
      else entries.at(-1)?.push(index);
    }
    return entries.filter((entry) => entry.length > 0);
  }
}
