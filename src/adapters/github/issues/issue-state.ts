import type { IssueState } from '../../../core/backlog/issue.ts';

export interface StateFields {
  state: string;
  reason: string | null | undefined;
  isPull: boolean;
  isMerged: boolean;
}

/** REST writes these words in lower case, GraphQL and gh in upper case. */
export function issueState({ state, reason, isPull, isMerged }: StateFields): IssueState {
  if (isMerged || state.toLowerCase() === 'merged') return 'merged';
  if (state.toLowerCase() === 'open') return 'open';
  if (isPull) return 'unmerged';
  const why = reason?.toLowerCase();
  return why === 'completed' || why === 'not_planned' || why === 'duplicate' ? why : 'unstated';
}
