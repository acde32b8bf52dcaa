import { RE2JS } from 're2js';
import { say } from '../../../../lib/markdown/build.ts';
import { MAX_MATCH_WORK, MAX_PATTERN_LENGTH } from './limits.ts';
import { fault, quote } from './outcome.ts';
import type { Fault } from './types.ts';

/** A pattern that finds something in both of these finds something in any file. */
const NONSENSE = ['zq xj_7 qv', 'kw vq_3 jz'];
const MAX_INSTRUCTIONS = 2000;

export function compilePattern(pattern: string): RE2JS | Fault {
  const invalid = (why: string): Fault =>
    fault(
      'pattern-invalid',
      say`The pattern ${quote(pattern)} cannot be used: ${quote(why)}.`,
      say`Write a short RE2 expression, with brackets escaped and no look-around or back-reference.`,
    );
  if (pattern.length > MAX_PATTERN_LENGTH) return invalid(`longer than ${MAX_PATTERN_LENGTH} characters`);
  let compiled: RE2JS;
  try {
    compiled = RE2JS.compile(pattern, RE2JS.MULTILINE);
  } catch (error) {
    return invalid(error instanceof Error ? error.message : String(error));
  }
  if (compiled.programSize() > MAX_INSTRUCTIONS) return invalid('too many repetitions');
  if (!compiled.test('') && !NONSENSE.every((text) => compiled.test(text))) return compiled;
  return fault(
    'pattern-trivial',
    say`The pattern ${quote(pattern)} matches any file.`,
    say`Match the call or import that makes the link.`,
  );
}

/** Matches patterns out of one allowance of work. */
export class Patterns {
  private workLeft = MAX_MATCH_WORK;

  /** Undefined once the allowance is spent. */
  matches(pattern: RE2JS, text: string): boolean | undefined {
    const work = pattern.programSize() * text.length;
    if (work > this.workLeft) return undefined;
    this.workLeft -= work;
    return pattern.test(text);
  }
}
