import { append, commonest } from '../../../lib/collections.ts';
import { slug } from '../../../lib/text/words.ts';
import { type Category, STATES, type State, USUAL_TRIAGE_LABEL } from './categories.ts';
import { type Meaning, meaningReader } from './meanings.ts';
import { splitName } from './name.ts';
import { offsetFromUsual } from './scales.ts';
import type { LabelConfig } from './settings.ts';
import { nameKey, Spellings } from './spellings.ts';
import { asksForTriage } from './states.ts';

export { withoutDecoration } from './name.ts';

export interface LabelMeaning extends Meaning {
  /**
   * The name by which Signalbox adds, replaces and removes this label. It is the value, unless a sibling has
   * that value too, as `size/XS` beside `size/S`. A label that Signalbox only reads has none.
   */
  key: string | undefined;
}

/** An issue's labels, by category. */
export interface LabelReading {
  values: ReadonlyMap<string, string[]>;
  unknown: { category: Category; label: string }[];
  /** The labels that have a meaning. */
  meanings: (LabelMeaning & { label: string })[];
  /** The state that says most about whether the issue can be started, and the label that gives it. */
  state: { name: State; label: string } | undefined;
}

/** The readings of all lists of labels that start alike. */
interface ReadingNode {
  reading?: LabelReading;
  next: Map<string, ReadingNode>;
}

/** Reads a repository's labels as its owners mean them. */
export class Taxonomy {
  readonly config: LabelConfig;
  /** The repository's labels, as far as they are known. */
  readonly names: readonly string[];
  readonly triageLabel: string;
  /** The categories that the repository keeps in issue fields. Only a pass that writes knows them. */
  readonly fields: ReadonlyMap<Category, IssueField>;
  readonly #triageKey: string;
  readonly #spellings: Spellings;
  readonly #readMeaning: (label: string) => Meaning | undefined;
  readonly #plain = new Map<string, Meaning | undefined>();
  readonly #meanings = new Map<string, LabelMeaning | undefined>();
  readonly #labels = new Map<Category, string[]>();
  readonly #scales = new Map<Category, Meaning[]>();
  readonly #readings: ReadingNode = { next: new Map() };

  constructor(
    config: LabelConfig,
    names: Iterable<string> = [],
    fields: ReadonlyMap<Category, IssueField> = new Map(),
  ) {
    this.fields = fields;
    this.config = config;
    this.names = [...names].sort();
    this.triageLabel = findTriageLabel(config, this.names);
    this.#triageKey = nameKey(this.triageLabel);
    this.#spellings = new Spellings(config);
    this.#readMeaning = meaningReader(config, this.#spellings, this.names);
  }

  category(name: string): Category {
    const category = this.categoryCalled(name);
    if (!category) throw new Error(`There is no ${name} category.`);
    return category;
  }

  /** The category that a word such as `Size` stands for. */
  categoryCalled(word: string): Category | undefined {
    return this.#spellings.categoryCalled(word);
  }

  /** The value that a word such as `High`, `P1`, `XS` or `in progress` stands for. */
  valueCalled(category: Category, word: string): string | undefined {
    const own = this.ownLabelCalled(category, word);
    const known = (own && this.valueIn(category, own)) ?? this.#spellings.valueCalled(category, word);
    if (known !== undefined || category.multiple) return known;
    const { value, isOwn } = this.#plainMeaningOf(`${category.name}: ${word}`) ?? {};
    return isOwn ? undefined : value;
  }

  /** The repository's label of a category that has this name, with or without its prefix. */
  ownLabelCalled(category: Category, text: string): string | undefined {
    const words = splitName(text).words.join();
    const labels = words === '' ? [] : this.labelsIn(category);
    return (
      labels.find((name) => splitName(name).words.join() === words) ??
      labels.find((name) => splitName(name).rest.join() === words)
    );
  }

  /** A value as someone types it in a command: `api`, `component:api` or the repository's own label. */
  valueTyped(category: Category, text: string): string | undefined {
    const [, prefix = '', rest = text] = /^([^:/]+)[:/]+\s*(.+)$/.exec(text) ?? [];
    const known =
      this.valueCalled(category, text) ??
      (this.categoryCalled(prefix) === category ? this.valueCalled(category, rest) : undefined) ??
      (this.meaningOf(text)?.isOwn ? undefined : this.valueIn(category, text));
    return known ?? (category.anyValue && /^[\w .+-]{1,30}$/.test(text) ? slug(text) : undefined);
  }

  meaningOf(label: string): LabelMeaning | undefined {
    if (!this.#meanings.has(label)) {
      const meaning = this.#plainMeaningOf(label);
      this.#meanings.set(label, meaning && { ...meaning, key: this.#keyOf(label, meaning) });
    }
    return this.#meanings.get(label);
  }

  /** The label's value in this category, if Signalbox may add, replace and remove it. */
  valueIn(category: Category, label: string): string | undefined {
    const meaning = this.meaningOf(label);
    return meaning?.category === category ? meaning.key : undefined;
  }

