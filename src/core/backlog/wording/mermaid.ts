import { shorten } from '../../../lib/text/words.ts';
import type { Ref } from '../../tracker/ref.ts';
import { type Edge, parentageOf, waitOf } from '../edges.ts';
import type { GraphNode, GraphView } from '../graph-view.ts';
import { stateLabel } from './phrases.ts';

export interface Diagram {
  source: string;
  nodesLeftOut: number;
  edgesLeftOut: number;
}

export interface DiagramLimits {
  nodes: number;
  edges: number;
}

/** Mermaid refuses a diagram past 500 edges or 50,000 characters. */
const DRAWABLE: DiagramLimits = { nodes: 150, edges: 400 };
const MAX_TITLE_LENGTH = 32;

const STYLES = {
  ready: 'fill:#dafbe1,stroke:#1a7f37,color:#1f2328',
  waiting: 'fill:#ffebe9,stroke:#cf222e,color:#1f2328',
  done: 'fill:#f6f8fa,stroke:#8c959f,color:#59636e',
  other: 'fill:#ddf4ff,stroke:#0969da,color:#1f2328',
};

const SIDE_LABELS: Record<string, string> = {
  child_of: 'part of',
  parent_of: 'part of',
  supersedes: 'supersedes',
  related_to: 'related',
  follow_up: 'follow-up',
};

/** Solid arrows run in the order of work: from a blocker to what waits on it. Earlier nodes are kept first. */
export function mermaid(view: GraphView, limits: DiagramLimits = DRAWABLE): Diagram {
  const nodes = view.nodes.slice(0, limits.nodes);
  const ids = new Map(nodes.map(({ ref }, index) => [ref, `n${index}`]));
  const edges = view.edges.filter(({ from, to }) => ids.has(from) && ids.has(to)).slice(0, limits.edges);
  const styles = new Set(nodes.map(styleOf));
  const lines = [
    ...nodes.map((node) => `${ids.get(node.ref)}["${caption(node)}"]:::${styleOf(node)}`),
    ...new Set(edges.map((edge) => arrow(edge, ids))),
    ...[...styles].map((name) => `classDef ${name} ${STYLES[name]}`),
    ...(view.focus ? [`style ${ids.get(view.focus)} stroke-width:4px`] : []),
  ];
  return {
    source: ['flowchart TD', ...lines.map((line) => `  ${line}`)].join('\n'),
    nodesLeftOut: view.nodes.length - nodes.length,
    edgesLeftOut: view.edges.length - edges.length,
  };
}

function arrow(edge: Edge, ids: Map<Ref, string>): string {
  const wait = waitOf(edge);
  const link = parentageOf(edge);
  const [from, to] = [wait?.blocker ?? link?.child ?? edge.from, wait?.waiter ?? link?.parent ?? edge.to];
  const label = [edge.isSuggestion ? 'suggested' : '', SIDE_LABELS[edge.type] ?? ''].join(' ').trim();
  return `${ids.get(from)} ${label ? `-.->|${label}|` : '-->'} ${ids.get(to)}`;
}

export function nodeState({ readiness, state }: GraphNode): string {
  if (readiness === 'container') return 'parent';
  return readiness && readiness !== 'closed' ? readiness.replaceAll('_', ' ') : stateLabel(state);
}

function caption(node: GraphNode): string {
  // Another repository's titles may be for fewer eyes than this one's.
  const title = node.readiness && node.issue ? shorten(node.issue.title, MAX_TITLE_LENGTH) : '';
  return `${asText(`${node.ref} ${title}`.trim())}<br>${nodeState(node)}`;
}

/** Any ASCII punctuation might be syntax, markup or mathematics; an entity code is always the character. */
function asText(text: string): string {
  return text.replace(/[!-+/:-@[-`{-~]/g, (character) => `#${character.charCodeAt(0)};`);
}

function styleOf({ readiness, state }: GraphNode): keyof typeof STYLES {
  if (state === 'done') return 'done';
  if (readiness === 'ready') return 'ready';
  const isWaiting = ['blocked', 'in_cycle', 'on_hold', 'waiting', 'parked'].includes(readiness ?? '');
  return isWaiting || state !== 'open' ? 'waiting' : 'other';
}
