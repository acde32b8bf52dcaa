import { HTML_COMMENT } from '../../../lib/markdown/comments.ts';

/** Private-use characters carry structure through plain strings. They are removed from every input. */
export const CODE_START = '\uE000';
export const CODE_END = '\uE001';
export const TAG = '\uE002';
export const RESERVED = /[\uE000-\uE002]/g;

const LAYOUT_TAG =
  /^<\/?(?:a|b|big|blockquote|br|center|code|dd|del|details|div|dl|dt|em|font|h[1-6]|hr|i|ins|kbd|li|ol|p|pre|s|samp|small|span|strong|sub|summary|sup|table|tbody|td|th|thead|tr|tt|u|ul)(?:\s[^<>]*|\/)?>$/i;
const PREFORMATTED_OR_TAG = /<pre\b[^<>]*>([\s\S]*?)(?:<\/pre>|$)|<(\/?)([a-z][a-z\d]{0,10})\b[^<>]*>/gi;

/** Anything else in angle brackets is text, and probably a placeholder such as `<command>`. */
export function isLayoutTag(html: string): boolean {
  return LAYOUT_TAG.test(html);
}

export function leavesCommentOpen(html: string): boolean {
  return html.lastIndexOf('<!--') > html.lastIndexOf('-->');
}

function rewriteTag(tag: string, name: string, isEnd: boolean, row: number): string {
  if (name === 'details') return `\n\n${TAG}${isEnd ? 'close' : 'open'} ${row} \n\n`;
  if (/^(?:summary|h[1-6])$/.test(name)) return isEnd ? '\n\n' : `\n\n${TAG}${name} ${row} `;
  if (name === 'li' || name === 'tr') return isEnd ? '' : '\n- ';
  if (name === 'td' || name === 'th') return isEnd ? '' : ' | ';
  if (name === 'blockquote') return isEnd ? '\n\n' : '\n\n> ';
  if (/^(?:p|div|ul|ol|table|tbody|thead|hr|center)$/.test(name)) return '\n\n';
  return tag;
}

/** Rewrites a block of HTML as markdown. A `TAG` line names a tag and its row within the block. */
export function htmlAsMarkdown(html: string): string {
  const visible = html.replace(HTML_COMMENT, (comment) => comment.replace(/[^\n]+/g, ''));
  let [row, counted] = [0, 0];
  const rewrite = (tag: string, pre: string | undefined, slash: string, name: string, at: number): string => {
    for (; counted < at; counted++) if (visible[counted] === '\n') row++;
    if (pre !== undefined) return `\n\n~~~~~~~~\n${pre.replace(/<\/?code>/gi, '')}\n~~~~~~~~\n\n`;
    return rewriteTag(tag, name.toLowerCase(), slash === '/', row);
  };
  return visible.replace(PREFORMATTED_OR_TAG, rewrite).replace(/^[ \t]+/gm, '');
}
