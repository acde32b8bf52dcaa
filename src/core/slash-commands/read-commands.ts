import type { Nodes } from 'mdast';
import { parseMarkdown } from '../../lib/markdown/parse.ts';
import { likelyMeant } from '../../lib/text/words.ts';
import type { Command } from './commands/command.ts';
import { COMMANDS } from './commands/index.ts';

/** A command as it was typed. A refusal stores a fingerprint of these fields. */
export type SlashCommand =
  { name: string; argument: string } | { name: 'mistyped'; typed: string; meant: string };

export const MAX_COMMANDS = 10;
const MAX_LINE_LENGTH = 300;
const COMMAND_LINE = /^\/([a-z]+)(?:(?::\s*|\s+)(.*))?$/i;
/** Words of their own, which other bots answer to, that happen to be a letter away from ours. */
const OTHER_WORDS = new Set([
  'stats',
  'states',
  'statuses',
  'hello',
  'helm',
  'hell',
  'heap',
  'graphs',
  'export',
  'clean',
  'rebase',
  'releases',
  'unclaim',
  'check',
  'brunch',
  'branches',
  'wave',
  'wait',
  'play',
  'plans',
  'plain',
  'plant',
]);

export function commandNamed(word: string | undefined): Command | undefined {
  return COMMANDS.find(({ name, aliases }) => name === word || aliases?.some((alias) => alias === word));
}

export function mayContainCommand(body: string): boolean {
  return /^[ \t]*\/[a-z]/im.test(body);
}

/** Commands start a line of the comment's own prose: not a quote, code, a list or an HTML comment. */
export function readCommands(body: string, disabled: readonly string[] = []): SlashCommand[] {
  if (!mayContainCommand(body)) return [];
  const source = body.replace(/^[ \t]{0,3}\/([a-z]+)\b.*/gim, (line, word: string) =>
    commandNamed(word.toLowerCase())?.takesGlobs
      ? line.replace(/`([^`]*)`/g, '$1').replace(/[*_[\]~\\]/g, '\\$&')
      : line,
  );
  const lines = parseMarkdown(source).children.flatMap((block) =>
    block.type === 'paragraph' ? typedText(block).split('\n') : [],
  );
  const enabled = COMMANDS.map(({ name }) => name).filter((name) => !disabled.includes(name));
  const commands = lines.flatMap((line): SlashCommand[] => {
    const [, word, argument = ''] = (line.length <= MAX_LINE_LENGTH && COMMAND_LINE.exec(line.trim())) || [];
    const typed = word?.toLowerCase();
    const name = commandNamed(typed)?.name;
    if (name) return disabled.includes(name) ? [] : [{ name, argument: argument.replaceAll('`', '').trim() }];
    if (!typed || OTHER_WORDS.has(typed)) return [];
    const meant = likelyMeant(typed, enabled);
    return meant ? [{ name: 'mistyped', typed, meant }] : [];
  });
  return [...new Map(commands.map((command) => [JSON.stringify(command), command])).values()];
}

/** Anything but bare text leaves a mark, so that it cannot pass for the start of a command. */
function typedText(node: Nodes): string {
  if (node.type === 'text') return node.value;
  if (node.type === 'break') return '\n';
  if (node.type === 'inlineCode') return `\`${node.value.replaceAll('\n', ' ')}\``;
  if (node.type === 'paragraph') return node.children.map(typedText).join('');
  return 'children' in node ? `\`${node.children.map(typedText).join('').replaceAll('\n', ' ')}\`` : '`';
}
