import { GitHubRepository } from '../../../adapters/github/repository.ts';
import type { Terminal } from '../io/terminal.ts';
import { openGitHubSession } from './github.ts';
import { openExport, type SourceFlags } from './sources.ts';

/** The repository's labels, or with `--from` those that the export's issues have. */
export async function readLabelNames(terminal: Terminal, flags: SourceFlags): Promise<string[]> {
  if (flags.from !== undefined) {
    const source = await openExport(terminal, flags.from, { ...flags, withoutBodies: true });
    return [...new Set((await source.listIssues()).flatMap(({ labels }) => labels))];
  }
  const { client, repo } = await openGitHubSession(terminal, flags.repo);
  const repository = await GitHubRepository.open(client, repo);
  return (await repository.listLabels()).map(({ name }) => name);
}
