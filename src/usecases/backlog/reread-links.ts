import type { Issue, Snapshot } from '../../core/backlog/issue.ts';
import type { Ref } from '../../core/tracker/ref.ts';
import type { Tracker } from '../ports/ports.ts';
import { trigger } from '../ports/trigger.ts';
import { refsNamedBy } from './read-snapshot.ts';

/**
 * A listing shows a new or removed link late. This reads the link lists themselves, and gives undefined if
 * the snapshot has them right. The caller adds the `linked` issues to the new one.
 */
export async function rereadLinks(
  tracker: Tracker,
  snapshot: Snapshot,
  refs: Ref[],
): Promise<{ snapshot: Snapshot; linked: Ref[] } | undefined> {
  tracker.invalidate(trigger({ named: refs }));
  const changed = [...(await tracker.lookUp(refs)).values()]
    .filter((found) => typeof found === 'object')
    .filter((issue) => linksOf(issue) !== linksOf(snapshot.issues.get(issue.ref)));
  if (changed.length === 0) return undefined;
  const issues = new Map(snapshot.issues);
  for (const issue of changed) issues.set(issue.ref, issue);
  return { snapshot: { ...snapshot, issues }, linked: changed.flatMap((issue) => refsNamedBy(issue, [])) };
}

function linksOf(issue: Issue | undefined): string {
  const { blockedBy = [], children = [], parent } = issue?.native ?? {};
  return JSON.stringify([blockedBy, children, parent]);
}
