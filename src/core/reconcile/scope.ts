import { reachable } from '../../lib/collections.ts';
import { type Issue, isOpen } from '../backlog/issue.ts';
import { STATUS } from '../backlog/labels/categories.ts';
import { commentsMarked, rememberedRefs } from '../tracker/history.ts';
import { isLocal, type Ref } from '../tracker/ref.ts';
import type { Situation } from './situation.ts';

/** The dashboard too, though it is otherwise left alone. */
function takesCommands({ isPull, ref }: Issue): boolean {
  return !isPull && isLocal(ref);
}

/** For a sweep: every issue that changed since the installation or has a part in the graph. */
export function sweepScope({ backlog, installedAt, changed }: Situation): Issue[] {
  return [...backlog.snapshot.issues.values()].filter((issue) => {
    if (!takesCommands(issue)) return false;
    if (issue.updatedAt >= installedAt || changed.has(issue.ref)) return true;
    const edges = backlog.edgesAt(issue.ref);
    if (isOpen(issue)) return edges.length > 0 || backlog.hasStatus(issue, STATUS.blocked);
    // A finished child is linked too, or GitHub would show its parent's progress wrongly.
    return edges.some(
      ({ from, type }) => type === 'parent_of' && (backlog.issue(from)?.updatedAt ?? -1) >= installedAt,
    );
  });
}

/** For an event: the issues that it names and those whose wanted state can hang on them. */
export function eventScope(situation: Situation, named: Iterable<Ref>): Issue[] {
  const { backlog, histories, changed } = situation;
  const sources = (ref: Ref, types: string[]): Ref[] =>
    backlog.edgesAt(ref).flatMap(({ from, type, to }) => (to === ref && types.includes(type) ? from : []));
  const targets = (ref: Ref, types?: string[]): Ref[] =>
    backlog
      .edgesAt(ref)
      .flatMap(({ from, type, to }) => (from === ref && (types?.includes(type) ?? true) ? to : []));

  // Whoever waits on a replaced issue waits on its replacement.
  const duplicates = (ref: Ref): Ref[] =>
    [...backlog.snapshot.originals].flatMap(([duplicate, originals]) =>
      originals.includes(ref) ? duplicate : [],
    );
  const seeds = [...reachable(named, (ref) => [...targets(ref, ['supersedes']), ...duplicates(ref)])];
  const waiters = seeds.flatMap((ref) => [...sources(ref, ['depends_on']), ...targets(ref, ['blocks'])]);
  // Children inherit what their ancestors wait on.
  const affected = reachable([...seeds, ...waiters], (ref) => backlog.family.childrenOf(ref));

  const scope = new Set(affected);
  for (const ref of seeds) {
    const history = histories.get(ref);
    for (const other of [
      ...targets(ref, ['child_of', 'depends_on']),
      ...sources(ref, ['parent_of']),
      ...(history ? rememberedRefs(history) : []),
    ]) {
      scope.add(other);
    }
    // A reference to an issue that has just come or gone has just become live or dead.
    if (!backlog.issue(ref) || changed.has(ref)) for (const { from } of backlog.edgesAt(ref)) scope.add(from);
  }

  // A cycle that forms or breaks is news to all its members, and each of them waits on the others.
  const knowsCycle = (ref: Ref): boolean => {
    const history = histories.get(ref);
    return (
      backlog.isInCycle(ref) ||
      (!!history && commentsMarked(history, 'standing').some(({ marker }) => marker.cycle))
    );
  };
  for (const ref of reachable([...scope].filter(knowsCycle), (each) => backlog.waitersOf(each)))
    scope.add(ref);

  return [...scope].flatMap((ref) => backlog.issue(ref) ?? []).filter(takesCommands);
}
