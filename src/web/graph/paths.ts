import { type Box, CARD, GAP, type Point } from './data.ts';

export function cardBox({ x, y }: Point): Box {
  return { x, y, ...CARD };
}

/** From the right side of one box to the left side of another, through lanes that are each a card wide. */
export function arrowPath(from: Box, to: Box, lanes: readonly Point[] = []): string {
  let at = { x: from.x + from.width, y: from.y + from.height / 2 };
  const end = { x: to.x, y: to.y + to.height / 2 };
  const steps = [`M${at.x} ${at.y}`];
  const bendTo = ({ x, y }: Point): void => {
    const pull = Math.min(200, Math.max(GAP.column, Math.abs(x - at.x)) / 2);
    steps.push(`C${at.x + pull} ${at.y} ${x - pull} ${y} ${x} ${y}`);
  };
  for (const lane of lanes) {
    bendTo(lane);
    at = { x: lane.x + CARD.width, y: lane.y };
    steps.push(`H${at.x}`);
  }
  bendTo(end);
  return steps.join('');
}

/** The arrow that closes a cycle runs back beneath the cards, which would otherwise hide it. */
export function returnPath(from: Box, to: Box): string {
  const below = Math.max(from.y, to.y) + CARD.height + GAP.row / 2;
  return `M${from.x + from.width} ${from.y + from.height / 2}h8V${below}H${to.x - 12}V${to.y + to.height / 2}h12`;
}
