import type { LabelDefinition, LabelSet } from '../backlog/label-set.ts';
import type { Effect } from './effects.ts';

/**
 * The moment of installation has to be stored in GitHub, and a label's description is the one place
 * that needs no further permission and notifies nobody.
 */
export const INSTALLATION_LABEL = 'signalbox:installed';

export function installedAt(labels: readonly LabelDefinition[]): number | undefined {
  const [, date = ''] =
    /^v1 (\d{4}-\d\d-\d\d(?:T[\d:.]+Z)?)/.exec(findLabel(labels)?.description ?? '') ?? [];
  const time = Date.parse(date);
  return Number.isNaN(time) ? undefined : time;
}

/** The label definitions that the repository lacks. Without a readable moment of installation, it is now. */
export function planInstallation(
  labels: readonly LabelDefinition[],
  labelSet: LabelSet,
  now: number,
): { installedAt: number; record: Effect[]; definitions: Effect[] } {
  const definitions = labelSet.missing().map((label): Effect => ({ kind: 'create_label', ...label }));
  const recorded = installedAt(labels);
  if (recorded !== undefined) return { installedAt: recorded, record: [], definitions };
  const record: Effect = {
    kind: findLabel(labels) ? 'update_label' : 'create_label',
    name: INSTALLATION_LABEL,
    color: 'ededed',
    description: `v1 ${new Date(now).toISOString()}: Signalbox stays quiet on issues unchanged since then`,
  };
  return { installedAt: now, record: [record], definitions };
}

function findLabel(labels: readonly LabelDefinition[]): LabelDefinition | undefined {
  return labels.find(({ name }) => name.toLowerCase() === INSTALLATION_LABEL);
}