  /** The repository's labels that have a value in this category. */
  labelsIn(category: Category): readonly string[] {
    const labels =
      this.#labels.get(category) ??
      this.names.filter((name) => {
        const meaning = this.#plainMeaningOf(name);
        return meaning?.category === category && meaning.value !== undefined;
      });
    this.#labels.set(category, labels);
    return labels;
  }

  /** Issues with the same labels share one reading. */
  read(labels: readonly string[]): LabelReading {
    let node = this.#readings;
    for (const label of labels) {
      const known = node.next.get(label);
      const next = known ?? { next: new Map() };
      if (!known) node.next.set(label, next);
      node = next;
    }
    node.reading ??= this.#read(labels);
    return node.reading;
  }

  #read(labels: readonly string[]): LabelReading {
    const all = labels.flatMap((label) => {
      const meaning = this.meaningOf(label);
      return meaning ? { ...meaning, label } : [];
    });
    const hasPriority = all.some(
      ({ category, isWeak, isOwn }) => category?.name === 'priority' && !isWeak && !isOwn,
    );
    const meanings = all.filter(({ isWeak }) => !(isWeak && hasPriority));
    const values = new Map<string, string[]>();
    const unknown: LabelReading['unknown'] = [];
    for (const { category, value, label } of meanings) {
      if (!category) continue;
      if (value === undefined) unknown.push({ category, label });
      else if (!values.get(category.name)?.includes(value)) append(values, category.name, value);
    }
    const [state] = STATES.flatMap((name) => {
      const label = meanings.find((meaning) => meaning.state === name)?.label;
      return label === undefined ? [] : { name, label };
    });
    return { values, unknown, meanings, state };
  }

  isTriageLabel(label: string): boolean {
    return nameKey(label) === this.#triageKey;
  }

  isExempt(labels: readonly string[]): boolean {
    const { exemptLabels } = this.config;
    return exemptLabels.length > 0 && labels.some((label) => exemptLabels.includes(slug(label)));
  }

  #plainMeaningOf(label: string): Meaning | undefined {
    if (!this.#plain.has(label))
      this.#plain.set(label, this.isTriageLabel(label) ? undefined : this.#readMeaning(label));
    return this.#plain.get(label);
  }

  /** A second scale, such as difficulty beside size, is read and never written: one value does not replace the other. */
  #keyOf(label: string, meaning: Meaning): string | undefined {
    const { category, value, isOwn, spelling, isStated, family } = meaning;
    if (!category || value === undefined) return undefined;
    if (category.multiple) return value;
    if (isOwn) return undefined;
    // Statuses are not one scale: a repository may have `blocked` and `S-in-progress`.
    if (category.name === 'status')
      return spelling || isStated || this.#statusLabelFor(value, label) === label ? value : undefined;
    const scale = this.#mainScaleOf(category);
    const isOnScale = family === (scale[0]?.family ?? family);
    if (!isOnScale) return spelling || isStated ? value : undefined;
    const nearest = scale.find((each) => each.value === value);
    return !nearest || nearest.grade === meaning.grade ? value : nameKey(label);
  }

  /** Of several labels for one status, such as `needs review` and `ready to merge`, Signalbox sets the plainest. */
  #statusLabelFor(value: string, label: string): string {
    const candidates = this.labelsIn(this.category('status')).filter(
      (name) => this.#plainMeaningOf(name)?.value === value,
    );
    const spelled = candidates.find((name) => this.#plainMeaningOf(name)?.spelling);
    return (
      spelled ?? candidates.find((name) => /review|progress|ready$/i.test(name)) ?? candidates[0] ?? label
    );
  }

  /** The labels of the category's largest family, those nearest to their value's usual grade first. */
  #mainScaleOf(category: Category): Meaning[] {
    const known = this.#scales.get(category);
    if (known) return known;
    const graded = this.labelsIn(category).flatMap((name) => {
      const meaning = this.#plainMeaningOf(name);
      return meaning && !meaning.isOwn ? meaning : [];
    });
    const strong = graded.filter((meaning) => !meaning.isWeak);
    const family = commonest((strong.length > 0 ? strong : graded).map((meaning) => meaning.family));
    const scale = graded
      .filter((meaning) => meaning.family === family)
      .sort((a, b) => Math.abs(offsetFromUsual(a)) - Math.abs(offsetFromUsual(b)));
    this.#scales.set(category, scale);
    return scale;
  }
}

/** Unless the configuration names one, a label that the repository already has for this serves. */
function findTriageLabel(
  { triageLabel, infersLabels, labelMeanings }: LabelConfig,
  names: readonly string[],
): string {
  const named = names.find((name) => nameKey(name) === nameKey(triageLabel));
  if (named || triageLabel !== USUAL_TRIAGE_LABEL || !infersLabels) return named ?? triageLabel;
  const isOwn = (name: string): boolean => {
    const { rest, words } = splitName(name);
    return !labelMeanings.has(name.toLowerCase()) && (asksForTriage(words) || asksForTriage(rest));
  };
  return names.find(isOwn) ?? triageLabel;
}

/** One of an organisation's issue fields, with options to choose from. */
export interface IssueField {
  id: number;
  name: string;
  options: string[];
}
