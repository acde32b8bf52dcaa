import { likelyMeant, slug } from '../../lib/text/words.ts';
import { type Category, NOTHING, STATES, type StatedMeaning } from '../backlog/labels/categories.ts';
import type { Complain } from './resolve.ts';

export function resolveMeanings(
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
