import { commonest, unique } from '../../../lib/collections.ts';
import { capitalised, slug } from '../../../lib/text/words.ts';
import { type Category, STATUS } from './categories.ts';
import { splitName } from './name.ts';
import type { Spelling } from './spellings.ts';
import { suitsNewIssue } from './states.ts';
import type { Taxonomy } from './taxonomy.ts';

export interface LabelDefinition {
  name: string;
  color: string;
  description: string;
}

/** Ends the description of each label that Signalbox creates, so that it can find them again. */
export const OWN_LABEL_MARK = '(Signalbox)';

const MAX_NAME_LENGTH = 50;
const COLORS = new Map([
  ['component', ['1d76db']],
  ['priority', ['b60205', 'd93f0b', 'fbca04', 'c2e0c6']],
  ['effort', ['e6dcfa', 'b79df0', '7a4fd6']],
  ['status', ['d876e3', '0e8a16', '000000', '0052cc', '006b75']],
]);

/**
 * Whether the repository has its own labels for a category, so that Signalbox adds none. That takes a label
 * with a prefix, or two without: one `urgent` is no scale, and every repository has `wontfix` and `duplicate`.
 */
function hasOwnLabels(taxonomy: Taxonomy, category: Category): boolean {
  if (taxonomy.fields.has(category)) return true;
  if (!taxonomy.config.infersLabels || category.isClosed) return false;
  const own = taxonomy.labelsIn(category).flatMap((name) => {
    const meaning = taxonomy.meaningOf(name);
    const isOurs = !meaning?.isOwn && name === `${category.name}:${meaning?.value}`;
    return meaning && !isOurs ? meaning : [];
  });
  const isNamed = own.some(({ family }) => taxonomy.categoryCalled(family) === category);
  return isNamed || own.filter(({ key, state }) => key !== undefined || !state).length > 1;
}

/** What somebody can choose in a category: the repository's own labels, or else the values. */
export function choicesFor(taxonomy: Taxonomy, category: Category): string[] {
  const field = taxonomy.fields.get(category);
  if (field || !hasOwnLabels(taxonomy, category)) return field?.options ?? category.values;
  const place = (name: string): number => {
    const { value = '', grade = 0, key } = taxonomy.meaningOf(name) ?? {};
    return key === undefined ? Number.MAX_SAFE_INTEGER : category.values.indexOf(value) + grade / 1000;
  };
  const labels = taxonomy.labelsIn(category);
  if (category.multiple) return [...labels];
  const keys = unique(labels.flatMap((name) => taxonomy.valueIn(category, name) ?? []));
  const settable = keys.flatMap((key) => labelFor(taxonomy, category, key) ?? []);
  // A bare `wontfix` is on every repository, and no choice of status.
  const own = labels.filter(
    (name) => taxonomy.valueIn(category, name) === undefined && taxonomy.meaningOf(name)?.family,
  );
  const choices = category.name === 'status' || settable.length === 0 ? [...settable, ...own] : settable;
  return choices.sort((a, b) => place(a) - place(b));
}

/** What to offer an issue that lacks a category. Of the repository's own statuses, few suit an issue that is simply open. */
export function choicesForGap(taxonomy: Taxonomy, category: Category): string[] {
  const choices = choicesFor(taxonomy, category);
  if (category.name !== 'status' || !hasOwnLabels(taxonomy, category)) return choices;
  return choices.filter((name) => {
    const { state, value } = taxonomy.meaningOf(name) ?? {};
    return state === 'ready' || value === STATUS.needsInvestigation || suitsNewIssue(splitName(name).rest);
  });
}

export function isRequired(taxonomy: Taxonomy, category: Category): boolean {
  return category.required && (category.name !== 'status' || choicesForGap(taxonomy, category).length > 0);
}

