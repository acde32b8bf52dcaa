import { RE2JS } from 're2js';
import { MAX_MATCH_WORK, MAX_PATTERN_LENGTH } from '../shared/limits.ts';
import { namesInPattern } from './names.ts';

export interface Pattern {
  text: string;
  /** Undefined where it cannot be used. */
  expression: RE2JS | undefined;
  /** Why it cannot be used as written. It may have been mended all the same. */
  problem?: { code: 'pattern-invalid' | 'pattern-trivial'; why: string };
  /** The names that each alternative spells out. */
  names: string[][];
}

/** A pattern that finds something in both of these finds something in any file. */
const NONSENSE = ['zq xj_7 qv', 'kw vq_3 jz'];
const MAX_INSTRUCTIONS = 2000;
const LOOK_AROUND = /\(\?<?[=!](?:\\.|[^()\\]|\([^()]*\))*\)/g;
/** As grep writes alternatives. With spaces around it, or doubled, it is an operator of the code. */
const GREP_ALTERNATIVES = /^(?:[^|]*[^\s|]\\\|(?!\s|\\\|))+[^|]+$/;
/** How far a formatter may spread one statement. */
const WRAPPED_LINES = 12;
const MAX_WRAPPED_TRIES = 100;

function compile(text: string, flags = RE2JS.MULTILINE): RE2JS | string {
  if (text.length > MAX_PATTERN_LENGTH) return `longer than ${MAX_PATTERN_LENGTH} characters`;
  try {
    const expression = RE2JS.compile(text, flags);
    return expression.programSize() > MAX_INSTRUCTIONS ? 'too many repetitions' : expression;
  } catch (error) {
    return error instanceof Error ? error.message : String(error);
  }
}

function isTrivial(expression: RE2JS): boolean {
  return expression.test('') || NONSENSE.every((text) => expression.test(text));
}

/** One that RE2 refuses is tried without its look-around, then with its brackets as text. */
export function readPattern(text: string): Pattern {
  const isGrep = text.length <= MAX_PATTERN_LENGTH && GREP_ALTERNATIVES.test(text);
  const meant = isGrep ? text.replaceAll('\\|', '|') : text;
  const names = namesInPattern(meant);
  const written = compile(meant);
  if (typeof written !== 'string')
    return isTrivial(written)
      ? {
          text,
          names,
          expression: undefined,
          problem: { code: 'pattern-trivial', why: 'it matches any file' },
        }
      : { text, names, expression: written };
  const expression = [meant.replace(LOOK_AROUND, ''), meant.replace(/(?<!\\)[()[\]{}]|^[*+?]/g, '\\$&')]
    .map((mended) => compile(mended))
    .find((mended): mended is RE2JS => typeof mended !== 'string' && !isTrivial(mended));
  return { text, names, expression, problem: { code: 'pattern-invalid', why: written } };
}

/** Matches patterns out of one allowance of work. */
export class Search {
  /** Some match was not tried. */
  isSpent = false;
  private workLeft = MAX_MATCH_WORK;

  /** On one line, or over the few lines of a wrapped statement. */
  finds(pattern: Pattern, text: string): boolean {
    const { expression, names } = pattern;
    if (!expression) return false;
    return this.matches(expression, text) || this.findsWrapped(expression, names, text);
  }

  /** For files that the plan does not name: one that lacks the pattern's names costs no work. */
  findsElsewhere(pattern: Pattern, text: string): boolean {
    const isLikely = pattern.names.some(
      (names) => names.length > 0 && names.every((name) => text.includes(name)),
    );
    return isLikely && this.finds(pattern, text);
  }

  private findsWrapped(expression: RE2JS, alternatives: string[][], text: string): boolean {
    const spanning = compile(expression.pattern(), RE2JS.MULTILINE | RE2JS.DOTALL);
    if (typeof spanning === 'string') return false;
    const lines = text.split('\n').filter((line) => line.trim() !== '');
    const starts = lines.flatMap((line, at) =>
      alternatives.some(([first]) => first && line.includes(first)) ? at : [],
    );
    return starts.slice(0, MAX_WRAPPED_TRIES).some((at) => {
      const near = lines.slice(at, at + WRAPPED_LINES).map((line) => line.trim());
      const joined = near.join(' ');
      if (!alternatives.some((names) => names.every((name) => joined.includes(name)))) return false;
      return (
        this.matches(spanning, joined.replace(/(?<=[([]) | (?=[.)\]])/g, '')) ||
        this.matches(spanning, near.join('\n'))
      );
    });
  }

  private matches(expression: RE2JS, text: string): boolean {
    const work = expression.programSize() * text.length;
    this.isSpent ||= work > this.workLeft;
    if (work > this.workLeft) return false;
    this.workLeft -= work;
    return expression.test(text);
  }
}
