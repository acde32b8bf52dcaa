import type { Backlog } from '../backlog/backlog.ts';
import type { Issue } from '../backlog/issue.ts';
import type { Ref } from '../backlog/ref.ts';
import type { Hold } from './report.ts';

/** `pulls` are the open pull requests of each issue. */
export function findHolds(backlog: Backlog, pulls: ReadonlyMap<Ref, number[]>): Hold[] {
  return backlog.open.flatMap((issue) => holdOn(backlog, issue, pulls.get(issue.ref) ?? []) ?? []);
}

function holdOn(backlog: Backlog, issue: Issue, pulls: number[]): Hold | undefined {
  const holding = backlog.snapshot.holdings.get(issue.ref);
  const claim = holding?.isLive ? holding.claim : undefined;
  // A claim holds its files even while the issue is blocked. An assignee of blocked work or of a parent does not work on it.
  if (!claim && backlog.standingOf(issue) !== 'taken') return undefined;
  return {
    issue,
    holders: claim ? [claim.agent] : issue.assignees,
    isClaim: claim !== undefined,
    isInReview: backlog.isMarked(issue, 'in-review'),
    files: claim?.files ?? [],
    since: claim?.claimedAt,
    pulls,
  };
}
