import type { Complain, KeyPath } from '../../../lib/settings/config-error.ts';
import { likelyMeant, slug } from '../../../lib/text/words.ts';
import {
  type Category,
  DEFAULT_CATEGORIES,
  DEFAULT_EFFORT_DAYS,
  DEFAULT_TRANSITIONS,
  NOTHING,
  STATES,
  STATUS,
  type StatedMeaning,
} from './categories.ts';
import type { ResolvedLabels, WrittenCategory, WrittenLabels } from './settings.ts';

const MAX_LABEL_LENGTH = 50;
const CATEGORIES = ['labels', 'categories'];

/** Lays the written categories over the built-in ones, and checks what they and the meanings say about each other. */
export function resolveLabels(written: WrittenLabels, complain: Complain): ResolvedLabels {
  const given = new Map<string, WrittenCategory | undefined>(Object.entries(written.categories));
  const categories = [...new Set([...DEFAULT_CATEGORIES.keys(), ...given.keys()])].map((name) =>
    resolveCategory(name, given.get(name) ?? {}, complain),
  );
  checkPrefixes(categories, complain);
  const valuesOf = (name: string): string[] => categories.find((each) => each.name === name)?.values ?? [];
  return {
    categories,
    labelMeanings: resolveMeanings(written.labelMeanings, categories, complain),
    effortDays: resolveDays(valuesOf('effort'), written.categories.effort?.days, complain),
    transitions: resolveTransitions(valuesOf('status'), written.categories.status?.transitions, complain),
  };
}

function resolveCategory(name: string, given: WrittenCategory, complain: Complain): Category {
  const path = [...CATEGORIES, name];
  const defaults = DEFAULT_CATEGORIES.get(name);
  const values = (given.values ?? defaults?.values ?? []).map(slug);
  if (values.length === 0 && !given.any_value) {
    const builtIn = [...DEFAULT_CATEGORIES.keys()].join(', ');
    complain(path, `is not one of ${builtIn}. For a category of your own, add "values: [one, two]".`);
  }
  values.forEach((value, index) => {
    if (values.indexOf(value) < index) complain([...path, 'values', index], 'is listed twice. Remove one.');
    if (`${name}: ${value}`.length > MAX_LABEL_LENGTH) {
      complain(
        [...path, 'values', index],
        `makes a label longer than ${MAX_LABEL_LENGTH} characters. Shorten it.`,
      );
    }
  });
  const spellings = (key: 'aliases' | 'standalone'): Map<string, string[]> =>
    byValue(values, given[key], defaults?.[key] ?? {}, [...path, key], complain);
  return {
    name,
    values,
    prefixes: (given.prefixes ?? defaults?.prefixes ?? []).map(slug),
    aliases: spellings('aliases'),
    standalone: spellings('standalone'),
    multiple: given.multiple ?? defaults?.multiple ?? false,
    required: given.required ?? true,
    anyValue: given.any_value ?? false,
    // The starter file has always listed the defaults, so only another list is the team's own word.
    isClosed: given.any_value === undefined ? values.join() !== defaults?.values.join() : !given.any_value,
  };
}

/** A table keyed by a category's values. Defaults for values that the team dropped go quietly. */
function byValue<Entry>(
  values: string[],
  given: Record<string, Entry> | undefined,
  defaults: Record<string, Entry>,
  path: KeyPath,
  complain: Complain,
): Map<string, Entry> {
  const table = new Map(Object.entries(defaults).filter(([value]) => values.includes(value)));
  for (const [key, entry] of Object.entries(given ?? {})) {
    if (values.includes(slug(key))) table.set(slug(key), entry);
    else complain([...path, key], notAValue(values));
  }
  return table;
}

function notAValue(values: string[]): string {
  return `is not a value of this category. Use one of ${values.join(', ')}, or add it to "values".`;
}

function resolveDays(
  values: string[],
  given: Record<string, number> | undefined,
  complain: Complain,
): Map<string, number> {
  const path = [...CATEGORIES, 'effort', 'days'];
  const days = byValue(values, given, DEFAULT_EFFORT_DAYS, path, complain);
  const lacking = values.filter((value) => !days.has(value));
  if (lacking.length > 0) {
    complain(
      path,
      `needs a number for ${lacking.join(', ')}. Add "days: { ${lacking[0]}: 1 }" under "effort".`,
    );
  }
  return days;
}

function resolveTransitions(
  values: string[],
  given: Record<string, string[]> | undefined,
  complain: Complain,
): Map<string, string[]> {
  if (!values.includes(STATUS.ready) || !values.includes(STATUS.blocked)) {
    complain(
      [...CATEGORIES, 'status', 'values'],
      'must include ready and blocked, which follow the graph. Give your own words for them under "aliases".',
    );
  }
  if (!given) {
    const builtIn: string[] = Object.values(STATUS);
    const isAllowed = (listed: string[], to: string): boolean => listed.includes(to) || !builtIn.includes(to);
    return new Map(
      Object.entries(DEFAULT_TRANSITIONS).map(([from, listed]) => [
        from,
        values.filter((to) => isAllowed(listed, to)),
      ]),
    );
  }
  const path = [...CATEGORIES, 'status', 'transitions'];
  for (const [from, targets] of Object.entries(given)) {
    targets.forEach((to, index) => {
      if (!values.includes(slug(to))) complain([...path, from, index], notAValue(values));
    });
  }
  return new Map([...byValue(values, given, {}, path, complain)].map(([from, to]) => [from, to.map(slug)]));
}

function checkPrefixes(categories: Category[], complain: Complain): void {
  const owners = new Map<string, string>();
  for (const { name, prefixes } of categories) {
    for (const prefix of [slug(name), ...prefixes]) {
      const owner = owners.get(prefix) ?? name;
      if (owner !== name) {
        complain(
          [...CATEGORIES, name],
          `shares the prefix "${prefix}" with ${owner}. Set "prefixes" to part them.`,
        );
      }
      owners.set(prefix, owner);
    }
  }
}

function resolveMeanings(
  given: Record<string, string>,
  categories: Category[],
  complain: Complain,
): Map<string, StatedMeaning> {
  const meanings = new Map<string, StatedMeaning>();
  for (const [label, text] of Object.entries(given)) {
    const meaning = readMeaning(text, categories);
    if (typeof meaning === 'string') complain(['labels', 'meanings', label], meaning);
    else meanings.set(label.toLowerCase(), meaning);
  }
  return meanings;
}

/** Returns what is wrong where the text is no meaning. */
function readMeaning(text: string, categories: Category[]): StatedMeaning | string {
  const written = slug(text.replace(/[:/]/g, ' '));
  if (written === NOTHING) return {};
  const state = STATES.find((each) => each === written);
  if (state) return { state };
  const category = categories.findLast(({ name }) => `${written}-`.startsWith(`${slug(name)}-`));
  if (!category) {
    const words = [...categories.map(({ name }) => name), ...STATES, NOTHING];
    const meant = likelyMeant(written, words);
    const fix = meant
      ? `Did you mean "${meant}"?`
      : `Write a category and a value, such as "priority high", or one of ${words.join(', ')}.`;
    return `is not a meaning. ${fix}`;
  }
  const value = written.slice(category.name.length + 1);
  if (value === '') return { category: category.name };
  if (category.values.includes(value) || (category.multiple && !category.isClosed))
    return { category: category.name, value };
  return `names no ${category.name}. Use one of ${category.values.join(', ')}.`;
}
