import { categoriesInFields, fieldsByCategory } from '../backlog/fields.ts';
import type { Issue } from '../backlog/issue.ts';
import type { LabelDefinition } from '../backlog/label-set.ts';
import { Taxonomy } from '../backlog/taxonomy.ts';
import type { Config } from '../config/config.ts';
import { hasCreatedLabels } from '../decide/installation.ts';
import type { Tracker } from './ports.ts';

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
