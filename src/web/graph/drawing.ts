import { CARD, type Card, type Drawing, GAP, type Link, type Point } from './data.ts';
import { arrowPath, cardBox, returnPath } from './paths.ts';

/** Joins placed cards with arrows, and measures the whole. */
export function drawingOf(
  cards: Card[],
  links: readonly Link[],
  lanesOf: (link: Link) => Point[] = () => [],
): Drawing {
  const boxes = new Map(cards.map((card) => [card.node, cardBox(card)]));
  const arrows = links.flatMap((link) => {
    const [from, to] = [boxes.get(link.from), boxes.get(link.to)];
    if (!from || !to) return [];
    return { ...link, path: from.x < to.x ? arrowPath(from, to, lanesOf(link)) : returnPath(from, to) };
  });
  const bottoms = [...cards.map(({ y }) => y + CARD.height), ...links.flatMap(lanesOf).map(({ y }) => y)];
  return {
    width: Math.max(0, ...cards.map(({ x }) => x + CARD.width)),
    height: Math.max(0, ...bottoms),
    cards,
    arrows,
  };
}

/** Adds cards that have no arrows, in rows beneath the rest. */
export function withGrid(drawing: Drawing, nodes: readonly number[]): Drawing {
  if (nodes.length === 0) return drawing;
  const step = { x: CARD.width + GAP.row, y: CARD.height + GAP.row };
  const fitting = Math.floor((drawing.width + GAP.row) / step.x);
  const columns = Math.min(nodes.length, Math.max(fitting, Math.ceil(Math.sqrt(nodes.length / 2))));
  const top = drawing.height > 0 ? drawing.height + 2 * GAP.row : 0;
  const cards = nodes.map((node, index) => ({
    node,
    x: (index % columns) * step.x,
    y: top + Math.floor(index / columns) * step.y,
  }));
  return {
    width: Math.max(drawing.width, columns * step.x - GAP.row),
    height: top + Math.ceil(nodes.length / columns) * step.y - GAP.row,
    cards: [...drawing.cards, ...cards],
    arrows: drawing.arrows,
  };
}
