import type { Point } from '../graph/data.ts';

export const DIRECTIONS: Record<string, Point> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};

/** What an arrow key leads to from `start`, going by top left corners and preferring a straight line. */
export function nextToward<Item extends Element>(
  start: Element,
  direction: Point,
  items: Iterable<Item>,
): Item | undefined {
  const from = start.getBoundingClientRect();
  let best: Item | undefined;
  let least = Number.POSITIVE_INFINITY;
  for (const item of items) {
    const to = item.getBoundingClientRect();
    const [x, y] = [to.x - from.x, to.y - from.y];
    const ahead = x * direction.x + y * direction.y;
    const distance = ahead + 4 * Math.abs(x * direction.y + y * direction.x);
    if (ahead > 1 && distance < least) [best, least] = [item, distance];
  }
  return best;
}
