import { append } from '../../lib/collections.ts';
import { CARD, type Card, type Drawing, GAP, type Link } from './data.ts';
import { drawingOf } from './drawing.ts';

/** A column for each depth, with each card near its blockers. Plainer than dagre, but quick on any graph. */
export function inColumns(depths: ReadonlyMap<number, number>, links: readonly Link[]): Drawing {
  const columns = new Map<number, number[]>();
  for (const [node, depth] of drawnTogether(depths, links)) append(columns, depth, node);
  const blockers = new Map<number, number[]>();
  for (const { from, to } of links) append(blockers, to, from);

  const tallest = Math.max(...[...columns.values()].map((column) => column.length));
  const cards = new Map<number, Card>();
  const meanHeight = (node: number): number => {
    const heights = (blockers.get(node) ?? []).map((blocker) => cards.get(blocker)?.y ?? 0);
    return heights.reduce((sum, y) => sum + y, 0) / (heights.length || 1);
  };
  for (const [depth, column] of [...columns].sort(([a], [b]) => a - b)) {
    const sorted = column.toSorted((a, b) => meanHeight(a) - meanHeight(b));
    for (const [row, node] of sorted.entries()) {
      const y = (row + (tallest - column.length) / 2) * (CARD.height + GAP.row);
      cards.set(node, { node, x: depth * (CARD.width + GAP.column), y });
    }
  }
  return drawingOf([...cards.values()], links);
}

/** Moves each blocker up to the first thing that waits on it, so that few arrows pass behind other cards. */
function drawnTogether(depths: ReadonlyMap<number, number>, links: readonly Link[]): Map<number, number> {
  const waiters = new Map<number, number[]>();
  for (const { from, to } of links) append(waiters, from, to);
  const moved = new Map<number, number>();
  for (const [node, depth] of [...depths].reverse()) {
    const later = (waiters.get(node) ?? []).flatMap((waiter) => moved.get(waiter) ?? []);
    moved.set(node, later.length > 0 ? Math.min(...later) - 1 : depth);
  }
  return moved;
}
