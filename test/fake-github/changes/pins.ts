import { unprocessable } from '../state/errors.ts';
import type { Issue, Repo } from '../state/model.ts';

const MAX_PINNED = 3;

/** A closed issue stays pinned, and keeps its place. */
export const pinnedIn = (repo: Repo): Issue[] => [...repo.issues.values()].filter(({ pinned }) => pinned);

export function pin(issue: Issue): void {
  if (!issue.pinned && pinnedIn(issue.repo).length >= MAX_PINNED)
    throw unprocessable(`Maximum ${MAX_PINNED} pinned issues per repository`);
  issue.pinned = true;
}

export function unpin(issue: Issue): void {
  issue.pinned = false;
}
