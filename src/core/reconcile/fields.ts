import { fieldLabel, hasField, optionCalled } from '../backlog/fields.ts';
import type { Issue } from '../backlog/issue.ts';
import type { Category } from '../backlog/labels/categories.ts';
import type { Taxonomy } from '../backlog/labels/taxonomy.ts';
import type { FieldEffect } from '../effects/effects.ts';
import type { History } from '../tracker/history.ts';

/** Undefined where the category has no field, or its field no such option. */
export function setField(
  taxonomy: Taxonomy,
  number: number,
  category: Category,
  text: string,
): FieldEffect | undefined {
  const field = taxonomy.fields.get(category);
  const option = field && optionCalled(taxonomy, category, text);
  return field && option ? { kind: 'set_field', number, id: field.id, name: field.name, option } : undefined;
}

/** A form's answer fills a field that is empty, and that nobody has cleared. */
export function fieldsFromForm(
  taxonomy: Taxonomy,
  issue: Issue,
  history: History,
  answers: ReadonlyMap<string, string[]>,
): FieldEffect[] {
  if (history.events.some(({ kind }) => kind === 'field_removed')) return [];
  return [...taxonomy.fields.keys()].flatMap((category) => {
    const [answer] = answers.get(category.name) ?? [];
    const isSet =
      hasField(issue, taxonomy, category) || taxonomy.read(history.labels).values.has(category.name);
    return (answer && !isSet && setField(taxonomy, issue.number, category, answer)) || [];
  });
}

/** The issue as it will be once its fields are set. */
export function withFields(issue: Issue, effects: readonly FieldEffect[]): Issue {
  if (effects.length === 0) return issue;
  const kept = (issue.fields ?? []).filter(
    (label) => !effects.some(({ name }) => label.startsWith(fieldLabel(name, ''))),
  );
  return { ...issue, fields: [...kept, ...effects.map(({ name, option }) => fieldLabel(name, option))] };
}
