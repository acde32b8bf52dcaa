import type { Commit } from '../state/model.ts';

/** The commit and its ancestors, newest first. */
export function history(tip: Commit): Commit[] {
  const commits: Commit[] = [];
  for (let commit: Commit | undefined = tip; commit; commit = commit.parents[0]) commits.push(commit);
  return commits;
}

/** The commit and its ancestors through any parent, the nearest first. */
function ancestry(tip: Commit): Set<Commit> {
  const reached = new Set([tip]);
  for (const commit of reached) for (const parent of commit.parents) reached.add(parent);
  return reached;
}

/** A commit descends from itself. */
export function descendsFrom(tip: Commit, ancestor: Commit): boolean {
  return ancestry(tip).has(ancestor);
}

/** There always is one: every branch descends from the repository's first. */
export function mergeBase(one: Commit, other: Commit): Commit {
  const known = ancestry(one);
  const shared = [...ancestry(other)].filter((commit) => known.has(commit));
  const older = new Set(shared.flatMap(({ parents }) => parents));
  return shared.find((commit) => !older.has(commit)) as Commit;
}

/** `git log base..head`, oldest first. */
export function commitsBetween(base: Commit, head: Commit): Commit[] {
  const known = ancestry(base);
  return [...ancestry(head)].filter((commit) => !known.has(commit)).reverse();
}
