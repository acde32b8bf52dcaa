import { append } from '../../lib/collections.ts';
import { components } from '../../lib/graph/digraph.ts';
import { compareRefs, type Ref } from '../tracker/ref.ts';
import { type Edge, parentageOf } from './edges.ts';

interface TreePosition {
  /** The span of a depth-first walk that covers this subtree, following first parents. */
  entered: number;
  left: number;
  /** The nearest issue at or above this one that has a second parent. */
  fork: Ref | undefined;
}

const NONE: readonly Ref[] = [];

/** Who is whose parent. An issue may declare several parents, and people can declare loops. */
export class Family {
  /** Every issue with a parent or a child, parents first. */
  readonly topDown: Ref[] = [];
  readonly #declaredParents = new Map<Ref, Ref[]>();
  readonly #parents = new Map<Ref, Ref[]>();
  readonly #children = new Map<Ref, Ref[]>();
  readonly #positions = new Map<Ref, TreePosition>();

  constructor(edges: readonly Edge[]) {
    for (const edge of edges) {
      const link = edge.isSuggestion ? undefined : parentageOf(edge);
      // Both ends may declare one link.
      if (!link || this.declaredParentsOf(link.child).includes(link.parent)) continue;
      append(this.#declaredParents, link.child, link.parent);
      append(this.#children, link.parent, link.child);
    }
    for (const children of this.#children.values()) children.sort(compareRefs);
    for (const group of components(this.#declaredParents.keys(), (ref) => this.declaredParentsOf(ref))) {
      const loop = new Set(group);
      for (const ref of group) {
        this.topDown.push(ref);
        this.#parents.set(
          ref,
          this.declaredParentsOf(ref).filter((parent) => !loop.has(parent)),
        );
      }
    }
    this.#layOut();
  }

  declaredParentsOf(ref: Ref): readonly Ref[] {
    return this.#declaredParents.get(ref) ?? NONE;
  }

  /** Without the links that make an issue its own ancestor. */
  parentsOf(ref: Ref): readonly Ref[] {
    return this.#parents.get(ref) ?? NONE;
  }

  childrenOf(ref: Ref): readonly Ref[] {
    return this.#children.get(ref) ?? NONE;
  }

  isParent(ref: Ref): boolean {
    return this.#children.has(ref);
  }

  /** Constant time in a tree, however deep: only second parents cost a step. */
  isAncestor(ancestor: Ref, ref: Ref): boolean {
    const span = this.#positions.get(ancestor);
    if (!span || ancestor === ref) return false;
    const own = this.#positions.get(ref);
    if (!own?.fork) return own !== undefined && span.entered <= own.entered && own.entered < span.left;
    const starts = new Set([ref]);
    for (const start of starts) {
      const position = this.#positions.get(start);
      if (position && span.entered <= position.entered && position.entered < span.left) return true;
      if (position?.fork) for (const parent of this.parentsOf(position.fork)) starts.add(parent);
    }
    return false;
  }

  #layOut(): void {
    const sizes = new Map<Ref, number>();
    for (const ref of this.topDown.toReversed()) {
      const size = (sizes.get(ref) ?? 0) + 1;
      sizes.set(ref, size);
      const [parent] = this.parentsOf(ref);
      if (parent) sizes.set(parent, (sizes.get(parent) ?? 0) + size);
    }
    const nextFree = new Map<Ref | undefined, number>();
    for (const ref of this.topDown) {
      const [parent, secondParent] = this.parentsOf(ref);
      const entered = nextFree.get(parent) ?? 0;
      const left = entered + (sizes.get(ref) ?? 1);
      nextFree.set(parent, left).set(ref, entered + 1);
      const fork = secondParent ? ref : parent && this.#positions.get(parent)?.fork;
      this.#positions.set(ref, { entered, left, fork });
    }
  }
}
