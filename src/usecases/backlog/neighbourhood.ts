import { relationshipsOf, type Snapshot } from '../../core/backlog/issue.ts';
import { isLocal, type Ref } from '../../core/tracker/ref.ts';
import { append, reachable } from '../../lib/collections.ts';
import type { Neighbours } from '../ports/ports.ts';
import { extendSnapshot, type Reading, refsNamedBy } from './read-snapshot.ts';

/**
 * Adds all that it takes to decide these issues: what they and their ancestors name, and what names them.
 * Undefined if that cannot be known without the whole backlog.
 */
export async function surround(
  reading: Reading,
  neighbours: Neighbours,
  given: Snapshot,
  centres: Ref[],
): Promise<Snapshot | undefined> {
  for (let snapshot = given; ; ) {
    const wanted = [...centres];
    const known = snapshot;
    for (const ref of reachable(centres, parentsIn(known))) {
      const issue = snapshot.issues.get(ref);
      if (!issue || !isLocal(ref)) continue;
      const referrers = neighbours.referrersOf(ref);
      if (!referrers) return undefined;
      const named = refsNamedBy(issue, declarationsOf(snapshot, ref));
      wanted.push(...referrers, ...named);
      // A blocker that stays open when it is superseded shows that only in what mentions it.
      if (!reading.config.closeSuperseded)
        wanted.push(...named.flatMap((each) => (isLocal(each) && neighbours.referrersOf(each)) || []));
    }
    snapshot = await extendSnapshot(reading, snapshot, wanted);
    if (snapshot === known) return snapshot;
  }
}

function declarationsOf({ issues, specs, home }: Snapshot, ref: Ref): Parameters<typeof refsNamedBy>[1] {
  const issue = issues.get(ref);
  return [
    ...(issue ? relationshipsOf(issue, home).declarations : []),
    ...(specs.get(ref)?.declarations ?? []),
  ];
}

function parentsIn(snapshot: Snapshot): (ref: Ref) => Ref[] {
  const parents = new Map<Ref, Ref[]>();
  for (const { ref, native } of snapshot.issues.values()) {
    if (native.parent) append(parents, ref, native.parent);
    for (const { type, to } of declarationsOf(snapshot, ref)) {
      if (type === 'child_of') append(parents, ref, to);
      // A parent that lists it is among what mentions it.
      else if (type === 'parent_of') append(parents, to, ref);
    }
  }
  return (ref) => parents.get(ref) ?? [];
}
