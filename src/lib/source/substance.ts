import { blank } from './spans.ts';
import type { Source } from './types.ts';

/** What an empty file needs in order to compile. */
const FILLER =
  /^(?:;+|#!.*|# ?frozen_string_literal:.*|#pragma once|\/\/go:build .*|export ?\{ ?\};?|["']use \w+["'];?|pass|\.\.\.|package [\w.]+;?|<\?php)$/;

/** How often a line may follow itself before it is padding. The rows of a table may do so freely. */
const MAX_REPEATS = 3;

/** The text without its comments and its dead code. */
export function effectiveText({ uncommented, structure }: Source): string {
  const dead = structure?.deadCode ?? [];
  return blank(
    uncommented,
    dead.map(({ start, end }) => ({ kind: 'comment', start, end })),
  );
}

export function hasSubstance(source: Source): boolean {
  return source.uncommented.split('\n').some((line) => line.trim() !== '' && !FILLER.test(line.trim()));
}

/**
 * Lines as an editor counts them, less the padding. Comments and blank lines may make up half; a repeated
 * comment counts once, and blank lines count only in ones and twos before more text.
 */
export function countLines(source: Source): number {
  const uncommented = source.uncommented.split('\n');
  const effective = effectiveText(source).split('\n');
  const comments = new Set<string>();
  let [codeLines, otherLines, blanks, repeats] = [0, 0, 0, 0];
  for (const [index, written] of source.text.split('\n').entries()) {
    const line = written.trim();
    const code = uncommented[index]?.trim();
    if (line === '' || code === ';') {
      blanks++;
      continue;
    }
    repeats = uncommented[index] === uncommented[index - 1] && !code?.endsWith(',') ? repeats + 1 : 0;
    if (code && (!effective[index]?.trim() || (source.structure && repeats >= MAX_REPEATS))) continue;
    if (code) codeLines++;
    else if (comments.has(line) && line !== '/**' && line !== '*/' && line !== '"""') continue;
    else {
      comments.add(line);
      otherLines++;
    }
    otherLines += Math.min(blanks, 2);
    blanks = 0;
  }
  return codeLines + Math.min(otherLines, codeLines);
}
