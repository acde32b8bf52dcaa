import type { Nodes } from 'mdast';
import { parseMarkdown } from './parse.ts';

/** For text that is known to be HTML. One that is never closed hides the rest. */
export const HTML_COMMENT = /<!--[\s\S]*?(?:-->|$)/g;
const [OPENER, CLOSER] = ['<!--', '-->'];

/** Markdown without its HTML comments. One in code is shown on the page, and stays. */
export function withoutComments(text: string, { keepsLines = false } = {}): string {
  if (!text.includes(OPENER)) return text;
  const [first = '', ...rest] = text.split(OPENER);
  const openers = openersIn(parseMarkdown(text));
  // Where the tree does not account for each opener, none gets the benefit of the doubt.
  const isMapped = openers.length === rest.length;
  const lastClosed = rest.findLastIndex((stretch) => `--${stretch}`.includes(CLOSER));
  const mayHideTheEnd = openers.includes('html');
  let [kept, isHidden] = [first, false];
  for (const [index, stretch] of rest.entries()) {
    isHidden ||= !(isMapped && openers[index] === 'code') && (index <= lastClosed || mayHideTheEnd);
    if (!isHidden) {
      kept += OPENER + stretch;
      continue;
    }
    const end = `--${stretch}`.indexOf(CLOSER);
    isHidden = end < 0;
    const shown = isHidden ? stretch.length : end + 1;
    kept += (keepsLines ? stretch.slice(0, shown).replace(/[^\n]+/g, '') : '') + stretch.slice(shown);
  }
  return kept;
}

function openersIn(node: Nodes): ('code' | 'html')[] {
  if ('children' in node) return node.children.flatMap(openersIn);
  if (node.type !== 'code' && node.type !== 'inlineCode' && node.type !== 'html') return [];
  return Array(node.value.split(OPENER).length - 1).fill(node.type === 'html' ? 'html' : 'code');
}
