import { wordSet } from '../../../../lib/text/words.ts';
import { isClosing, isOpening, isWordAt, type Token, textAt } from './tokens.ts';
import { CONNECTIVES } from './words.ts';

const SENTENCE_ENDS = wordSet('. ! ? |');

/** Splits a line at full stops and bars outside brackets. A question keeps its mark. */
export function sentencesOf(line: Token[]): Token[][] {
  const sentences: Token[][] = [[]];
  let depth = 0;
  for (let at = 0; at < line.length; at++) {
    const written = line[at] as Token;
    // A dot between two references joins them: "#1 · #2".
    const joins = written.source === '·' && line[at - 1]?.ref && line[at + 1]?.ref && !isWordAt(line, at + 2);
    const token: Token = joins ? { kind: 'mark', text: ',', source: '·', spaced: true } : written;
    if (isOpening(token.text)) depth++;
    else if (isClosing(token.text) && depth > 0) depth--;
    const ends = depth === 0 && SENTENCE_ENDS.has(token.text);
    if (!ends || token.text === '?') sentences.at(-1)?.push(token);
    if (ends) sentences.push([]);
  }
  return sentences.filter((sentence) => sentence.length > 0);
}

/** Whether what stands at `at` cannot belong to the noun or reference before it. */
export function endsClause(tokens: Token[], at: number): boolean {
  return !isWordAt(tokens, at) || CONNECTIVES.has(textAt(tokens, at));
}
