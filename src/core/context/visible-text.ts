import type { Nodes } from 'mdast';
import { parseMarkdown } from '../../lib/markdown/parse.ts';

const LINE_END = /\r\n?|[\u0085\u2028\u2029]/g;
const COLOUR_CODE = /\p{Cc}(?<![\n\t])\[[\d;]*m/gu;
/** What a model reads and a person does not see. Emoji and some scripts need one joiner or selector at a time. */
const INVISIBLE =
  /(?![\n\t]|(?<=[^\p{ASCII}\p{DI}]\ufe0f?)\u200d|(?<=[^\p{ASCII}\p{DI}])(?:\u200c|\ufe0f))[\p{Cc}\p{Cf}\p{Cs}\p{DI}]/gu;
/** A link definition that leads nowhere, which is how markdown writes a comment. */
const DEFINITION_AS_COMMENT = /^ {0,3}\[[^\]\n]{1,999}\]:[ \t]*(?:#|<>)(?:[ \t].*)?$/gm;
const [OPENER, CLOSER] = ['<!--', '-->'];

export function withoutInvisible(text: string): string {
  return text.replace(LINE_END, '\n').replace(COLOUR_CODE, '').replace(INVISIBLE, '');
}

/** Markdown without what its page would hide, so that an agent is told nothing that a maintainer cannot see. */
export function visibleText(markdown: string): string {
  const text = withoutComments(markdown.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n'));
  return withoutInvisible(text).replace(DEFINITION_AS_COMMENT, '');
}

export function visibleLine(text: string): string {
  return visibleText(text).replace(/\s+/g, ' ').trim();
}

/** The same value on one line, with every character in sight. */
export function visibleJson(value: unknown): string {
  const escaped = (found: string): string =>
    found.replace(/./gs, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return JSON.stringify(value).replace(LINE_END, escaped).replace(INVISIBLE, escaped);
}

/** A comment in code is shown on the page, and stays. */
function withoutComments(text: string): string {
  if (!text.includes(OPENER)) return text;
  const [first = '', ...rest] = text.split(OPENER);
  const places = openersIn(parseMarkdown(text));
  // Where the tree does not account for each opener, none gets the benefit of the doubt.
  const isMapped = places.length === rest.length;
  const lastClosed = rest.findLastIndex((stretch) => `--${stretch}`.includes(CLOSER));
  const mayHideTheEnd = places.includes('html');
  let [kept, isHidden] = [first, false];
  for (const [index, stretch] of rest.entries()) {
    isHidden ||= !(isMapped && places[index] === 'code') && (index <= lastClosed || mayHideTheEnd);
    const end = `--${stretch}`.indexOf(CLOSER);
    if (!isHidden) kept += OPENER + stretch;
    else if (end >= 0) [kept, isHidden] = [kept + stretch.slice(end + 1), false];
  }
  return kept;
}

function openersIn(node: Nodes): ('code' | 'html')[] {
  if ('children' in node) return node.children.flatMap(openersIn);
  if (node.type !== 'code' && node.type !== 'inlineCode' && node.type !== 'html') return [];
  return Array(node.value.split(OPENER).length - 1).fill(node.type === 'html' ? 'html' : 'code');
}
