import { readFileSync } from 'node:fs';
import MarkdownIt from 'markdown-it';

export const tokensOf = (path: string) =>
  new MarkdownIt({ html: true }).parse(readFileSync(path, 'utf8'), {});

/** Each `sh` block of a page, with the `text` block that follows it directly, which shows its output. */
export function examplesOf(path: string): { commands: string; shown: string | undefined }[] {
  return tokensOf(path).flatMap(({ info, content }, index, tokens) => {
    const next = tokens[index + 1];
    return info === 'sh'
      ? { commands: content, shown: next?.info === 'text' ? next.content : undefined }
      : [];
  });
}
