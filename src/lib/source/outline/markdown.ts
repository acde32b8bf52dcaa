import { shorten } from '../../text/words.ts';
import type { Reader } from './reader.ts';

const FRONT_MATTER = /^---[ \t]*\n[\s\S]*?\n---[ \t]*(?:\n|$)/;
const HEADING = /^ {0,3}#{1,6}[ \t]+\S.*|^[^\s#>|`~*-].*\n(=|-)\1{2,}[ \t]*$/gm;
const MAX_HEADING_LENGTH = 200;

export function outlineMarkdown(reader: Reader): string[] {
  const skipped = FRONT_MATTER.exec(reader.code)?.[0].length ?? 0;
  for (const { index, 0: found, 1: underline } of reader.code.matchAll(HEADING)) {
    if (index < skipped) continue;
    const [line = ''] = reader.source.uncommented.slice(index, index + found.length).split('\n');
    const marks = underline ? (underline === '=' ? '# ' : '## ') : '';
    reader.add(0, marks + shorten(line, MAX_HEADING_LENGTH));
  }
  return [];
}
