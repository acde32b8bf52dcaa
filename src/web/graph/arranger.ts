import { Graph, layout } from '@dagrejs/dagre';
import { inColumns } from './columns.ts';
import { CARD, type Drawing, GAP, type Link, type Point } from './data.ts';
import { drawingOf, withGrid } from './drawing.ts';
import { type BlockersOf, depthsOf, essentialLinks } from './layers.ts';

/** Dagre's time grows with the columns that arrows cross. These bound it, for a panel and for a page. */
const MAX_PANEL_COST = 400;
const MAX_PAGE_COST = 4000;

/** Lays out one panel after another: with dagre while that is affordable, and otherwise in plain columns. */
export class Arranger {
  readonly #blockersOf: BlockersOf;
  #budget = MAX_PAGE_COST;

  constructor(blockersOf: BlockersOf) {
    this.#blockersOf = blockersOf;
  }

  arrange(members: readonly number[]): Drawing {
    const links = essentialLinks(members, this.#blockersOf);
    const linked = new Set(links.flatMap(({ from, to }) => [from, to]));
    const others = members.filter((node) => !linked.has(node));
    return withGrid(links.length > 0 ? this.#layOut([...linked], links) : drawingOf([], []), others);
  }

  #layOut(members: number[], links: Link[]): Drawing {
    const depths = depthsOf(members, this.#blockersOf);
    const span = ({ from, to }: Link): number => (depths.get(to) ?? 0) - (depths.get(from) ?? 0);
    const cost = links.reduce((sum, link) => sum + Math.abs(span(link)), members.length);
    if (cost > Math.min(MAX_PANEL_COST, this.#budget)) return inColumns(depths, links);
    this.#budget -= cost;
    return withDagre(members, links, (link) => span(link) > 0);
  }
}

function withDagre(members: number[], links: Link[], isForward: (link: Link) => boolean): Drawing {
  const graph = new Graph();
  graph.setGraph({ rankdir: 'LR', ranksep: GAP.column, nodesep: GAP.row, edgesep: GAP.row / 2 });
  for (const node of members) graph.setNode(`n${node}`, { ...CARD });
  for (const { from, to } of links.filter(isForward)) graph.setEdge(`n${from}`, `n${to}`, {});
  layout(graph);

  const cards = members.map((node) => {
    const { x, y }: Point = graph.node(`n${node}`);
    return { node, x: Math.round(x - CARD.width / 2), y: Math.round(y - CARD.height / 2) };
  });
  return drawingOf(cards, links, ({ from, to }) => {
    const points: Point[] = graph.edge(`n${from}`, `n${to}`)?.points ?? [];
    // Between its ends, dagre's points alternate: one in a gap, one in a column.
    return points
      .slice(1, -1)
      .filter((_, index) => index % 2 === 1)
      .map(({ x, y }) => ({ x: Math.round(x - CARD.width / 2), y: Math.round(y) }));
  });
}
