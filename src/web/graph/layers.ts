import { components } from '../../lib/graph/digraph.ts';
import type { Link } from './data.ts';

export type BlockersOf = (node: number) => readonly number[];

export function within(members: readonly number[], blockersOf: BlockersOf): BlockersOf {
  const inside = new Set(members);
  const kept = new Map(members.map((node) => [node, blockersOf(node).filter((other) => inside.has(other))]));
  return (node) => kept.get(node) ?? [];
}

/** How many steps of work come before each member. Blockers are listed first, and a cycle is cut open. */
export function depthsOf(members: readonly number[], blockersOf: BlockersOf): Map<number, number> {
  const inner = within(members, blockersOf);
  const depths = new Map<number, number>();
  for (const node of components(members, inner).flat()) {
    depths.set(node, Math.max(0, ...inner(node).map((blocker) => (depths.get(blocker) ?? -1) + 1)));
  }
  return depths;
}

/** The links among the members, without those that a longer way implies. */
export function essentialLinks(members: readonly number[], blockersOf: BlockersOf): Link[] {
  const inner = within(members, blockersOf);
  const earlier = new Map<number, Set<number>>();
  return [...depthsOf(members, inner).keys()].flatMap((to) => {
    const implied = new Set(inner(to).flatMap((blocker) => [...(earlier.get(blocker) ?? [])]));
    earlier.set(to, new Set([...implied, ...inner(to).filter((blocker) => earlier.has(blocker))]));
    return inner(to)
      .filter((from) => !implied.has(from))
      .map((from) => ({ from, to }));
  });
}
