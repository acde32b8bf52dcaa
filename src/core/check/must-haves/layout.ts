import { normalizeDocument } from '../../../lib/source/source.ts';

export interface YamlBlock {
  text: string;
  /** Of its first line, from 1. */
  line: number;
}

export interface VisibleLine {
  text: string;
  line: number;
  isFenced: boolean;
}

/** A document by its lines, which the markdown tree does not keep. HTML comments are gone. */
export interface Layout {
  blocks: YamlBlock[];
  lines: VisibleLine[];
}

const FENCE = /^([ \t>]*(?:[-*+] +)?)(`{3,}(?!`)|~{3,}(?!~))([^`]*)$/;

function frontMatterRange(lines: string[]): [first: number, end: number] | undefined {
  const opener = lines.findIndex((line) => line.trim() !== '');
  if (lines[opener]?.trimEnd() !== '---') return undefined;
  const end = lines.findIndex((line, index) => index > opener && /^(?:---|\.\.\.)\s*$/.test(line));
  // Two horizontal rules around markdown are no front matter.
  const isMarkdown = lines.slice(opener, end).some((line) => /^(?:```|~~~|<!--)/.test(line));
  return end < 0 || isMarkdown ? undefined : [opener + 1, end];
}

function withoutComments(line: string, startsInComment: boolean): [text: string, endsInComment: boolean] {
  let [text, isInComment] = ['', startsInComment];
  const parts = line.split(/(<!--|-->|`)/);
  const lastTick = parts.lastIndexOf('`');
  let isInCode = false;
  for (const [index, part] of parts.entries()) {
    if (isInComment) isInComment = part !== '-->';
    else if (part === '<!--' && !isInCode) isInComment = true;
    else {
      if (part === '`') isInCode = !isInCode && index < lastTick;
      text += part;
    }
  }
  return [text, isInComment];
}

export function readLayout(written: string): Layout {
  const all = normalizeDocument(written).split('\n');
  const { blocks, lines }: Layout = { blocks: [], lines: [] };
  const [first, end] = frontMatterRange(all) ?? [0, -1];
  if (end >= 0) blocks.push({ text: all.slice(first, end).join('\n'), line: first + 1 });
  let fence: { marker: string; margin: number; block: YamlBlock | undefined } | undefined;
  let isInComment = false;
  for (let index = end + 1; index < all.length; index++) {
    let text = all[index] ?? '';
    if (!fence) [text, isInComment] = withoutComments(text, isInComment);
    const [, margin = '', marker, info = ''] = FENCE.exec(text) ?? [];
    if (fence && marker?.startsWith(fence.marker) && info.trim() === '') fence = undefined;
    else if (fence) {
      if (fence.block)
        fence.block.text += `${text.slice(Math.min(fence.margin, text.search(/[^ \t>]|$/)))}\n`;
      lines.push({ text, line: index + 1, isFenced: true });
    } else if (marker) {
      const block = /^(?:ya?ml\b|$)/i.test(info.trim()) ? { text: '', line: index + 2 } : undefined;
      if (block) blocks.push(block);
      fence = { marker, margin: margin.length, block };
    } else lines.push({ text, line: index + 1, isFenced: false });
  }
  return { blocks, lines };
}
