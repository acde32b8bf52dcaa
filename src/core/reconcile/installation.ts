import { fingerprint } from '../../lib/text/fingerprint.ts';
import type { Category } from '../backlog/labels/categories.ts';
import { DEFAULT_CATEGORIES, USUAL_TRIAGE_LABEL } from '../backlog/labels/categories.ts';
import type { LabelDefinition, LabelSet } from '../backlog/labels/label-set.ts';
import type { Taxonomy } from '../backlog/labels/taxonomy.ts';
import type { Effect } from '../effects/effects.ts';

/**
 * The moment of installation has to be stored in GitHub, and a label's description is the one place
 * that needs no further permission and notifies nobody.
 */
export const INSTALLATION_LABEL = 'signalbox:installed';

const MAX_DESCRIPTION_LENGTH = 100;
/** As many as fit in the description. The labels of further categories count as never created. */
const MAX_KEYS = 17;

/** What decides which labels an installation creates. */
interface ConfiguredLabels {
  triageLabel: string;
  categories: Pick<Category, 'name' | 'values'>[];
}

const DEFAULT_LABELS: ConfiguredLabels = {
  triageLabel: USUAL_TRIAGE_LABEL,
  categories: [...DEFAULT_CATEGORIES].map(([name, { values }]) => ({ name, values })),
};

export interface Installation {
  installedAt: number;
  /** The labels that were never created. One that has gone since was deleted or renamed on purpose. */
  definitions: ({ kind: 'create_label' } & LabelDefinition)[];
  /** Brings the installation label up to date, once it is known which of the definitions were written. */
  record(written: readonly LabelDefinition[]): Effect[];
}

export function installedAt(labels: readonly LabelDefinition[]): number | undefined {
  const [, date = ''] =
    /^v1 (\d{4}-\d\d-\d\d(?:T[\d:.]+Z)?)/.exec(installationLabel(labels)?.description ?? '') ?? [];
  const time = Date.parse(date);
  return Number.isNaN(time) ? undefined : time;
}

/** Without a readable moment of installation, it is now. `startsAt` replaces the recorded moment. */
export function planInstallation(
  labels: readonly LabelDefinition[],
  { taxonomy, labelSet }: { taxonomy: Taxonomy; labelSet: LabelSet },
  now: number,
  startsAt?: number,
): Installation {
  const { config } = taxonomy;
  const label = installationLabel(labels);
  const recorded = installedAt(labels);
  const moment = startsAt ?? recorded ?? now;
  const created = label && recorded !== undefined ? keysIn(label.description) : [];
  const keyOfLabel = ({ name }: LabelDefinition): string => keyOf(config, taxonomy.meaningOf(name)?.category);
  const definitions = labelSet.missing().filter((each) => !created.includes(keyOfLabel(each)));
  return {
    installedAt: moment,
    definitions: definitions.map((each) => ({ kind: 'create_label', ...each })),
    record(written) {
      const due = definitions.filter(({ name }) => !written.some((each) => each.name === name));
      const keys = keysOf(config).filter((key) => !due.map(keyOfLabel).includes(key));
      if (moment === recorded && keys.every((key) => created.includes(key))) return [];
      const kind = label ? 'update_label' : 'create_label';
      return [{ kind, name: INSTALLATION_LABEL, color: 'ededed', description: describe(moment, keys) }];
    },
  };
}

/** Whether the installation is through with the labels that this configuration asks for. */
export function hasCreatedLabels(labels: readonly LabelDefinition[], config: ConfiguredLabels): boolean {
  const label = installedAt(labels) === undefined ? undefined : installationLabel(labels);
  return !!label && keysOf(config).every((key) => keysIn(label.description).includes(key));
}

export function installationLabel<Label extends LabelDefinition>(
  labels: readonly Label[],
): Label | undefined {
  return labels.find(({ name }) => name.toLowerCase() === INSTALLATION_LABEL);
}

/** Stands for a category's labels as they are configured, or without one for the triage label. */
function keyOf(
  { triageLabel }: ConfiguredLabels,
  category: ConfiguredLabels['categories'][number] | undefined,
): string {
  return fingerprint(category ? [category.name, category.values] : triageLabel).slice(-3);
}

function keysOf(config: ConfiguredLabels): string[] {
  return [undefined, ...config.categories].map((category) => keyOf(config, category)).slice(0, MAX_KEYS);
}

/** A description without a list stands for the default labels. */
function keysIn(description: string): string[] {
  return /^v1 \S+ \[([\w ]*)\]/.exec(description)?.[1]?.split(' ') ?? keysOf(DEFAULT_LABELS);
}

function describe(moment: number, keys: string[]): string {
  const isDefault = keys.join() === keysOf(DEFAULT_LABELS).join();
  const head = `v1 ${new Date(moment).toISOString()}`;
  if (isDefault) return `${head}: Signalbox stays quiet on issues unchanged since then`;
  const listed = `${head} [${keys.join(' ')}]`;
  const explained = `${listed}: Signalbox stays quiet on older issues`;
  return explained.length <= MAX_DESCRIPTION_LENGTH ? explained : listed;
}
