import { reachable } from '../../lib/collections.ts';
import { waitOf } from '../backlog/edges.ts';
import { type GraphView, nodeOf } from '../backlog/graph-view.ts';
import type { Ref } from '../tracker/ref.ts';
import type { Report } from './report.ts';

const MAX_LEAD_NODES = 10;

/**
 * Unfinished work that waits or is waited on, in the order in which it is worth drawing: cycles, the start of
 * the critical path, and then outwards from the root blockers.
 */
export function reportGraph({ backlog, priorities, schedule, rootBlockers }: Report): GraphView {
  const isUnfinished = (ref: Ref): boolean => (backlog.issue(ref)?.state ?? 'open') === 'open';
  const waits = backlog.edges.flatMap((edge) => {
    const wait = edge.isSuggestion ? undefined : waitOf(edge);
    const counts = wait && isUnfinished(wait.waiter) && nodeOf(backlog, wait.blocker).state !== 'done';
    return counts ? [edge] : [];
  });
  const linked = new Set(waits.flatMap(({ from, to }) => [from, to]));
  const refs = new Set([
    ...priorities.cycles.flat().slice(0, MAX_LEAD_NODES),
    ...schedule.criticalPath.refs.slice(0, MAX_LEAD_NODES),
  ]);
  const roots = rootBlockers.slice(0, MAX_LEAD_NODES / 2).map(({ issue }) => issue.ref);
  for (const ref of [...reachable(roots, (each) => backlog.waitersOf(each)), ...linked]) refs.add(ref);
  return {
    nodes: [...refs].filter((ref) => linked.has(ref)).map((ref) => nodeOf(backlog, ref)),
    edges: waits,
  };
}
