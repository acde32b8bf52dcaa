import type { Nodes } from 'mdast';
import { parseMarkdown } from '../../lib/markdown/parse.ts';
import { likelyMeant } from '../../lib/text/words.ts';
import { COMMANDS, type CommandName } from './names.ts';

export type SlashCommand =
  { name: CommandName; argument: string } | { name: 'mistyped'; typed: string; meant: CommandName };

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

export function mayContainCommand(body: string): boolean {
  return /^[ \t]*\/[a-z]/im.test(body);
}

/** Commands start a line of the comment's own prose: not a quote, code, a list or an HTML comment. */
export function readCommands(body: string, disabled: readonly string[] = []): SlashCommand[] {
  if (!mayContainCommand(body)) return [];
  // In a command's globs, stars and underscores are not emphasis.
  const source = body.replace(/^[ \t]{0,3}\/claim\b.*/gim, (line) =>
    line.replace(/`([^`]*)`/g, '$1').replace(/[*_[\]~\\]/g, '\\$&'),
  );
  const lines = parseMarkdown(source).children.flatMap((block) =>
    block.type === 'paragraph' ? typedText(block).split('\n') : [],
  );
  const enabled = COMMANDS.filter((name) => !disabled.includes(name));
  const commands = lines.flatMap((line): SlashCommand[] => {
    const [, word, argument = ''] = (line.length <= MAX_LINE_LENGTH && COMMAND_LINE.exec(line.trim())) || [];
    const typed = word?.toLowerCase().replace(/^prioritise$/, 'prioritize');
    if (!typed || disabled.includes(typed) || OTHER_WORDS.has(typed)) return [];
    const name = enabled.find((candidate) => candidate === typed);
    if (name) return [{ name, argument: argument.replaceAll('`', '').trim() }];
    const meant = likelyMeant(typed, enabled) as CommandName | undefined;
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
