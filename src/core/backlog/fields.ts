import type { Issue } from './issue.ts';
import type { Category } from './labels/categories.ts';
import type { IssueField, Taxonomy } from './labels/taxonomy.ts';

const FIELD_CATEGORIES = ['priority', 'effort'];
const NONE: readonly string[] = [];

/** A field's value is read as the label that would say the same. */
export function fieldLabel(name: string, value: string | number): string {
  return `${name}: ${value}`;
}

function categoryOf(taxonomy: Taxonomy, label: string): Category | undefined {
  const { category, value } = taxonomy.meaningOf(label) ?? {};
  return value !== undefined && category && FIELD_CATEGORIES.includes(category.name) ? category : undefined;
}

/** The values of an issue's fields that give a priority or an effort. */
export function rankFields({ fields }: Pick<Issue, 'fields'>, taxonomy: Taxonomy): readonly string[] {
  return fields && taxonomy.config.readsFields ? fields.filter((label) => categoryOf(taxonomy, label)) : NONE;
}

export function hasField(issue: Pick<Issue, 'fields'>, taxonomy: Taxonomy, category: Category): boolean {
  return rankFields(issue, taxonomy).some((label) => categoryOf(taxonomy, label) === category);
}

/**
 * The categories that a repository may keep in fields. Every organisation has the fields, so it takes an issue
 * with a value, or that an installation has left the category without labels.
 */
export function categoriesInFields(
  taxonomy: Taxonomy,
  issues: readonly Issue[],
  isInstalled: boolean,
): Category[] {
  if (!taxonomy.config.readsFields) return [];
  return FIELD_CATEGORIES.map((name) => taxonomy.category(name)).filter(
    (category) =>
      issues.some((issue) => hasField(issue, taxonomy, category)) ||
      (isInstalled && taxonomy.labelsIn(category).length === 0),
  );
}

/** A field that is named after the category comes before one such as Severity. */
export function fieldsByCategory(
  taxonomy: Taxonomy,
  categories: Category[],
  fields: IssueField[],
): Map<Category, IssueField> {
  return new Map(
    categories.flatMap((category): [Category, IssueField][] => {
      const fitting = fields.filter(({ name, options }) =>
        options.some((option) => categoryOf(taxonomy, fieldLabel(name, option)) === category),
      );
      const field = fitting.find(({ name }) => taxonomy.categoryCalled(name) === category) ?? fitting[0];
      return field ? [[category, field]] : [];
    }),
  );
}

/** The option that has this name, or else this meaning: `critical` is the option Urgent. */
export function optionCalled(taxonomy: Taxonomy, category: Category, text: string): string | undefined {
  const { name, options = [] } = taxonomy.fields.get(category) ?? {};
  const meaningOf = (word: string): string | undefined =>
    taxonomy.meaningOf(fieldLabel(name ?? '', word))?.value;
  const wanted = taxonomy.meaningOf(fieldLabel(category.name, text))?.value;
  return (
    options.find((option) => option.toLowerCase() === text.toLowerCase()) ??
    options.find((option) => wanted !== undefined && meaningOf(option) === wanted)
  );
}
