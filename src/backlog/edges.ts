import { append } from '../collections.ts';
import { relationshipsOf, type Snapshot } from './issue.ts';
import { isLocal, type Ref } from './ref.ts';
import type { RelationType } from './relationships/index.ts';

export type EdgeSource = 'body' | 'spec' | 'native';

/** A relationship as it was declared: `from` is the issue that says so. */
export interface Edge {
  from: Ref;
  type: RelationType;
  to: Ref;
  sources: EdgeSource[];
  /** Its author may not act on other issues, so it is shown and has no effect. */
  isSuggestion: boolean;
}

export function actsOnAnotherIssue(type: RelationType): boolean {
  return type === 'blocks' || type === 'supersedes' || type === 'child_of';
}

/** The union of what bodies and specs say and GitHub's own links. An issue's references to itself are left out. */
export function collectEdges(
  snapshot: Pick<Snapshot, 'home' | 'issues' | 'untrusted' | 'specs' | 'moved'>,
): Edge[] {
  const current = (ref: Ref): Ref => snapshot.moved.get(ref) ?? ref;
  const edges: Edge[] = [];
  const declaredBy = new Map<Ref, Edge[]>();
  const add = (edge: Edge): void => {
    edges.push(edge);
    append(declaredBy, edge.from, edge);
  };
  // One issue declares a few hundred edges at most, so a search costs less than a key for each.
  const find = (from: Ref, type: RelationType, to: Ref): Edge | undefined =>
    declaredBy.get(from)?.find((edge) => edge.to === to && edge.type === type);

  for (const issue of snapshot.issues.values()) {
    const from = issue.ref;
    for (const { type, to } of relationshipsOf(issue, snapshot.home).declarations) {
      const isSuggestion = actsOnAnotherIssue(type) && snapshot.untrusted.has(from);
      if (to !== from) add({ from, type, to: current(to), sources: ['body'], isSuggestion });
    }
  }

  const vouch = (from: Ref, type: RelationType, to: Ref, source: EdgeSource = 'native'): void => {
    const reverse = type === 'depends_on' ? find(to, 'blocks', from) : undefined;
    const same = find(from, type, to) ?? reverse;
    if (!same) {
      add({ from, type, to, sources: [source], isSuggestion: false });
      return;
    }
    // Making a native link or merging a spec takes rights, so either accepts a suggestion.
    same.sources = same.isSuggestion ? [source] : [...same.sources, source];
    same.isSuggestion = false;
  };
  for (const [from, { declarations }] of snapshot.specs) {
    for (const { type, to } of declarations) if (to !== from) vouch(from, type, current(to), 'spec');
  }
  for (const { ref, native } of snapshot.issues.values()) {
    if (!isLocal(ref)) continue;
    for (const blocker of native.blockedBy ?? []) vouch(ref, 'depends_on', blocker);
    if (native.parent) vouch(ref, 'child_of', native.parent);
    // A child in this repository names its parent itself.
    for (const child of native.children ?? []) if (!isLocal(child)) vouch(child, 'child_of', ref);
  }
  return edges;
}

/** For an edge that makes one issue wait on another: which waits, and on which. */
export function waitOf({ from, type, to }: Edge): { waiter: Ref; blocker: Ref } | undefined {
  if (type === 'depends_on') return { waiter: from, blocker: to };
  return type === 'blocks' ? { waiter: to, blocker: from } : undefined;
}
