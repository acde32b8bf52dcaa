import { type Block, code, list, paragraph, say } from '../../../lib/markdown/build.ts';
import { type Call, type Command, defineCommand } from './command.ts';

export const help = defineCommand({
  name: 'help',
  help: 'this list',
  description: "Lists the commands, with this repository's values.",
  rights: 'anyone',
  reads: 'issue',
  onIssue: (call) => ({ reply: () => helpMessage(call) }),
  onPull: (call) => ({ reply: () => helpMessage(call) }),
});

export function usageOf({ name, usage }: Command): string {
  return usage ? `/${name} ${usage}` : `/${name}`;
}

function helpMessage({ enabled, situation }: Call): Block[] {
  const lines = enabled.map((command) => {
    const text = typeof command.help === 'string' ? command.help : command.help(situation.backlog.taxonomy);
    return say`${code(usageOf(command))}: ${text}`;
  });
  return [
    list(lines),
    paragraph(
      say`Commands that change something take triage rights. To link issues, write ${code('Depends on #12')}, ${code('Blocks #12')}, ${code('Part of #12')} or ${code('Supersedes #12')} in the issue's body.`,
    ),
  ];
}
