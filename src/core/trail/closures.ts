import { type Issue, isHomeIssue, isOpen, type Snapshot } from '../backlog/issue.ts';
import { compareRefs, type Home, isLocal, makeRef, type Ref, refNumber, refRepo } from '../tracker/ref.ts';
import { readClosing } from './closing.ts';

/** An open issue, and an open pull request that closes it. */
export interface Closure {
  issue: Issue;
  ref: Ref;
  /** Absent where an export only names it. */
  pull?: Issue;
}

const parsed = new WeakMap<Issue, Ref[]>();

/** In another repository's pull request, `#12` is an issue of that repository. Each body is read once. */
function closedBy(pull: Issue, home: Home): Ref[] {
  const repo = refRepo(pull.ref) ?? home.repo;
  const closes =
    parsed.get(pull) ??
    readClosing(pull.body, { ...home, repo }).closes.map((to) =>
      makeRef(home, refRepo(to) ?? repo, refNumber(to)),
    );
  parsed.set(pull, closes);
  return closes;
}

/** By pull request. */
export function findClosures({ issues, home }: Snapshot): Closure[] {
  const closures = new Map<string, Closure>();
  const add = (issue: Issue | undefined, ref: Ref): void => {
    const pull = issues.get(ref);
    if (issue && isOpen(issue) && isHomeIssue(issue) && (!pull || isOpen(pull)))
      closures.set(`${issue.ref} ${ref}`, { issue, ref, pull });
  };
  for (const each of issues.values()) {
    if (each.native.closedBy) for (const ref of each.native.closedBy) add(each, ref);
    if (each.isPull && isOpen(each) && (isLocal(each.ref) || each.isIncluded))
      for (const ref of closedBy(each, home)) add(issues.get(ref), each.ref);
  }
  return [...closures.values()].sort((a, b) => compareRefs(a.ref, b.ref));
}

/** The nearest that an export comes to saying when it was made. */
export function newestTime({ issues }: Snapshot): number {
  let newest = 0;
  for (const { createdAt, updatedAt, closedAt = 0 } of issues.values())
    newest = Math.max(newest, createdAt, updatedAt, closedAt);
  return newest;
}
