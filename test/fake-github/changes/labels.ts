import { labelJson } from '../json/repos.ts';
import { invalidField, notFound, requireAtMost, requireText } from '../state/errors.ts';
import type { Issue, Label, Repo } from '../state/model.ts';
import type { Act, World } from '../state/world.ts';
import { announce, announceIssue, record, touch } from './announce.ts';

export interface LabelFields {
  name: string;
  color?: string;
  description?: string | null;
}

export const findLabel = (repo: Repo, name: string): Label | undefined => repo.labels.get(name.toLowerCase());

function requireValid(world: World, repo: Repo, label: Label): void {
  const { labelNameLength, labelDescriptionLength } = world.limits.settings;
  requireText('Label', 'name', label.name);
  requireAtMost(labelNameLength, 'Label', 'name', label.name);
  requireAtMost(labelDescriptionLength, 'Label', 'description', label.description ?? '');
  if (!/^[0-9a-f]{6}$/i.test(label.color)) throw invalidField('Label', 'color', 'invalid');
  const namesake = findLabel(repo, label.name);
  if (namesake && namesake.id !== label.id) throw invalidField('Label', 'name', 'already_exists');
}

export function createLabel(act: Act, repo: Repo, fields: LabelFields): Label {
  const { name, color = 'ededed', description = null } = fields;
  const label = { id: act.world.nextLargeId(), name, color, description };
  requireValid(act.world, repo, label);
  repo.labels.set(name.toLowerCase(), label);
  announce(act, repo, 'label', { action: 'created', label: labelJson(act.world, repo, label) });
  return label;
}

export function updateLabel(act: Act, repo: Repo, label: Label, fields: Partial<LabelFields>): void {
  const { name = label.name, color = label.color, description = label.description } = fields;
  const updated = { id: label.id, name, color, description };
  requireValid(act.world, repo, updated);
  const changed = (['name', 'color', 'description'] as const).filter((key) => updated[key] !== label[key]);
  if (changed.length === 0) return;
  const changes = Object.fromEntries(changed.map((key) => [key, { from: label[key] ?? '' }]));
  repo.labels.delete(label.name.toLowerCase());
  repo.labels.set(name.toLowerCase(), Object.assign(label, updated));
  announce(act, repo, 'label', { action: 'edited', changes, label: labelJson(act.world, repo, label) });
}

/** It leaves every issue with no event there, and without moving a timestamp. */
export function deleteLabel(act: Act, repo: Repo, label: Label): void {
  repo.labels.delete(label.name.toLowerCase());
  for (const issue of repo.issues.values()) issue.labels = issue.labels.filter((other) => other !== label);
  announce(act, repo, 'label', { action: 'deleted', label: labelJson(act.world, repo, label) });
}

/** Using a label that nobody defined defines it. */
export const labelsNamed = (act: Act, repo: Repo, names: string[]): Label[] => [
  ...new Set(names.map((name) => findLabel(repo, name) ?? createLabel(act, repo, { name }))),
];

export function reportLabel(act: Act, issue: Issue, event: 'labeled' | 'unlabeled', label: Label): void {
  record(act, issue, { event, label, nameThen: label.name }, issue.updatedAt);
  announceIssue(act, issue, event, { label: labelJson(act.world, issue.repo, label) });
}

export function addLabels(act: Act, issue: Issue, names: string[]): void {
  const added = labelsNamed(act, issue.repo, names).filter((label) => !issue.labels.includes(label));
  if (added.length === 0) return;
  issue.labels.push(...added);
  touch(act, issue);
  for (const label of added) reportLabel(act, issue, 'labeled', label);
}

export function removeLabel(act: Act, issue: Issue, name: string): void {
  const label = findLabel(issue.repo, name);
  if (!label || !issue.labels.includes(label)) throw notFound('Label does not exist');
  issue.labels = issue.labels.filter((other) => other !== label);
  touch(act, issue);
  reportLabel(act, issue, 'unlabeled', label);
}

export function replaceLabels(act: Act, issue: Issue, names: string[]): void {
  const wanted = labelsNamed(act, issue.repo, names);
  for (const label of issue.labels) if (!wanted.includes(label)) removeLabel(act, issue, label.name);
  addLabels(act, issue, names);
}
