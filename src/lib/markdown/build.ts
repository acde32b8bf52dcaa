import type {
  BlockContent,
  Heading,
  List,
  Literal,
  Paragraph,
  PhrasingContent,
  Table,
  TableRow,
} from 'mdast';
import { oneLine } from '../text/words.ts';

/** The one kind of text that GitHub is allowed to turn into a link to an issue. */
export interface IssueReference extends Literal {
  type: 'issueReference';
}

declare module 'mdast' {
  interface PhrasingContentMap {
    issueReference: IssueReference;
  }
  interface RootContentMap {
    issueReference: IssueReference;
  }
}

export type Phrase = PhrasingContent[];
export type Block = BlockContent;
type Part = string | number | Phrase;

function toPhrase(part: Part): Phrase {
  if (Array.isArray(part)) return part;
  return part === '' ? [] : [{ type: 'text', value: String(part) }];
}

/** Builds a phrase. Nothing in it is parsed as markdown, so an interpolated string stays text. */
export function say(literals: TemplateStringsArray, ...parts: Part[]): Phrase {
  const phrase: Phrase = [];
  literals.forEach((literal, index) => {
    const part = parts[index] ?? '';
    for (const node of toPhrase(literal)) phrase.push(node);
    for (const node of toPhrase(typeof part === 'string' ? oneLine(part) : part)) phrase.push(node);
  });
  return phrase;
}

export function code(value: string): Phrase {
  return [{ type: 'inlineCode', value: oneLine(value) || ' ' }];
}

export function strong(children: Phrase): Phrase {
  return [{ type: 'strong', children }];
}

export function reference(value: `${string}#${number}`): Phrase {
  return [{ type: 'issueReference', value }];
}

/** Notifies that person or team. The name must come from the configuration, which checks its form. */
export function mention(name: string): Phrase {
  return [{ type: 'html', value: `@${name}` }];
}

export function link(children: Phrase, url: string): Phrase {
  return [{ type: 'link', url, children }];
}

export function join(phrases: Phrase[], separator: string): Phrase {
  const joined: Phrase = [];
  phrases.forEach((phrase, index) => {
    if (index > 0) joined.push(...toPhrase(separator));
    for (const node of phrase) joined.push(node);
  });
  return joined;
}

/** `a, b and c`, or `a, b and 4 more` past the limit. */
export function series(phrases: Phrase[], conjunction = 'and', limit = 10): Phrase {
  const shown =
    phrases.length > limit ? [...phrases.slice(0, limit), say`${phrases.length - limit} more`] : phrases;
  const last = shown.at(-1) ?? [];
  return shown.length < 2 ? last : say`${join(shown.slice(0, -1), ', ')} ${conjunction} ${last}`;
}

/** List items, with a last one that counts those past the limit. */
export function capped(items: Phrase[], limit: number): Phrase[] {
  return items.length > limit ? [...items.slice(0, limit), say`and ${items.length - limit} more`] : items;
}

export function paragraph(children: Phrase): Paragraph {
  return { type: 'paragraph', children };
}

export function heading(children: Phrase, depth: Heading['depth'] = 4): Heading {
  return { type: 'heading', depth, children };
}

export function list(items: Phrase[], ordered = false): List {
  return {
    type: 'list',
    ordered,
    spread: false,
    children: items.map((item) => ({ type: 'listItem', spread: false, children: [paragraph(item)] })),
  };
}

export function table(header: string[], rows: Phrase[][]): Table {
  const row = (cells: Phrase[]): TableRow => ({
    type: 'tableRow',
    children: cells.map((children) => ({ type: 'tableCell', children })),
  });
  return { type: 'table', children: [row(header.map(toPhrase)), ...rows.map(row)] };
}

/** Closed until it is clicked. */
export function folded(summary: string, blocks: Block[]): Block[] {
  const text = oneLine(summary).replace(/[&<>@#]/g, (character) => `&#${character.charCodeAt(0)};`);
  return [
    { type: 'html', value: `<details><summary>${text}</summary>` },
    ...blocks,
    { type: 'html', value: '</details>' },
  ];
}

export const LINE_BREAK: Phrase = [{ type: 'break' }];

/** For terminals and JSON. */
export function plain(phrase: Phrase): string {
  return phrase
    .map((node) => {
      if (node.type === 'inlineCode') return `\`${node.value}\``;
      if ('children' in node) return plain(node.children);
      return 'value' in node ? node.value : ' ';
    })
    .join('');
}

/** The way back from `plain`. Whatever the backticks enclose, the rest stays text. */
export function withCodeSpans(text: string): Phrase {
  return oneLine(text)
    .split('`')
    .flatMap((part, index) => (index % 2 === 1 ? code(part) : toPhrase(part)));
}
