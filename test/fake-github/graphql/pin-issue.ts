import { pin, unpin } from '../changes/pins.ts';
import { issueNodeId } from '../json/issues.ts';
import { canRead, isAtLeast, isPermitted, notForIntegrations, roleOf } from '../state/access.ts';
import { GitHubError } from '../state/errors.ts';
import type { Issue } from '../state/model.ts';
import { type Node, TypedError, type Viewing } from './node.ts';
import { issueOrPullNode } from './repository.ts';

export interface PinIssueInput {
  issueId: string;
  clientMutationId?: string | null;
}

export const pinIssue = (viewing: Viewing, input: PinIssueInput): Node => changePin(viewing, input, pin);
export const unpinIssue = (viewing: Viewing, input: PinIssueInput): Node => changePin(viewing, input, unpin);

function changePin(
  viewing: Viewing,
  { issueId, clientMutationId }: PinIssueInput,
  change: (issue: Issue) => void,
): Node {
  const { world, caller } = viewing;
  const issue = [...world.issuesById.values()].find((each) => issueNodeId(each) === issueId);
  if (!issue || issue.pull || !canRead(caller, issue.repo))
    throw new TypedError('NOT_FOUND', `Could not resolve to a node with the global id of '${issueId}'`);
  const { repo } = issue;
  if (!isAtLeast(roleOf(caller, repo), 'write') || !isPermitted(world, caller, repo, 'issues', 'write'))
    throw new TypedError('FORBIDDEN', notForIntegrations().message);
  try {
    change(issue);
  } catch (error) {
    throw error instanceof GitHubError ? new TypedError('UNPROCESSABLE', error.message) : error;
  }
  return { clientMutationId, issue: () => issueOrPullNode(viewing, issue) };
}
