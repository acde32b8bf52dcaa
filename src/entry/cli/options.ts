import { type Command, InvalidArgumentError, Option } from 'commander';
import { repositoryName } from '../../adapters/session/repository-name.ts';
import { messageOf } from '../../lib/errors.ts';

export const repoOption = (): Option =>
  new Option(
    '-R, --repo <owner/name>',
    'the repository, with HOST/ before it for Enterprise (default: the git remote)',
  ).argParser((text) => {
    try {
      return repositoryName(text);
    } catch (error) {
      throw new InvalidArgumentError(messageOf(error));
    }
  });
export const configOption = (): Option =>
  new Option('--config <file>', "use this in place of the repository's configuration");
export const baseOption = (): Option =>
  new Option('--base <ref>', 'the branch that this will be merged into');
export const jsonOption = (): Option => new Option('--json', 'print one JSON value');

export const agentOption = (): Option =>
  new Option('--agent <name>', "the agent's name (default: SIGNALBOX_AGENT, or this worktree's)");

/** For an option that may be repeated. */
export function collect(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  ${line}`).join('\n')}`;
}

export function withSourceOptions(command: Command): Command {
  return command
    .addOption(repoOption())
    .option('--from <file>', 'read issues from an export, or - for standard input')
    .option('--assume-closed', 'with --from: count references that the file lacks as done')
    .option('--without-bodies', 'with --from: accept a file that has no bodies, and so no relationships')
    .addOption(configOption())
    .addOption(jsonOption());
}
