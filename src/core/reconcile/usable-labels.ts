import type { Category } from '../backlog/labels/categories.ts';
import type { LabelSet } from '../backlog/labels/label-set.ts';

/**
 * The labels that Signalbox may put on an issue. GitHub defines any label that is used,
 * so using one that a person has deleted or renamed would bring it back.
 */
export class UsableLabels {
  readonly #labelSet: LabelSet;
  readonly #defined: Set<string>;

  /** `defined` are the repository's labels, and those that are about to be created. */
  constructor(labelSet: LabelSet, defined: readonly string[]) {
    this.#labelSet = labelSet;
    this.#defined = new Set(defined.map((name) => name.toLowerCase()));
  }

  get triage(): string | undefined {
    const name = this.#labelSet.triage;
    return this.isDefined(name) ? name : undefined;
  }

  isDefined(name: string): boolean {
    return this.#defined.has(name.toLowerCase());
  }

  nameOf(category: Category, value: string): string | undefined {
    const name = this.#labelSet.nameOf(category, value);
    // A category that takes any value gets its labels as they are first used.
    const isFreeValue = category.anyValue && !category.values.includes(value);
    return name !== undefined && (isFreeValue || this.isDefined(name)) ? name : undefined;
  }
}
