import type { Token } from 'markdown-it';
import type { AlignType, Code, Heading, ListItem, Parents, Root, RootContent } from 'mdast';
import { attribute, buildPhrasing } from './parse-inline.ts';
import { unescapeText } from './parse-tokens.ts';

const TASK_MARKER = /^\[([ xX])\][ \t\n]/;
const ALIGNMENTS: Record<string, AlignType> = {
  'text-align:left': 'left',
  'text-align:center': 'center',
  'text-align:right': 'right',
};

function openBlock(token: Token): Exclude<Parents, Root> | undefined {
  switch (token.type) {
    case 'paragraph_open':
      return { type: 'paragraph', children: [] };
    case 'heading_open':
      return { type: 'heading', depth: Number(token.tag.slice(1)) as Heading['depth'], children: [] };
    case 'blockquote_open':
      return { type: 'blockquote', children: [] };
    case 'bullet_list_open':
      return { type: 'list', ordered: false, start: null, spread: false, children: [] };
    case 'ordered_list_open': {
      const start = Number(attribute(token, 'start') ?? 1);
      return { type: 'list', ordered: true, start, spread: false, children: [] };
    }
    case 'list_item_open':
      return { type: 'listItem', checked: null, spread: false, children: [] };
    case 'table_open':
      return { type: 'table', align: [], children: [] };
    case 'tr_open':
      return { type: 'tableRow', children: [] };
    case 'th_open':
    case 'td_open':
      return { type: 'tableCell', children: [] };
    default:
      return undefined;
  }
}

function withoutFinalNewline(text: string): string {
  return text.endsWith('\n') ? text.slice(0, -1) : text;
}

function codeBlock(token: Token): Code {
  const info = unescapeText(token.info).trim();
  const gap = info.search(/[ \t]/);
  return {
    type: 'code',
    lang: (gap < 0 ? info : info.slice(0, gap)) || null,
    meta: gap < 0 ? null : info.slice(gap).trim(),
    value: withoutFinalNewline(token.content),
  };
}

function leaves(token: Token): RootContent[] {
  switch (token.type) {
    case 'inline':
      return buildPhrasing(token.children ?? []);
    case 'fence':
    case 'code_block':
      return [codeBlock(token)];
    case 'html_block':
      return [{ type: 'html', value: withoutFinalNewline(token.content) }];
    case 'hr':
      return [{ type: 'thematicBreak' }];
    default:
      return [];
  }
}

/** Moves a leading `[ ]` or `[x]` from the item's first paragraph into `checked`. */
function takeTaskMarker(item: ListItem, inline: Token): void {
  const first = inline.children?.[0];
  const marker = first?.type === 'text' ? TASK_MARKER.exec(first.content) : null;
  if (!first || !marker) return;
  item.checked = marker[1] !== ' ';
  first.content = first.content.slice(marker[0].length);
}

/** Copies onto the open nodes what markdown-it records only on their descendants. */
function annotateAncestors(open: Parents[], token: Token): void {
  const [parent, grandparent] = [open.at(-1), open.at(-2)];
  if (token.type === 'th_open') {
    const table = open.findLast((node) => node.type === 'table');
    table?.align?.push(ALIGNMENTS[attribute(token, 'style') ?? ''] ?? null);
  } else if (token.type === 'paragraph_open' && parent?.type === 'listItem' && grandparent?.type === 'list') {
    grandparent.spread = !token.hidden;
  } else if (token.type === 'inline' && parent?.type === 'paragraph' && grandparent?.type === 'listItem') {
    if (grandparent.children.length === 1) takeTaskMarker(grandparent, token);
  }
}

export function buildTree(tokens: Token[]): Root {
  const root: Root = { type: 'root', children: [] };
  const open: Parents[] = [root];
  for (const token of tokens) {
    if (token.nesting === -1) {
      open.pop();
      continue;
    }
    annotateAncestors(open, token);
    const parent = open.at(-1) ?? root;
    const siblings: RootContent[] = parent.children;
    if (token.nesting === 1) {
      const block = openBlock(token);
      if (block) siblings.push(block);
      // `thead` and `tbody` have no node: their rows go straight into the table.
      open.push(block ?? parent);
    } else {
      for (const node of leaves(token)) siblings.push(node);
    }
  }
  return root;
}
