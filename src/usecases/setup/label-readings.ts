import { showMeaning } from '../../core/backlog/labels/categories.ts';
import { statedFrom } from '../../core/backlog/labels/meanings.ts';
import type { Taxonomy } from '../../core/backlog/labels/taxonomy.ts';
import { INSTALLATION_LABEL } from '../../core/reconcile/installation.ts';

export interface ShownReading {
  label: string;
  /** As `labels.meanings` takes it. */
  meaning: string;
}

/** How each of the repository's labels is read, by category and from the top of each scale. */
export function readingsOf(taxonomy: Taxonomy): ShownReading[] {
  const { categories } = taxonomy.config;
  const rank = (label: string): number[] => {
    const { category, value = '', grade = 0, state } = taxonomy.meaningOf(label) ?? {};
    const index = category?.values.indexOf(value) ?? -1;
    const group = category ? categories.indexOf(category) : categories.length + Number(!state);
    return [group, index < 0 ? Number.MAX_SAFE_INTEGER : index, grade];
  };
  return taxonomy.names
    .filter((label) => label !== INSTALLATION_LABEL && !taxonomy.isTriageLabel(label))
    .map((label) => ({
      label,
      rank: rank(label),
      meaning: showMeaning(statedFrom(taxonomy.meaningOf(label))),
    }))
    .sort(
      (a, b) =>
        a.rank.map((each, index) => each - (b.rank[index] ?? 0)).find(Boolean) ??
        a.meaning.localeCompare(b.meaning),
    )
    .map(({ label, meaning }) => ({ label, meaning }));
}
