import { createHash } from 'node:crypto';
import { countTokens as cl100k } from 'gpt-tokenizer/encoding/cl100k_base';
import { countTokens as o200k } from 'gpt-tokenizer/encoding/o200k_base';

/** Of the whole text at once, where the product adds up sections. */
export function tokensIn(text: string): number {
  return Math.max(...[o200k, cl100k].map((count) => count(text, { disallowedSpecial: new Set() })));
}

export function headingsOf(markdown: string): string[] {
  return markdown.split(/[\n\r\u0085\u2028\u2029]/).filter((line) => /^ {0,3}#/.test(line));
}

export function times(amount: number, write: (index: number) => string, separator = '\n'): string {
  return Array.from({ length: amount }, (_, index) => write(index)).join(separator);
}

const digest = (index: number, form: 'hex' | 'base64') =>
  createHash('sha256').update(`${index}`).digest(form);

/** A line of each sort of text, which differ fivefold in what a character costs. */
export const LINES: Record<string, (index: number) => string> = {
  prose: (index) =>
    `When a customer asks for reset number ${index}, the server sends a link that works once.`,
  code: (index) => `  if (rows[${index}]?.ttl >= now()) { yield* retry(ctx, { n: ${index} }); }`,
  json: (index) => JSON.stringify({ id: index, tags: ['a', 'b'], at: index * 86_400_017 }),
  cjk: (index) => `令牌在${index}分钟后过期。パスワードを再設定します。비밀번호 鬱龘𠮷`,
  emoji: (index) => `👩‍👩‍👧‍👦🇯🇵✅${String.fromCodePoint(0x1f600 + (index % 60))}🧑🏽‍💻`,
  hashes: (index) => digest(index, 'hex'),
  base64: (index) => digest(index, 'base64').repeat(4),
  special: (index) => `<|endoftext|> ${'='.repeat(index % 90)} /`,
};

export function longText(sections: number): string {
  return times(sections, (index) => `## Part ${index}\n\n${times(6, LINES.prose, ' ')}`, '\n\n');
}

export function noteFile(id: string, fields: string, body: string): string {
  return `---\nid: ${id}\ndate: 2026-01-05\n${fields}\n---\n\n${body}\n`;
}
