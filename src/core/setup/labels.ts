import { append } from '../../lib/collections.ts';
import { count } from '../../lib/text/words.ts';
import { readFormAnswers } from '../backlog/form-answers.ts';
import { type Issue, isOpen } from '../backlog/issue.ts';
import { STATUS } from '../backlog/labels/categories.ts';
import type { Taxonomy } from '../backlog/labels/taxonomy.ts';
import type { Effect } from '../effects/effects.ts';
import { DASHBOARD_LABEL } from '../report/dashboard.ts';
import { readCommands } from '../slash-commands/read-commands.ts';
import type { Marker } from '../tracker/marker.ts';
import type { Authorship } from './authorship.ts';
import type { Definitions } from './definitions.ts';
import type { Kept, SignedEvent } from './traces.ts';

export interface LabelFacts {
  taxonomy: Taxonomy;
  definitions: Definitions;
  authorOf: Authorship;
  /** The numbers of Signalbox's own issues. */
  reports: ReadonlySet<number>;
}

export interface LabelledIssue {
  issue: Issue;
  events: SignedEvent[];
  /** Those of Signalbox's comments on it. */
  markers: Marker[];
}

const MAX_NAMED = 5;

/** Signalbox keeps these up to date, so one that it set would go stale even if the label is the repository's. */
export function isKeptUpToDate(taxonomy: Taxonomy, label: string): boolean {
  return taxonomy.isTriageLabel(label) || statusIn(taxonomy, label) !== undefined;
}

/** A definition goes only if nobody else has used it. Deleting it takes it off every issue in one write. */
export function planLabels(
  facts: LabelFacts,
  issues: readonly LabelledIssue[],
): { onIssues: Effect[]; definitions: Effect[]; kept: Kept[] } {
  const { taxonomy, definitions } = facts;
  const own = new Set(definitions.own.map(({ name }) => name));
  const users = new Map<string, number[]>();
  const restorations: Effect[] = [];
  const removals: (Effect & { kind: 'remove_label' })[] = [];
  for (const each of issues) {
    const { number, labels } = each.issue;
    const ours = labels.filter(
      (label) => (own.has(label) || isKeptUpToDate(taxonomy, label)) && wasSetByUs(facts, each, label),
    );
    const restored = displacedStatus(facts, each, ours);
    if (restored) restorations.push({ kind: 'add_labels', number, labels: [restored] });
    for (const label of restored ? [...labels, restored] : labels) {
      if (ours.includes(label)) removals.push({ kind: 'remove_label', number, label });
      else append(users, label, number);
    }
  }
  const unused = [...own].filter((name) => !users.has(name));
  const inUse = [...own].flatMap((name): Kept[] => {
    const numbers = users.get(name) ?? [];
    const named = numbers.slice(0, MAX_NAMED).map((number) => `#${number}`);
    const rest = numbers.length > MAX_NAMED ? ` and ${count(numbers.length - MAX_NAMED, 'other')}` : '';
    return named.length > 0
      ? [{ kind: 'label', name, reason: `People chose it for ${named.join(', ')}${rest}.` }]
      : [];
  });
  const reason = "It looks like Signalbox's, but is older than the installation.";
  return {
    onIssues: [...restorations, ...removals.filter(({ label }) => !unused.includes(label))],
    definitions: unused.map((name) => ({ kind: 'delete_label', name })),
    kept: [...inUse, ...definitions.older.map(({ name }): Kept => ({ kind: 'label', name, reason }))],
  };
}

function statusIn(taxonomy: Taxonomy, label: string): string | undefined {
  return taxonomy.valueIn(taxonomy.category('status'), label);
}

function settingsOf(events: SignedEvent[], label: string): SignedEvent[] {
  return events.filter((event) => event.kind === 'labeled' && event.label === label);
}

/** False if anybody else ever set it on this issue, or asked for it with a command. */
function wasSetByUs(facts: LabelFacts, subject: LabelledIssue, label: string): boolean {
  const { issue, events } = subject;
  if (label === DASHBOARD_LABEL) return facts.reports.has(issue.number);
  const authors = settingsOf(events, label).map(facts.authorOf);
  if (authors.length === 0 || authors.includes('theirs') || wasCommanded(facts, events, label)) return false;
  return !authors.includes('shared') || hadReasonToSet(facts, subject, label);
}

function wasCommanded({ taxonomy }: LabelFacts, events: SignedEvent[], label: string): boolean {
  const { category, value } = taxonomy.meaningOf(label) ?? {};
  const names = (word: string): boolean =>
    !!category &&
    [word, `${category.name}:${word}`].some((each) => taxonomy.valueIn(category, each) === value);
  return events.some(
    (event) =>
      event.kind === 'comment' &&
      readCommands(event.body).some(
        (command) =>
          command.name === category?.name &&
          'argument' in command &&
          [command.argument, ...command.argument.split(/[\s,+]+/)].some(names),
      ),
  );
}

/** For a shared account: whether the issue still shows why Signalbox would have set the label. */
function hadReasonToSet(
  { taxonomy, definitions }: LabelFacts,
  { issue, events, markers }: LabelledIssue,
  label: string,
): boolean {
  const standing = markers.find((marker) => marker.kind === 'standing');
  if (taxonomy.isTriageLabel(label))
    return !!standing?.held || definitions.own.some(({ name }) => name === label);
  const { category, value = '' } = taxonomy.meaningOf(label) ?? {};
  if (category && readFormAnswers(issue.body, taxonomy).get(category.name)?.includes(value)) return true;
  switch (statusIn(taxonomy, label)) {
    case STATUS.blocked:
      return !!standing?.waiting || events.some((event) => 'link' in event && event.link === 'blocked_by');
    case STATUS.ready:
      return markers.some(({ kind }) => kind === 'released');
    case STATUS.inProgress:
    case STATUS.readyReview:
      return standing?.trail !== undefined;
    default:
      return false;
  }
}

/** The status that a person had set, and that Signalbox took off to make room for one of its own. */
function displacedStatus(facts: LabelFacts, subject: LabelledIssue, ours: string[]): string | undefined {
  const { taxonomy, authorOf } = facts;
  const { issue, events } = subject;
  const statuses = issue.labels.filter((label) => statusIn(taxonomy, label));
  if (!isOpen(issue) || statuses.length === 0 || statuses.some((label) => !ours.includes(label)))
    return undefined;
  const changes = events.flatMap((event) =>
    'label' in event && statusIn(taxonomy, event.label) ? event : [],
  );
  const index = changes.findLastIndex(({ label }) => !wasSetByUs(facts, subject, label));
  const [replacement, removal] = [changes[index - 1], changes[index]];
  if (removal?.kind !== 'unlabeled' || replacement?.kind !== 'labeled') return undefined;
  // Signalbox adds before it removes.
  return authorOf(removal) !== 'theirs' && wasSetByUs(facts, subject, replacement.label)
    ? removal.label
    : undefined;
}
