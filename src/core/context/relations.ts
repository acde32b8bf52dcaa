import { reachable } from '../../lib/collections.ts';
import type { Backlog } from '../backlog/backlog.ts';
import type { RelationType } from '../backlog/relationships/index.ts';
import { HIDDEN_REF, type Ref } from '../tracker/ref.ts';

/** As this issue would say it: where it declares the edge, and where the other one does. */
const WORDS: Record<RelationType, [outgoing: string, incoming: string]> = {
  depends_on: ['Depends on', 'Blocks'],
  blocks: ['Blocks', 'Depends on'],
  supersedes: ['Supersedes', 'Superseded by'],
  child_of: ['Child of', 'Parent of'],
  parent_of: ['Parent of', 'Child of'],
  follow_up: ['Follows up on', 'Followed up by'],
  related_to: ['Related to', 'Related to'],
};

export function ancestorsOf({ family }: Backlog, ref: Ref): Ref[] {
  return [...reachable([ref], (each) => family.parentsOf(each))].slice(1);
}

/** The issues tied to this one, other than its ancestors. Those that it names itself come first. */
export function relationsOf(backlog: Backlog, ref: Ref): Map<Ref, string> {
  const passedOver = new Set([HIDDEN_REF, ...ancestorsOf(backlog, ref)]);
  const edges = backlog.edgesAt(ref).toSorted((a, b) => Number(b.from === ref) - Number(a.from === ref));
  const relations = new Map<Ref, string>();
  for (const { from, type, to, isSuggestion } of edges) {
    const other = from === ref ? to : from;
    if (!passedOver.has(other) && !relations.has(other))
      relations.set(other, WORDS[isSuggestion ? 'related_to' : type][from === ref ? 0 : 1]);
  }
  return relations;
}
