import type { Token } from 'markdown-it';
import type { Delete, Emphasis, Link, PhrasingContent, Strong } from 'mdast';
import { MAX_DEPTH } from './parse-tokens.ts';

export function attribute(token: Token, name: string): string | null {
  const value = token.attrGet(name);
  return value === null ? null : String(value);
}

function openSpan(token: Token): Delete | Emphasis | Link | Strong {
  switch (token.type) {
    case 'link_open':
      return {
        type: 'link',
        url: attribute(token, 'href') ?? '',
        title: attribute(token, 'title'),
        children: [],
      };
    case 'strong_open':
      return { type: 'strong', children: [] };
    case 's_open':
      return { type: 'delete', children: [] };
    default:
      return { type: 'emphasis', children: [] };
  }
}

function plainText(token: Token): string {
  if (token.children) return token.children.map(plainText).join('');
  return token.type === 'softbreak' ? '\n' : token.content;
}

function leaf(token: Token): PhrasingContent {
  switch (token.type) {
    case 'code_inline':
      return { type: 'inlineCode', value: token.content };
    case 'html_inline':
      return { type: 'html', value: token.content };
    case 'hardbreak':
      return { type: 'break' };
    case 'image':
      return {
        type: 'image',
        url: attribute(token, 'src') ?? '',
        title: attribute(token, 'title'),
        alt: plainText(token),
      };
    default:
      return { type: 'text', value: plainText(token) };
  }
}

function append(siblings: PhrasingContent[], node: PhrasingContent): void {
  const last = siblings.at(-1);
  if (node.type !== 'text') siblings.push(node);
  else if (last?.type === 'text') last.value += node.value;
  else if (node.value !== '') siblings.push(node);
}

export function buildPhrasing(tokens: Token[]): PhrasingContent[] {
  const top: PhrasingContent[] = [];
  const open: PhrasingContent[][] = [];
  for (const token of tokens) {
    const siblings = open.at(-1) ?? top;
    if (token.nesting === 1) {
      const span = openSpan(token);
      if (open.length < MAX_DEPTH) siblings.push(span);
      open.push(span.children);
    } else if (token.nesting === -1) {
      open.pop();
    } else {
      append(siblings, leaf(token));
    }
  }
  return top;
}
