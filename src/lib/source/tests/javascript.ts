import { bracketFinder, matchAt } from '../positions.ts';
import type { Source } from '../source.ts';
import { past } from '../spans.ts';
import type { Block } from './types.ts';

const CALL =
  /(?<![\w$.])(?:Deno\.|QUnit\.|t\.(?=test))?([xf]?)(it|test|specify|describe|context|suite)(?=\s*[.(])/g;
const MODIFIER =
  /\s*\.\s*(skip|todo|fixme|ignore|only|each|for|skipIf|runIf|if|concurrent|sequential|serial|parallel|describe|fails|failing|prop)\b(?:<[^()]{0,200}>)?/y;
const TAKES_ARGUMENTS = /^(?:each|for|skipIf|runIf|if|prop)$/;
const OPENER = /\s*[(`]/y;
const TITLE = /\s*(?:\{\s*name:\s*)?(["'`])/y;
const SKIP_OPTION = /\s*,\s*\{[^{}]{0,200}\b(?:skip|todo|ignore)\s*:\s*(?:true|["'`])/y;
const NO_BODY = /\s*(?:,\s*)?\)/y;

export function javaScriptTests({ code, text }: Source): Block[] {
  const closerOf = bracketFinder(code);
  const blocks: Block[] = [];
  for (const call of code.matchAll(CALL)) {
    const [, prefix, word = ''] = call;
    let isSuite = /^(?:describe|context|suite)$/.test(word);
    let [isSkipped, isFocused] = [prefix === 'x', prefix === 'f'];
    let at = call.index + call[0].length;
    for (let step = 0; step < 6; step++) {
      const [written, modifier] = matchAt(MODIFIER, code, at) ?? [];
      if (!written || !modifier) break;
      at += written.length;
      isSuite ||= modifier === 'describe';
      isFocused ||= modifier === 'only';
      isSkipped ||= /^(?:skip|todo|fixme|ignore)$/.test(modifier);
      if (!TAKES_ARGUMENTS.test(modifier) || !matchAt(OPENER, code, at)) continue;
      const opener = OPENER.lastIndex - 1;
      at = code[opener] === '`' ? past(code, '`', opener + 1) : closerOf(opener) + 1;
      const argument = code.slice(opener + 1, Math.min(at - 1, opener + 20)).trim();
      isSkipped ||=
        modifier === 'skipIf' ? /^(?:true|1)$/.test(argument) : /^(?:false|0|\[\])$/.test(argument);
    }
    if (!matchAt(OPENER, code, at)?.[0].endsWith('(')) continue;
    const opener = OPENER.lastIndex - 1;
    const quote = matchAt(TITLE, code, opener + 1)?.[1];
    const titleEnd = quote ? past(code, quote, TITLE.lastIndex) : opener;
    // With no title it is a test only if a function follows: `test.skip(isSlow, 'why')` is none.
    if (!quote && !/^[^,;]{1,100},\s*(?:async\b|function\b|\()/.test(code.slice(opener + 1, opener + 130)))
      continue;
    if (quote) isSkipped ||= [SKIP_OPTION, NO_BODY].some((pattern) => matchAt(pattern, code, titleEnd));
    const name = quote
      ? text.slice(TITLE.lastIndex, Math.min(titleEnd - 1, TITLE.lastIndex + 300))
      : (/[\w$.]+/.exec(code.slice(opener, opener + 100))?.[0] ?? '');
    blocks.push({ name, start: call.index, end: closerOf(opener), isSuite, isSkipped, isFocused });
  }
  return blocks;
}
