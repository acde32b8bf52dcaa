import type { Blockquote, RootContent } from 'mdast';

/** GitHub's "Reference in new issue" quotes a comment and names its author underneath. */
const SIGN_OFF = /^(?:originally posted by|[-–—]+ ?@)/i;
const REPLY = /^(?:(?:no|yes|agreed)[,.!]|(?:that|is that|is this)\b)/i;

function openingText(node: RootContent | undefined): string {
  if (node?.type === 'text') return node.value;
  return node && 'children' in node ? openingText(node.children[0]) : '';
}

/**
 * Whether a block quote holds someone else's words. Authors also use quotes to set off their own notes,
 * so it takes a sign: an attribution before it, or a signature or reply after it.
 */
export function isQuotation(quote: Blockquote, attributed: boolean, next: RootContent | undefined): boolean {
  const isAlert = openingText(quote).startsWith('[!');
  if (isAlert) return false;
  const following = next?.type === 'paragraph' ? openingText(next) : '';
  return (
    attributed ||
    REPLY.test(following) ||
    SIGN_OFF.test(following) ||
    SIGN_OFF.test(openingText(quote.children.at(-1)))
  );
}
