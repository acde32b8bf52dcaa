import { slug } from '../../../lib/text/words.ts';
import type { Category } from './categories.ts';
import { withoutDecoration } from './name.ts';
import type { LabelConfig } from './settings.ts';

export interface Spelling {
  category: Category;
  /** Absent for a value that the category does not list. */
  value: string | undefined;
  /** The prefix and separator as this label writes them, such as `Area: `. Empty for `P0`. */
  lead: string;
  /** The value as this label writes it. */
  written: string;
}

const PREFIX_ENDS = /\s*(?:::|[:/.-])\s*|[\s_]+/g;

/** A name without its decoration and its choice of separators. */
export function nameKey(label: string): string {
  return slug(withoutDecoration(label).replace(PREFIX_ENDS, '-'));
}

/** The names, prefixes and aliases that the configuration gives its categories and values. */
export class Spellings {
  readonly #byPrefix = new Map<string, Category>();
  readonly #standalone = new Map<string, { category: Category; value: string }>();

  constructor({ categories }: LabelConfig) {
    for (const category of categories) {
      for (const prefix of [category.name, ...category.prefixes]) this.#byPrefix.set(slug(prefix), category);
      for (const [value, names] of category.standalone) {
        for (const name of names) this.#standalone.set(slug(withoutDecoration(name)), { category, value });
      }
    }
  }

  categoryCalled(word: string): Category | undefined {
    return this.#byPrefix.get(word) ?? this.#byPrefix.get(slug(word));
  }

  valueCalled(category: Category, word: string): string | undefined {
    const key = slug(withoutDecoration(word));
    if (category.values.includes(key)) return key;
    for (const [value, aliases] of category.aliases) {
      if (aliases.some((alias) => slug(alias) === key)) return value;
    }
    const standalone = this.#standalone.get(key);
    return standalone?.category === category ? standalone.value : undefined;
  }

  read(label: string): Spelling | undefined {
    const text = withoutDecoration(label);
    const standalone = this.#standalone.get(slug(text));
    if (standalone) return { ...standalone, lead: '', written: text };
    for (const { 0: separator, index } of text.matchAll(PREFIX_ENDS)) {
      const [head, tail] = [text.slice(0, index), text.slice(index + separator.length)];
      const spelling = this.#prefixed(head, separator, tail) ?? this.#unprefixed(head, tail);
      if (spelling) return spelling;
    }
    return undefined;
  }

  #prefixed(head: string, separator: string, written: string): Spelling | undefined {
    const category = this.categoryCalled(head);
    if (!category || !written) return undefined;
    const known = this.valueCalled(category, written) ?? this.#coded(category, written);
    // A bare gap is too weak to mark a prefix: "status page" is no status.
    if (known === undefined && /^[\s_]+$/.test(separator)) return undefined;
    const value = known ?? (category.anyValue ? slug(written) : undefined);
    return { category, value, lead: head + separator, written };
  }

  /** `high priority`, and `P1: high`. */
  #unprefixed(head: string, tail: string): Spelling | undefined {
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