/** Where several labels have one value, the one of the category's commonest family. */
function labelFor(taxonomy: Taxonomy, category: Category, value: string): string | undefined {
  const labels = taxonomy.labelsIn(category);
  const family = commonest(labels.map((name) => taxonomy.meaningOf(name)?.family));
  const spellings = labels.filter((name) => taxonomy.valueIn(category, name) === value);
  return spellings.find((name) => taxonomy.meaningOf(name)?.family === family) ?? spellings[0];
}

/** The labels that one repository has, and the names to give those that it lacks. */
export class LabelSet {
  readonly #taxonomy: Taxonomy;
  readonly #spellings: Spelling[];

  constructor(taxonomy: Taxonomy) {
    this.#taxonomy = taxonomy;
    this.#spellings = taxonomy.names.flatMap((name) => taxonomy.meaningOf(name)?.spelling ?? []);
  }

  get triage(): string {
    return this.#taxonomy.triageLabel;
  }

  /** Undefined where the repository has its own labels for the category, and none for this value. */
  nameOf(category: Category, value: string): string | undefined {
    const taxonomy = this.#taxonomy;
    // A public label must not repeat a field.
    if (taxonomy.fields.has(category)) return undefined;
    const existing = labelFor(taxonomy, category, value);
    if (existing || (hasOwnLabels(taxonomy, category) && !category.anyValue)) return existing;
    const styled = this.#inHouseStyle(category, value);
    const fits = styled.length <= MAX_NAME_LENGTH && taxonomy.valueIn(category, styled) === value;
    return fits ? styled : `${category.name}:${value}`;
  }

  missing(): LabelDefinition[] {
    const taxonomy = this.#taxonomy;
    const lacking = taxonomy.config.categories.filter((category) => !hasOwnLabels(taxonomy, category));
    const wanted = lacking.flatMap((category) =>
      category.values.flatMap((value, index) => {
        const colors = COLORS.get(category.name) ?? [];
        const color = colors[index] ?? colors.at(-1) ?? 'c5def5';
        const name = this.nameOf(category, value);
        return name ? { name, color, description: this.#describe(category, value) } : [];
      }),
    );
    wanted.push({ name: this.triage, color: 'e99695', description: 'Labels are missing or in conflict' });
    const taken = new Set(taxonomy.names.map((name) => name.toLowerCase()));
    return wanted
      .filter(({ name }) => !taken.has(name.toLowerCase()))
      .map((label) => ({ ...label, description: `${label.description} ${OWN_LABEL_MARK}`.trim() }));
  }

  #inHouseStyle(category: Category, value: string): string {
    const siblings = this.#spellings.filter((label) => label.category === category);
    const lead = commonest(siblings.map((label) => label.lead));
    const usesCodes = siblings.some((label) => label.lead === lead && /^p\d\b/i.test(label.written));
    const code = usesCodes ? category.standalone.get(value)?.[0] : undefined;
    if (code) return `${lead}${code}`;

    const prefixed = (siblings.some((label) => label.lead) ? siblings : this.#spellings).filter(
      (label) => label.lead,
    );
    const modelLead = commonest(prefixed.map((label) => label.lead));
    const model = prefixed.find((label) => label.lead === modelLead);
    if (!model) return `${category.name}:${value}`;
    const word = matchCase(value, model.written);
    if (model.category !== category) {
      return `${matchCase(category.name, model.lead)}${/[\s:/._-]+$/.exec(model.lead)?.[0] ?? ':'}${word}`;
    }
    const usesLetters = model.written.length === 1 && slug(model.written) !== model.value;
    return model.lead + ((usesLetters && category.aliases.get(value)?.[0]) || word);
  }

  #describe(category: Category, value: string): string {
    const days = category.name === 'effort' ? this.#taxonomy.config.effortDays.get(value) : undefined;
    return days === undefined ? '' : `About ${days} ${days > 1 ? 'days' : 'day'} of work`;
  }
}

function matchCase(word: string, model: string): string {
  return /^\p{Lu}\p{Ll}/u.test(model) ? capitalised(word) : word;
}
