import { bracketFinder, matchAt } from '../positions.ts';
import type { Source } from '../source.ts';
import { past } from '../spans.ts';
import type { Block } from './types.ts';

const GO_TEST =
  /^func\s+(?:\([^()\n]{0,100}\)\s*)?((?:Test|Fuzz|Example)(?![a-z])\w*)\s*\([^()]{0,200}\)\s*\{|\b\w{1,20}\.Run\(\s*"/gm;
const RUST_ITEM = /\s*(?:pub(?:\([^()]{0,50}\))?\s+)?(?:async\s+)?(fn|mod)\s+(\w+)/y;
const RUST_ATTRIBUTE = /\s*#\[/y;

export function goTests({ code, text }: Source): Block[] {
  const closerOf = bracketFinder(code);
  const isSkipped = /^\/\/ ?(?:go:|\+)build ignore\b/m.test(text);
  return [...code.matchAll(GO_TEST)]
    .filter((match) => match[1] !== 'TestMain')
    .map(({ 0: header, 1: name, index: start }) => {
      const after = start + header.length;
      return {
        name: name ?? text.slice(after, past(code, '"', after) - 1),
        start,
        end: closerOf(name ? after - 1 : start + header.indexOf('(')),
        isSuite: false,
        isSkipped,
      };
    });
}

export function rustTests({ code }: Source): Block[] {
  const closerOf = bracketFinder(code);
  const blocks: Block[] = [];
  const starts = /#\[|\bmod\s/g;
  for (let match = starts.exec(code); match; match = starts.exec(code)) {
    let at = match.index;
    while (matchAt(RUST_ATTRIBUTE, code, at)) at = closerOf(RUST_ATTRIBUTE.lastIndex - 1) + 1;
    starts.lastIndex = Math.max(at, starts.lastIndex);
    const attributes = code.slice(match.index, at);
    const [, keyword, name] = matchAt(RUST_ITEM, code, at) ?? [];
    const isTest = /#\[(?:\w+::)?(?:\w{0,20}test|test_case|quickcheck)\b/.test(attributes);
    if (!name || (keyword === 'fn' && !isTest)) continue;
    const body = /[{;]/g;
    body.lastIndex = RUST_ITEM.lastIndex;
    const opener = body.exec(code)?.index ?? code.length;
    starts.lastIndex = opener;
    if (code[opener] !== '{') continue;
    const isSkipped = /#\[(?:ignore\b|cfg\((?:any\(\)|false|FALSE)\))/.test(attributes);
    blocks.push({ name, start: match.index, end: closerOf(opener), isSuite: keyword === 'mod', isSkipped });
  }
  return blocks;
}
