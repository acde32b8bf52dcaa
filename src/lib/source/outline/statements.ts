import { matchAt } from '../positions.ts';
import { isAssignment, type Reader } from './reader.ts';

/** Offsets in the code. All but `start` and `end` are of the first such mark outside any bracket. */
export interface Statement {
  start: number;
  end: number;
  head: string;
  equals?: number;
  /** The first `=>`, or the first after `equals`. */
  arrow?: number;
  /** The brace that opens a body. */
  body?: number;
  /** Where the name and the type end, and the value or the body begins. */
  signatureEnd: number;
}

export interface Syntax {
  /** Sticky. Attributes and the like, which are passed over with any bracket that they end in. */
  preamble?: RegExp;
  /** Tried on what precedes a brace, to tell one that is part of a type or a list of names. */
  beforeInnerBrace?: RegExp;
  endsAtNewline: boolean;
  endsAtComma?: boolean;
  /** Where `<` never opens a list of types. */
  hasNoAngles?: boolean;
}

const SPACE = /\s*/y;
const UNFINISHED = /(?:[=,|&:<.]|[=-]>|[^+]\+|\b(?:extends|implements|where|throws))$/;
const CONTINUATION = /[{|&?:=>,+]|\.(?!\.)|->|(?:extends|implements|where|throws)\s/y;

/** The statements between two offsets. Brackets are jumped over, so each level is read once. */
export function* statements(reader: Reader, from: number, to: number, syntax: Syntax): Generator<Statement> {
  for (let at = skipSpace(reader.code, from); at < to; at = skipSpace(reader.code, at)) {
    const preamble = syntax.preamble && matchAt(syntax.preamble, reader.code, at)?.[0];
    if (preamble) {
      at += preamble.length;
      if (/[([]$/.test(preamble)) at = reader.closerOf(at - 1) + 1;
    } else {
      const statement = readStatement(reader, at, to, syntax);
      if (statement.end > at) yield statement;
      at = Math.max(statement.end, at + 1);
    }
  }
}

/** The statements inside the bracket that opens at `opener`. */
export function inside(reader: Reader, opener: number, syntax: Syntax): Generator<Statement> {
  return statements(reader, opener + 1, reader.closerOf(opener), syntax);
}

export function skipSpace(code: string, at: number): number {
  return at + (matchAt(SPACE, code, at)?.[0].length ?? 0);
}

function readStatement(reader: Reader, start: number, to: number, syntax: Syntax): Statement {
  const { code } = reader;
  const marks: Pick<Statement, 'equals' | 'arrow' | 'body'> = {};
  let angles = 0;
  let last = start;
  const before = (): string => code.slice(Math.max(start, last - 11), last + 1);
  let at = start;
  for (; at < to; at++) {
    const character = code.charAt(at);
    if (character === ';' || (character === ',' && syntax.endsAtComma && angles === 0)) break;
    if (character === '\n' && syntax.endsAtNewline) {
      const next = skipSpace(code, at);
      if (!UNFINISHED.test(before()) && !matchAt(CONTINUATION, code, next)) break;
      at = next - 1;
    }
    if (character <= ' ') continue;
    const isInHeader = marks.equals === undefined;
    if ('([{'.includes(character)) {
      const isBody = character === '{' && angles === 0 && !syntax.beforeInnerBrace?.test(before());
      if (isBody) marks.body ??= at;
      at = reader.closerOf(at);
      if (isBody && isInHeader) {
        at++;
        break;
      }
    } else if (code.startsWith('=>', at)) {
      marks.arrow ??= at;
    } else if (isInHeader && character === '<' && !syntax.hasNoAngles) angles++;
    else if (character === '>' && angles > 0 && !'=-'.includes(code.charAt(at - 1))) angles--;
    else if (isInHeader && angles === 0 && isAssignment(code, at)) {
      marks.equals = at;
      marks.arrow = undefined;
    }
    last = at;
  }
  const end = Math.min(at, to);
  return {
    start,
    end,
    head: reader.head(start, end),
    ...marks,
    signatureEnd: marks.equals ?? marks.body ?? end,
  };
}
