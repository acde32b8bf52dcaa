import { categoriesInFields, fieldsByCategory } from '../../core/backlog/fields.ts';
import type { Issue } from '../../core/backlog/issue.ts';
import type { LabelDefinition } from '../../core/backlog/labels/label-set.ts';
import { Taxonomy } from '../../core/backlog/labels/taxonomy.ts';
import type { Config } from '../../core/config/config.ts';
import { hasCreatedLabels } from '../../core/reconcile/installation.ts';
import type { Tracker } from '../ports/ports.ts';

/** The repository's labels and the fields that it uses. Fields cost a request only where it may use some. */
export async function readTaxonomy(
  tracker: Pick<Tracker, 'listFields'>,
  config: Config,
  labels: readonly LabelDefinition[],
  issues: readonly Issue[],
): Promise<Taxonomy> {
  const names = labels.map(({ name }) => name);
  const taxonomy = new Taxonomy(config, names);
  const categories = categoriesInFields(taxonomy, issues, hasCreatedLabels(labels, config));
  if (categories.length === 0) return taxonomy;
  return new Taxonomy(config, names, fieldsByCategory(taxonomy, categories, await tracker.listFields()));
}
