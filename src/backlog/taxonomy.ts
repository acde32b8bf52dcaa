import { append } from '../collections.ts';
import type { Category, Config } from '../config/config.ts';
import { slug } from '../text/words.ts';

export interface LabelMeaning {
  category: Category;
  /** Absent for an unknown value under a known prefix. */
  value: string | undefined;
  /** The prefix and separator as this label writes them, such as `Area: `. Empty for `P0`. */
  lead: string;
  /** The value as this label writes it. */
  written: string;
}

/** An issue's labels, by category. */
export interface LabelReading {
  values: ReadonlyMap<string, string[]>;
  unknown: { category: Category; label: string }[];
}

/** The readings of all lists of labels that start alike. */
interface ReadingNode {
  reading?: LabelReading;
  next: Map<string, ReadingNode>;
}

const EMOJI = /[\p{Extended_Pictographic}\p{Emoji_Modifier}\p{Regional_Indicator}]|\ufe0f|\u200d|\u20e3/gu;
const SHORTCODE = /^:[\w+-]+:|(?<=\s):[\w+-]+:(?=\s|$)/g;
const PREFIX_ENDS = /\s*(?:::|[:/.-])\s*|[\s_]+/g;

export function withoutDecoration(label: string): string {
  return label.replace(EMOJI, ' ').replace(SHORTCODE, ' ').normalize('NFKC').replace(/\s+/g, ' ').trim();
}

/** Reads labels in whatever way a repository spells them. */
export class Taxonomy {
  readonly config: Config;
  readonly #byPrefix = new Map<string, Category>();
  readonly #standalone = new Map<string, { category: Category; value: string }>();
  readonly #meanings = new Map<string, LabelMeaning | undefined>();
  readonly #readings: ReadingNode = { next: new Map() };

  constructor(config: Config) {
    this.config = config;
    for (const category of config.categories) {
      for (const prefix of [category.name, ...category.prefixes]) this.#byPrefix.set(slug(prefix), category);
      for (const [value, names] of category.standalone) {
        for (const name of names) this.#standalone.set(slug(withoutDecoration(name)), { category, value });
      }
    }
  }

  category(name: string): Category {
    const category = this.#byPrefix.get(name) ?? this.categoryCalled(name);
    if (!category) throw new Error(`There is no ${name} category.`);
    return category;
  }

  /** The category that a word such as `Size` stands for. */
  categoryCalled(word: string): Category | undefined {
    return this.#byPrefix.get(slug(word));
  }

  /** The value that a word such as `High`, `P1` or `in progress` stands for. */
  valueCalled(category: Category, word: string): string | undefined {
    const key = slug(withoutDecoration(word));
    if (category.values.includes(key)) return key;
    for (const [value, aliases] of category.aliases) {
      if (aliases.some((alias) => slug(alias) === key)) return value;
    }
    const standalone = this.#standalone.get(key);
    return standalone?.category === category ? standalone.value : undefined;
  }

  /** A value as someone types it in a command: `api`, `component:api` or the repository's own label. */
  valueTyped(category: Category, text: string): string | undefined {
    const known = this.valueCalled(category, text) ?? this.valueIn(category, text);
    return known ?? (category.anyValue && /^[\w .+-]{1,30}$/.test(text) ? slug(text) : undefined);
  }

  meaningOf(label: string): LabelMeaning | undefined {
    if (!this.#meanings.has(label)) this.#meanings.set(label, this.#parse(withoutDecoration(label)));
    return this.#meanings.get(label);
  }

  /** The label's value, if it has one in this category. */
  valueIn(category: Category, label: string): string | undefined {
    const meaning = this.meaningOf(label);
    return meaning?.category === category ? meaning.value : undefined;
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
    const values = new Map<string, string[]>();
    const unknown: LabelReading['unknown'] = [];
    for (const label of labels) {
      const meaning = this.meaningOf(label);
      if (!meaning) continue;
      const { category, value } = meaning;
      if (value === undefined) unknown.push({ category, label });
      else if (!values.get(category.name)?.includes(value)) append(values, category.name, value);
    }
    return { values, unknown };
  }

  isTriageLabel(label: string): boolean {
    const key = (name: string): string => slug(withoutDecoration(name).replace(PREFIX_ENDS, '-'));
    return key(label) === key(this.config.triageLabel);
  }

  isExempt(labels: readonly string[]): boolean {
    const { exemptLabels } = this.config;
    return exemptLabels.length > 0 && labels.some((label) => exemptLabels.includes(slug(label)));
  }

  #parse(text: string): LabelMeaning | undefined {
    if (this.isTriageLabel(text)) return undefined;
    const standalone = this.#standalone.get(slug(text));
    if (standalone) return { ...standalone, lead: '', written: text };
    for (const { 0: separator, index } of text.matchAll(PREFIX_ENDS)) {
      const [head, tail] = [text.slice(0, index), text.slice(index + separator.length)];
      const meaning = this.#prefixed(head, separator, tail) ?? this.#unprefixed(head, tail);
      if (meaning) return meaning;
    }
    return undefined;
  }

  #prefixed(head: string, separator: string, written: string): LabelMeaning | undefined {
    const category = this.categoryCalled(head);
    if (!category || !written) return undefined;
    const known = this.valueCalled(category, written) ?? this.#coded(category, written);
    // A bare gap is too weak to mark a prefix: "status page" is no status.
    if (known === undefined && /^[\s_]+$/.test(separator)) return undefined;
    const value = known ?? (category.anyValue ? slug(written) : undefined);
    return { category, value, lead: head + separator, written };
  }

  /** `high priority`, and `P1: high`. */
  #unprefixed(head: string, tail: string): LabelMeaning | undefined {
    const named = this.categoryCalled(tail);
    const category = named ?? this.#standalone.get(slug(head))?.category;
    if (!category || category.multiple) return undefined;
    const value = named ? this.valueCalled(category, head) : this.#coded(category, `${head} ${tail}`);
    return value === undefined ? undefined : { category, value, lead: '', written: `${head} ${tail}` };
  }

  /** A P code with words after it. Where the words are a value themselves, the team means that value. */
  #coded(category: Category, text: string): string | undefined {
    const [, code, words] = /^(p\d)[\s:/._-]+(.+)$/i.exec(text) ?? [];
    if (!code || !words) return undefined;
    return this.valueCalled(category, words) ?? this.valueCalled(category, code);
  }
}
