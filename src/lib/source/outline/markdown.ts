import { splitFrontMatter } from '../../markdown/front-matter.ts';
import { shorten } from '../../text/words.ts';
import type { Reader } from './reader.ts';

const HEADING = /^ {0,3}#{1,6}[ \t]+\S.*|^[^\s#>|`~*-].*\n(=|-)\1{2,}[ \t]*$/gm;
const MAX_HEADING_LENGTH = 200;

export function outlineMarkdown(reader: Reader): string[] {
  const skipped = reader.code.length - splitFrontMatter(reader.source.text).body.text.length;
  for (const { index, 0: found, 1: underline } of reader.code.matchAll(HEADING)) {
    if (index < skipped) continue;
    const [line = ''] = reader.source.uncommented.slice(index, index + found.length).split('\n');
    const marks = underline ? (underline === '=' ? '# ' : '## ') : '';
    reader.add(0, marks + shorten(line, MAX_HEADING_LENGTH));
  }
  return [];
}
