import type { Backlog } from '../backlog/backlog.ts';
import type { Issue } from '../backlog/issue.ts';

/** A parent, or an epic that names its parts as blockers. It is finished when they are, and takes no agent. */
export function isContainer(backlog: Backlog, issue: Issue): boolean {
  if (backlog.family.isParent(issue.ref)) return true;
  return (
    backlog.hindranceOf(issue)?.readiness === 'epic' &&
    backlog.blockersOf(issue.ref).some(({ state, through }) => state === 'open' && !through)
  );
}
