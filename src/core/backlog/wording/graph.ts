import { append } from '../../../lib/collections.ts';
import type { GraphJson } from '../../tracker/json-shapes.ts';
import type { Ref } from '../../tracker/ref.ts';
import type { Edge } from '../edges.ts';
import type { GraphNode, GraphView } from '../graph-view.ts';
import type { RelationType } from '../relationships/index.ts';

/** How an edge reads from the issue that declares it, and from the other end. */
const WORDS: Record<RelationType, [string, string]> = {
  depends_on: ['depends on', 'blocks'],
  blocks: ['blocks', 'depends on'],
  child_of: ['part of', 'parent of'],
  parent_of: ['parent of', 'part of'],
  supersedes: ['supersedes', 'superseded by'],
  related_to: ['related to', 'related to'],
  follow_up: ['follow-up', 'follow-up'],
};

export interface Neighbours {
  node: GraphNode;
  relations: { words: string; other: GraphNode; isSuggestion: boolean }[];
}

/** Each issue with the relationships that it declares. The focus also gets those that others declare to it. */
export function graphListing({ nodes, edges, focus }: GraphView): Neighbours[] {
  const byRef = new Map(nodes.map((node) => [node.ref, node]));
  const relations = new Map<Ref, Neighbours['relations']>();
  const add = (ref: Ref, words: string, to: Ref, { isSuggestion }: Edge): void => {
    const other = byRef.get(to);
    // Both ends may declare one link.
    const isSaid = relations.get(ref)?.some((each) => each.other === other && each.words === words);
    if (other && !isSaid) append(relations, ref, { words, other, isSuggestion });
  };
  for (const edge of edges) {
    const [forward, backward] = WORDS[edge.type];
    if (edge.to === focus) add(edge.to, backward, edge.from, edge);
    else add(edge.from, forward, edge.to, edge);
  }
  return nodes.flatMap((node) =>
    relations.has(node.ref) ? { node, relations: relations.get(node.ref) ?? [] } : [],
  );
}

export function graphJson({ nodes, edges }: GraphView): GraphJson {
  return {
    nodes: nodes.map(({ ref, issue, state, readiness }) => ({
      ref,
      number: issue?.number,
      title: issue?.title,
      url: issue?.url,
      kind: issue && (issue.isPull ? 'pull_request' : 'issue'),
      labels: issue?.labels,
      state,
      standing: readiness,
    })),
    edges: edges.map(({ from, type, to, sources, isSuggestion }) => ({
      from,
      type,
      to,
      sources,
      suggestion: isSuggestion,
    })),
  };
}
