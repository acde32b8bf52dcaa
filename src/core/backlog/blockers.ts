import { append, reachable, uniqueBy } from '../../lib/collections.ts';
import { compareRefs, type Ref } from '../tracker/ref.ts';
import { type Edge, waitOf } from './edges.ts';
import type { Family } from './family.ts';
import { isOpen, type Snapshot } from './issue.ts';

/** Every state but `done` keeps an issue waiting; all but `open` need a person. */
export type BlockerState =
  'done' | 'open' | 'not_planned' | 'unmerged' | 'duplicate' | 'missing' | 'unreadable' | 'absent';

export interface Blocker {
  ref: Ref;
  state: BlockerState;
  /** The closed issue that was named, when this one took its place. */
  replaces?: Ref;
  /** The ancestor that this blocker holds up, when it is not the issue's own. */
  through?: Ref;
}

/** Keeps a deep family from costing the square of its depth. Unfinished blockers are kept first. */
const MAX_INHERITED_BLOCKERS = 100;

/** Where an issue is now, if it was transferred. */
export function addressOf(snapshot: Snapshot, ref: Ref): Ref {
  return snapshot.moved.get(ref) ?? ref;
}

export function stateOf(snapshot: Snapshot, named: Ref): BlockerState {
  const ref = addressOf(snapshot, named);
  const state = snapshot.issues.get(ref)?.state ?? snapshot.unknown.get(ref) ?? 'absent';
  const isDone =
    state === 'completed' || state === 'merged' || state === 'unstated' || state === 'assumed_closed';
  return isDone ? 'done' : state;
}

export function supersedersByIssue(edges: readonly Edge[]): Map<Ref, Ref[]> {
  const superseders = new Map<Ref, Ref[]>();
  for (const { from, type, to, isSuggestion } of edges) {
    if (type === 'supersedes' && !isSuggestion) append(superseders, to, from);
  }
  for (const refs of superseders.values()) refs.sort(compareRefs);
  return superseders;
}

/** Each issue's blockers, finished ones included: its own, then its ancestors'. */
export function findBlockers(
  snapshot: Snapshot,
  edges: readonly Edge[],
  family: Family,
): Map<Ref, Blocker[]> {
  const resolve = handover(snapshot, supersedersByIssue(edges));
  const blockers = new Map<Ref, Blocker[]>();
  for (const edge of edges) {
    const wait = edge.isSuggestion ? undefined : waitOf(edge);
    if (!wait) continue;
    for (const blocker of resolve(wait.blocker)) append(blockers, wait.waiter, blocker);
  }

  // A dependency on one's own ancestor means membership.
  const holdsUp = (ref: Ref, blocker: Blocker): boolean =>
    blocker.ref !== ref && !family.isAncestor(blocker.ref, ref);
  blockers.forEach((own, ref) => {
    if (own.length === 1 && own[0] && holdsUp(ref, own[0])) return;
    own.sort(compareBlockers);
    // Once sorted, repeats are neighbours.
    blockers.set(
      ref,
      own.filter(
        (blocker, index) => (index === 0 || blocker.ref !== own[index - 1]?.ref) && holdsUp(ref, blocker),
      ),
    );
  });

  const refOf = ({ ref }: Blocker): Ref => ref;
  const handedDown = new Map<Ref, Blocker[]>();
  for (const ref of family.topDown) {
    const own = blockers.get(ref) ?? [];
    const fromAbove = family.parentsOf(ref).flatMap((parent) => handedDown.get(parent) ?? []);
    const inherited = fromAbove.filter((blocker) => holdsUp(ref, blocker));
    if (inherited.length > 0) blockers.set(ref, uniqueBy([...own, ...inherited], refOf));
    if (!family.isParent(ref)) continue;

    const issue = snapshot.issues.get(ref);
    const outside =
      issue && isOpen(issue) ? own.filter((blocker) => !family.isAncestor(ref, blocker.ref)) : [];
    const all = uniqueBy([...outside.map((blocker) => ({ ...blocker, through: ref })), ...inherited], refOf);
    all.sort((a, b) => Number(a.state === 'done') - Number(b.state === 'done'));
    handedDown.set(ref, all.slice(0, MAX_INHERITED_BLOCKERS));
  }
  return blockers;
}

/** Follows a blocker that was transferred, closed as a duplicate or superseded to whatever stands in its place. */
export function handover(snapshot: Snapshot, superseders: Map<Ref, Ref[]>): (named: Ref) => Blocker[] {
  const replacementsOf = (ref: Ref): Ref[] => {
    const state = snapshot.issues.get(ref)?.state ?? snapshot.unknown.get(ref);
    if (state === 'open' || state === 'completed' || state === 'merged') return [];
    const originals = state === 'duplicate' ? snapshot.originals.get(ref) : undefined;
    return originals?.map((each) => addressOf(snapshot, each)) ?? superseders.get(ref) ?? [];
  };
  const resolve = (named: Ref): Blocker[] => {
    const successors = replacementsOf(named).length > 0 ? [...reachable([named], replacementsOf)] : [];
    const last = successors.filter((ref) => replacementsOf(ref).length === 0);
    if (last.length === 0) return [{ ref: named, state: stateOf(snapshot, named) }];
    return last.map((ref) => ({ ref, state: stateOf(snapshot, ref), replaces: named }));
  };
  const resolved = new Map<Ref, Blocker[]>();
  return (named) => {
    // Only a closed issue can have a chain of replacements that is worth remembering.
    if (snapshot.issues.get(named)?.state === 'open') return [{ ref: named, state: 'open' }];
    const blockers = resolved.get(named) ?? resolve(addressOf(snapshot, named));
    resolved.set(named, blockers);
    return blockers;
  };
}

function compareBlockers(a: Blocker, b: Blocker): number {
  return compareRefs(a.ref, b.ref) || compareRefs(a.replaces ?? '#0', b.replaces ?? '#0');
}
