// What the page's script is given. A node is named by its place in `nodes`; lengths are CSS pixels.

export const CARD = { width: 196, height: 60 };
export const GAP = { column: 44, row: 12 };

export type Tone = 'ready' | 'moving' | 'waiting' | 'stuck' | 'epic' | 'outside';

export interface PageNode {
  ref: string;
  /** Empty for another repository's issue. */
  title: string;
  url: string | undefined;
  tone: Tone;
  /** The state in a word or two. */
  state: string;
  /** Why it stands where it does, as plain sentences. */
  why: string;
  priority: string | undefined;
  /** Its effort, components and place in the plan. */
  facts: string[];
  components: string[];
  /** Unfinished blockers that it names itself. */
  blockers: number[];
  /** Those of its ancestors. */
  inherited: number[];
  /** Open children. */
  children: number[];
}

export interface Point {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

export interface Box extends Point, Size {}

export interface Card extends Point {
  node: number;
}

/** From a blocker to what waits on it. */
export interface Link {
  from: number;
  to: number;
}

export interface Arrow extends Link {
  /** SVG path data. */
  path: string;
}

export interface Drawing extends Size {
  cards: Card[];
  arrows: Arrow[];
}

/** One frame of the graph: an epic, or issues that wait on each other. The browser packs them to fit its window. */
export interface Panel extends Drawing {
  name: string;
  epic?: number;
  /** Its issues have no relationships. */
  isUnlinked?: boolean;
}

export interface GraphData {
  nodes: PageNode[];
  panels: Panel[];
  /** Each component has a layout of its own, so that filtering leaves no holes. */
  components: { name: string; panels: Panel[] }[];
  openLeftOut: number;
}
