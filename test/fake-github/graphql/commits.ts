import { runsOn } from '../changes/checks.ts';
import { latestRuns } from '../json/checks.ts';
import { timestamp } from '../state/clock.ts';
import type { CheckRun, Commit, Repo, Status } from '../state/model.ts';
import { connection, type Node, type PageArguments, requireReadable, type Viewing } from './node.ts';

function contextNode(viewing: Viewing, repo: Repo, context: CheckRun | Status): Node {
  if ('context' in context) {
    requireReadable(viewing, repo, 'statuses');
    return { __typename: 'StatusContext', context: context.context, state: context.state.toUpperCase() };
  }
  requireReadable(viewing, repo, 'checks');
  const { id, name, conclusion, title } = context;
  return { __typename: 'CheckRun', databaseId: id, name, conclusion: conclusion?.toUpperCase(), title };
}

/** Null for a commit with neither checks nor statuses. */
function rollupNode(viewing: Viewing, repo: Repo, commit: Commit): Node | null {
  const statuses = repo.statuses.filter((status) => status.commit === commit);
  const contexts = [
    ...latestRuns(runsOn(repo, commit)),
    ...new Map(statuses.map((status) => [status.context.toLowerCase(), status])).values(),
  ];
  if (contexts.length === 0) return null;
  return {
    contexts: (page: PageArguments) => connection(contexts, page, (each) => contextNode(viewing, repo, each)),
  };
}

export const commitNode = (viewing: Viewing, repo: Repo, commit: Commit): Node => ({
  __typename: 'Commit',
  oid: commit.sha,
  message: commit.message,
  committedDate: timestamp(commit.at),
  statusCheckRollup: () => rollupNode(viewing, repo, commit),
});
