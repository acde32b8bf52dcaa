import type { Ref } from '../../tracker/ref.ts';
import { MAX_REFERENCES } from './syntax/limits.ts';
import { sourceOf, type Token } from './syntax/tokens.ts';
import {
  type Declaration,
  isBinding,
  type Relationships,
  type RelationType,
  type Unclear,
} from './syntax/types.ts';

const MAX_EXCERPT = 80;
/** They all go into one comment, which should stay short. */
const MAX_UNCLEAR = 10;

export function excerpt(text: string): string {
  const plain = text.replace(/\s+/g, ' ').trim();
  if (plain.length <= MAX_EXCERPT) return plain;
  return `${plain.slice(0, MAX_EXCERPT - 1).replace(/[\ud800-\udbff]$/, '')}…`;
}

/** Collects what one body declares, without repeats and within the caps. */
export class Findings {
  readonly #inOrder: Declaration[] = [];
  #bindingCount = 0;
  /** Most bodies have nothing unclear, and thousands are read at a time. */
  #unclear: Map<string, Unclear> | undefined;

  declare(type: RelationType, to: Ref): void {
    const known = isBinding(type) ? this.#bindingCount : this.#inOrder.length - this.#bindingCount;
    // One more than the cap is kept, to tell the author where reading stopped.
    if (known > MAX_REFERENCES || this.has(type, to)) return;
    if (isBinding(type)) this.#bindingCount++;
    this.#inOrder.push({ type, to });
  }

  /**
   * A listed child is not a blocker too. Where the list is not `isCertain` to be of children, what the body
   * states of the issue elsewhere stands instead.
   */
  declareChild(to: Ref, isCertain: boolean): void {
    if (this.#bindingCount > MAX_REFERENCES || this.has('parent_of', to)) return;
    const stated = this.#inOrder.filter((each) => each.to === to && isBinding(each.type));
    const givesWay = ({ type }: Declaration): boolean =>
      isCertain && (type === 'depends_on' || type === 'blocks');
    if (!stated.every((each) => givesWay(each) || each.type === 'parent_of')) return;
    for (const each of stated.filter(givesWay)) {
      this.#inOrder.splice(this.#inOrder.indexOf(each), 1);
      this.#bindingCount--;
    }
    this.declare('parent_of', to);
  }

  /** The caps keep this search short. */
  has(type: RelationType, to: Ref): boolean {
    return this.#inOrder.some((each) => each.to === to && each.type === type);
  }

  report(reason: Unclear['reason'], tokens: Token[], from = 0, to = tokens.length): void {
    this.#unclear ??= new Map();
    if (this.#unclear.size >= MAX_UNCLEAR) return;
    const shown = tokens.slice(from, Math.min(to, from + MAX_EXCERPT));
    const text = excerpt(sourceOf(shown));
    this.#unclear.set(`${reason} ${text}`, { reason, text });
  }

  result(): Relationships {
    const unclear = this.#unclear ? [...this.#unclear.values()] : [];
    const preferred =
      this.#inOrder.length > MAX_REFERENCES
        ? this.#inOrder.toSorted((a, b) => Number(isBinding(b.type)) - Number(isBinding(a.type)))
        : [];
    const firstDropped = preferred[MAX_REFERENCES];
    if (!firstDropped) return { declarations: this.#inOrder, unclear };
    const kept = new Set(preferred.slice(0, MAX_REFERENCES));
    return {
      declarations: this.#inOrder.filter((declaration) => kept.has(declaration)),
      unclear: [...unclear, { reason: 'too-many-references', text: excerpt(firstDropped.to) }],
    };
  }
}
