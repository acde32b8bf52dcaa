import type { Source } from '../../../lib/source/types.ts';

const TOKEN = /\n[ \t]*|[\p{L}\p{N}_$]+|(["'`]) *\1|[-+&|=<>*/!?]+|\S/gu;

/** What a file says, whatever its spacing, line breaks, quotes and trailing commas. */
function tokensOf({ language, uncommented, code, structure }: Source): string[] {
  // Without a grammar, any space inside a line may mean something.
  if (!structure) return uncommented.split('\n').flatMap((line) => line.trimEnd() || []);
  const isIndented = language === 'python';
  const tokens: string[] = [];
  const indents = [0];
  let depth = 0;
  let end = 0;
  for (const { 0: token, index } of code.matchAll(TOKEN)) {
    // The inside of a string that is not all in one token, such as one of several lines.
    const between = uncommented.slice(end, index);
    if (between.trim()) tokens.push(between);
    end = index + token.length;
    const written = uncommented.slice(index, end);
    if (token.startsWith('\n')) {
      if (written.trim()) tokens.push(written);
      else if (isIndented && depth === 0 && (code[end] ?? '\n') !== '\n') {
        while (token.length - 1 < (indents.at(-1) ?? 0)) indents.pop();
        if (token.length - 1 > (indents.at(-1) ?? 0)) indents.push(token.length - 1);
        tokens.push(`\n${indents.length}`);
      }
      continue;
    }
    if ('([{'.includes(token)) depth++;
    if (')]}'.includes(token)) {
      depth--;
      if (tokens.at(-1) === ',') tokens.pop();
    }
    tokens.push(/^["']./.test(token) ? `"${written.slice(1, -1)}"` : written);
  }
  return tokens;
}

/** Whether two versions of a file differ only as a formatter makes them. */
export function isReformatted(before: Source, after: Source): boolean {
  if (before.unparsed || after.unparsed) return false;
  const [old, now] = [tokensOf(before), tokensOf(after)];
  return old.length === now.length && old.every((token, index) => token === now[index]);
}
