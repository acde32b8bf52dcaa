import { append, chunks, reachable } from '../../lib/collections.ts';
import { shorten } from '../../lib/text/words.ts';
import { Arranger } from './arranger.ts';
import type { PageNode, Panel } from './data.ts';
import { drawingOf, withGrid } from './drawing.ts';
import { type BlockersOf, depthsOf, within } from './layers.ts';

/** A larger group goes on in further panels. */
const MAX_CARDS = 80;
const MAX_COLUMNS = 14;
/** A child of several epics is drawn in each, up to this many. */
const MAX_PARENTS = 3;
const MAX_NAME_LENGTH = 60;

interface Group {
  name: string;
  epic?: number;
  members: number[];
}

/** Divides the graph into panels that can each be taken in at a glance. */
export class PanelMaker {
  readonly #nodes: readonly PageNode[];
  readonly #blockersOf: BlockersOf;
  readonly #arranger: Arranger;
  readonly #parents = new Map<number, number[]>();
  readonly #linked = new Set<number>();

  constructor(nodes: readonly PageNode[]) {
    this.#nodes = nodes;
    this.#blockersOf = (node) => nodes[node]?.blockers ?? [];
    this.#arranger = new Arranger(this.#blockersOf);
    for (const [node, { blockers, inherited, children }] of nodes.entries()) {
      for (const child of children) append(this.#parents, child, node);
      for (const other of [...blockers, ...inherited]) this.#linked.add(node).add(other);
    }
  }

  /** Nodes are numbered by how much they matter, and panels follow their first node. */
  panelsOf(shown: readonly number[]): Panel[] {
    const epics = this.#epics(shown);
    const orphans = shown.filter((node) => !this.#parents.has(node));
    const pieces = connected(orphans, this.#blockersOf);
    const headed = new Set(epics.map(({ epic }) => epic));
    const alone = pieces
      .flatMap((piece) => (piece.length === 1 ? piece : []))
      .filter((node) => !headed.has(node));
    const groups: Group[] = [
      ...epics,
      ...pieces
        .filter((piece) => piece.length > 1)
        .map((members) => ({
          name: `${this.#nameOf(Math.min(...members))} and ${members.length - 1} more`,
          members,
        })),
    ].sort((a, b) => Math.min(...a.members) - Math.min(...b.members));
    const strays = {
      name: 'Linked to other groups',
      members: alone.filter((node) => this.#linked.has(node)),
    };
    const unlinked = alone.filter((node) => !this.#linked.has(node));

    const panels = [...groups, strays].flatMap((group) => this.#draw(group));
    if (unlinked.length === 0) return panels;
    return [
      ...panels,
      { name: 'No relationships', isUnlinked: true, ...withGrid(drawingOf([], []), unlinked) },
    ];
  }

  #epics(shown: readonly number[]): Group[] {
    const children = new Map<number, number[]>();
    for (const node of shown) {
      for (const parent of this.#parents.get(node)?.slice(0, MAX_PARENTS) ?? [])
        append(children, parent, node);
    }
    return [...children].map(([epic, members]) => ({ name: this.#nameOf(epic), epic, members }));
  }

  #nameOf(node: number): string {
    const { ref = '', title = '' } = this.#nodes[node] ?? {};
    return `${ref} ${shorten(title, MAX_NAME_LENGTH)}`;
  }

  #draw({ name, epic, members }: Group): Panel[] {
    const bands = new Map<number, number[]>();
    const byDepth = [...depthsOf(members, this.#blockersOf)].sort((a, b) => a[1] - b[1] || a[0] - b[0]);
    for (const [node, depth] of byDepth) append(bands, Math.floor(depth / MAX_COLUMNS), node);
    const parts = [...bands.values()].flatMap((band) => chunks(band, MAX_CARDS));
    return parts.map((part, index) => ({
      name: parts.length > 1 ? `${name} (${index + 1} of ${parts.length})` : name,
      epic,
      ...this.#arranger.arrange(part),
    }));
  }
}

function connected(members: readonly number[], blockersOf: BlockersOf): number[][] {
  const inner = within(members, blockersOf);
  const waiters = new Map<number, number[]>();
  for (const node of members) for (const blocker of inner(node)) append(waiters, blocker, node);
  const left = new Set(members);
  const pieces: number[][] = [];
  for (const start of left) {
    const piece = reachable([start], (node) => [...inner(node), ...(waiters.get(node) ?? [])]);
    for (const node of piece) left.delete(node);
    pieces.push([...piece]);
  }
  return pieces;
}
