import { GitHubRepository } from '../github/repository.ts';
import { openGitHubSession } from './github.ts';
import type { Invocation } from './invocation.ts';
import { openExport, type SourceFlags } from './sources.ts';

/** The repository's labels, or with `--from` those that the export's issues have. */
export async function readLabelNames(invocation: Invocation, flags: SourceFlags): Promise<string[]> {
  if (flags.from !== undefined) {
    const source = await openExport(invocation, flags.from, { ...flags, withoutBodies: true });
    return [...new Set((await source.listIssues()).flatMap(({ labels }) => labels))];
  }
  const { client, repo } = await openGitHubSession(invocation, flags.repo);
  const repository = await GitHubRepository.open(client, repo);
  return (await repository.listLabels()).map(({ name }) => name);
}
