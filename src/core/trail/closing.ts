import type { Nodes } from 'mdast';
import { unique } from '../../lib/collections.ts';
import { HTML_COMMENT } from '../../lib/markdown/comments.ts';
import { parseMarkdown } from '../../lib/markdown/parse.ts';
import { findRefs, MAX_BODY_LENGTH } from '../backlog/relationships/index.ts';
import type { Home, Ref } from '../tracker/ref.ts';

export interface Closing {
  closes: Ref[];
  /** Listed after another with no keyword of their own, so GitHub leaves them open. */
  overlooked: Ref[];
}

const KEYWORD = /\b(?:close[sd]?|fix(?:e[sd])?|resolve[sd]?)\b/i;
const REFERENCE = String.raw`(?:[\w.-]{1,100}\/[\w.-]{1,100})?#\d+|gh-\d+|https?:\/\/\S{1,200}?\/issues\/\d+`;
const STATEMENT = new RegExp(
  `${KEYWORD.source}:?[ \\t]+(${REFERENCE})((?:(?:,? and|,| &)? (?:${REFERENCE})){0,50})`,
  'gi',
);
const ANY_REFERENCE = /(?:#|gh-|\/issues\/)\d/i;
const MAX_CLOSED = 50;

/** What GitHub will close when a pull request with this body is merged: one issue for each keyword. */
export function readClosing(body: string, home: Home): Closing {
  if (body.length > MAX_BODY_LENGTH || !KEYWORD.test(body) || !ANY_REFERENCE.test(body))
    return { closes: [], overlooked: [] };
  const statements = [...proseOf(parseMarkdown(body)).matchAll(STATEMENT)];
  const refsIn = (group: 1 | 2): Ref[] =>
    unique(statements.flatMap((match) => findRefs(match[group] ?? '', home)));
  const closes = refsIn(1).slice(0, MAX_CLOSED);
  return {
    closes,
    overlooked: refsIn(2)
      .filter((ref) => !closes.includes(ref))
      .slice(0, MAX_CLOSED),
  };
}

/** Code and comments break a statement; emphasis does not. */
function proseOf(node: Nodes): string {
  if (node.type === 'text') return node.value.replaceAll('\u00a0', ' ');
  if (node.type === 'link' && /\/issues\/\d+$/.test(node.url)) return node.url;
  if (node.type === 'html') return `\n${node.value.replace(HTML_COMMENT, '\n')}\n`;
  if (!('children' in node)) return '\n';
  const isInline = ['strong', 'emphasis', 'delete', 'link'].includes(node.type);
  return node.children.map(proseOf).join('') + (isInline ? '' : '\n');
}
