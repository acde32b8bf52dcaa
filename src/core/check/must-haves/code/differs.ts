import { type Phrase, say } from '../../../../lib/markdown/build.ts';
import { fault, quote } from '../shared/outcome.ts';
import type { Fault } from '../shared/types.ts';
import type { NewLine } from './code.ts';

/** The substance holds, and the plan's letter does not. */
export function differs(name: string, message: Phrase, suggestion: Phrase, detail?: string): Fault {
  return fault(name, message, suggestion, { isAdvice: true, ...(detail === undefined ? {} : { detail }) });
}

export function lineIn(path: string, { line, text }: NewLine): Phrase {
  return say`${quote(`${path}:${line}`)} has ${quote(text)}`;
}
