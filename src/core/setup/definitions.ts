import { OWN_LABEL_MARK } from '../backlog/labels/label-set.ts';
import type { Taxonomy } from '../backlog/labels/taxonomy.ts';
import { installationLabel } from '../reconcile/installation.ts';
import { DASHBOARD_LABEL } from '../report/dashboard.ts';
import type { StoredLabel } from './traces.ts';

/** What version 0.1.0 gave its labels, which carry no mark. It is a stored format, and must not follow the code. */
const UNMARKED_COLORS: Record<string, string[]> = {
  component: ['1d76db'],
  priority: ['b60205', 'd93f0b', 'fbca04', 'c2e0c6'],
  effort: ['e6dcfa', 'b79df0', '7a4fd6'],
  status: ['d876e3', '0e8a16', '000000', '0052cc', '006b75'],
};

export interface Definitions {
  installation: StoredLabel | undefined;
  /** The others that Signalbox created. */
  own: StoredLabel[];
  /** They look the same, but nothing shows that they came after the installation. */
  older: StoredLabel[];
}

/** GitHub does not record who created a label, so its mark has to say so, or else its looks and its age. */
export function sortDefinitions(labels: readonly StoredLabel[], taxonomy: Taxonomy): Definitions {
  const installation = installationLabel(labels);
  const own = labels.filter(
    (label) =>
      label !== installation &&
      (label.name === DASHBOARD_LABEL ||
        label.description.endsWith(OWN_LABEL_MARK) ||
        (label.id > (installation?.id ?? Number.POSITIVE_INFINITY) && looksUnmarked(label, taxonomy))),
  );
  const older = installation
    ? labels.filter((each) => !own.includes(each) && looksUnmarked(each, taxonomy))
    : [];
  return { installation, own, older };
}

function looksUnmarked({ name, color, description }: StoredLabel, taxonomy: Taxonomy): boolean {
  if (color === 'e99695') return description === 'Labels are missing or in conflict';
  const { category, value = '' } = taxonomy.meaningOf(name) ?? {};
  const index =
    taxonomy.config.categories.find((each) => each.name === category?.name)?.values.indexOf(value) ?? -1;
  if (!category || index < 0) return false;
  const colors = UNMARKED_COLORS[category.name] ?? [];
  const described = category.name === 'effort' ? /^About [\d.]+ days? of work$/ : /^$/;
  return color === (colors[index] ?? colors.at(-1) ?? 'c5def5') && described.test(description);
}
