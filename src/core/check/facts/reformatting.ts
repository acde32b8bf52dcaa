import { isScript, type Language } from '../../../lib/source/languages.ts';
import type { Source } from '../../../lib/source/types.ts';

const TOKEN = /\n[ \t]*|[\p{L}\p{N}_$]+|(["'`]) *\1|[-+&|=<>*/!?]+|\S/gu;

/** In the others, such as shell, Ruby and C, a space, a line break or the kind of quote can change the meaning. */
const FREE_FORM: Language[] = ['javascript', 'typescript', 'python', 'go', 'rust', 'java', 'csharp'];
/** A line break after one of these ends the statement in JavaScript and Go. */
const ENDS_AT_BREAK = ['return', 'throw', 'yield', 'break', 'continue'];

const WRAPS_AFTER = ['=', 'return', 'if', 'elif', 'while', 'import'];
const KEYWORD = /^(?:in|return|yield|assert|and|or|not|else)$/;

/** What a file says, whatever its spacing, line breaks, quotes and trailing commas. */
function tokensOf({ language, uncommented, code, structure }: Source): string[] {
  if (!structure || !FREE_FORM.includes(language))
    return uncommented.split('\n').flatMap((line) => line.trimEnd() || []);
  const isIndented = language === 'python';
  const tokens: string[] = [];
  const indents = [0];
  // For each open bracket, whether a comma before its end is what makes it a tuple.
  const brackets: boolean[] = [];
  let end = 0;
  for (const { 0: token, index } of code.matchAll(TOKEN)) {
    // The inside of a string that is not all in one token, such as one of several lines.
    const between = uncommented.slice(end, index);
    if (between.trim()) tokens.push(between);
    end = index + token.length;
    const written = uncommented.slice(index, end);
    if (token.startsWith('\n')) {
      if (written.trim()) tokens.push(written);
      else if (ENDS_AT_BREAK.includes(tokens.at(-1) ?? '') && !isIndented) tokens.push('\n');
      else if (isIndented && brackets.length === 0 && (code[end] ?? '\n') !== '\n') {
        while (token.length - 1 < (indents.at(-1) ?? 0)) indents.pop();
        if (token.length - 1 > (indents.at(-1) ?? 0)) indents.push(token.length - 1);
        tokens.push(`\n${indents.length}`);
      }
      continue;
    }
    const last = tokens.at(-1) ?? '';
    if (')]}'.includes(token)) {
      if (!brackets.pop() && last === ',') tokens.pop();
    } else if (last === ',' && brackets.length > 0) brackets[brackets.length - 1] = false;
    if ('([{'.includes(token))
      brackets.push(token === '(' && (!/[\w)\]>!]$/.test(last) || KEYWORD.test(last)));
    tokens.push(
      (isIndented || isScript(language)) && /^["']./.test(token) ? `"${written.slice(1, -1)}"` : written,
    );
  }
  return isIndented ? withoutWrapping(tokens) : tokens;
}

/** To break a long line, Python's formatters put the whole of a value, a condition or an import in brackets. */
function withoutWrapping(tokens: string[]): string[] {
  const opened: number[] = [];
  const dropped = new Set<number>();
  for (const [index, token] of tokens.entries()) {
    if ('([{'.includes(token)) opened.push(index);
    if (!')]}'.includes(token)) continue;
    const start = opened.pop() ?? 0;
    const isWhole = WRAPS_AFTER.includes(tokens[start - 1] ?? '') && /^[\n:]/.test(tokens[index + 1] ?? '\n');
    if (token === ')' && opened.length === 0 && isWhole) dropped.add(start).add(index);
  }
  return tokens.filter((_, index) => !dropped.has(index));
}

/** Whether two versions of a file differ only as a formatter makes them. */
export function isReformatted(before: Source, after: Source): boolean {
  if (before.unparsed || after.unparsed) return false;
  const [old, now] = [tokensOf(before), tokensOf(after)];
  return old.length === now.length && old.every((token, index) => token === now[index]);
}
