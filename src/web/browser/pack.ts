import type { Point, Size } from '../graph/data.ts';

const CELL = 20;

/** Drops each piece, in order, at the highest place where it fits. Pieces end up at least a cell apart. */
export function pack(pieces: readonly Size[], width: number): Point[] {
  const cellsOf = (length: number): number => Math.ceil(length / CELL) + 1;
  const floor = new Array<number>(
    Math.max(cellsOf(width), ...pieces.map((piece) => cellsOf(piece.width))),
  ).fill(0);
  return pieces.map((piece) => {
    const span = cellsOf(piece.width);
    let best = { cell: 0, y: Number.POSITIVE_INFINITY };
    for (let cell = 0; cell + span <= floor.length; cell++) {
      // Only the foot of a step can be better than the cell before it.
      if (floor[cell] === floor[cell - 1]) continue;
      const y = Math.max(...floor.slice(cell, cell + span));
      if (y < best.y) best = { cell, y };
    }
    floor.fill(best.y + piece.height + CELL, best.cell, best.cell + span);
    return { x: best.cell * CELL, y: best.y };
  });
}

export function extentOf(pieces: readonly Size[], places: readonly Point[]): Size {
  return {
    width: Math.max(1, ...pieces.map(({ width }, index) => width + (places[index]?.x ?? 0))),
    height: Math.max(1, ...pieces.map(({ height }, index) => height + (places[index]?.y ?? 0))),
  };
}

/** Of a few packings, the one that shows largest in a window of this shape. */
export function packFor(pieces: readonly Size[], window: Size): Point[] {
  const area = pieces.reduce((sum, { width, height }) => sum + width * height, 0);
  const ideal = Math.sqrt((area * window.width) / Math.max(1, window.height));
  const shrinkage = (places: Point[]): number => {
    const { width, height } = extentOf(pieces, places);
    return Math.max(width / window.width, height / window.height);
  };
  return [1, 1.1, 1.2, 1.3, 1.45, 1.6]
    .map((slack) => pack(pieces, ideal * slack))
    .reduce((best, places) => (shrinkage(places) < shrinkage(best) ? places : best));
}
