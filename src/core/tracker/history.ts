import { isBot } from './accounts.ts';
import type { Marker } from './marker.ts';
import type { Ref } from './ref.ts';

/**
 * Who made a change, as far as an account shows it. Only the App's account is Signalbox's alone:
 * the Action shares its account with other workflows, and the CLI with the person who owns the token.
 */
export type Actor = 'signalbox' | 'workflow' | 'token_owner' | 'other';

export type LinkKind = 'blocked_by' | 'parent';

interface EventBase {
  at: number;
  by: Actor;
  /** Absent for a change that no timeline recorded. */
  account?: string;
}

export interface LabelEvent extends EventBase {
  kind: 'labeled' | 'unlabeled';
  label: string;
}

export interface Comment extends EventBase {
  kind: 'comment';
  id: number;
  author: string;
  body: string;
  /** Present on Signalbox's own comments. */
  marker: Marker | undefined;
}

export type HistoryEvent =
  | LabelEvent
  | Comment
  | (EventBase & { kind: 'closed' | 'reopened' | 'renamed' | 'field_removed' })
  /** Somebody else deleted a comment that Signalbox may have written. */
  | (EventBase & { kind: 'comment_deleted' })
  | (EventBase & { kind: 'linked' | 'unlinked'; link: LinkKind; to: Ref });

/** An issue's timeline, oldest first, with the labels that it had when the timeline was read. */
export interface History {
  events: HistoryEvent[];
  labels: string[];
  bodyEditedAt?: number;
  /** When each version of the body was written, newest first. Absent where the server keeps no edit history. */
  editTimes?: number[];
  /** Those versions, read only where a decision may hang on them. */
  formerBodies?: string[];
  /** The labels by the names that they had when they were put on, read only where one may have been renamed. */
  labelsAsGiven?: string[];
}

export type Marked<Kind extends Marker['kind']> = Comment & { marker: Extract<Marker, { kind: Kind }> };

export function isMarked<Kind extends Marker['kind']>(
  event: HistoryEvent,
  kind: Kind,
): event is Marked<Kind> {
  return event.kind === 'comment' && event.marker?.kind === kind;
}

export function commentsMarked<Kind extends Marker['kind']>(history: History, kind: Kind): Marked<Kind>[] {
  return history.events.filter((event) => isMarked(event, kind));
}

export function isLabelEvent(event: HistoryEvent): event is LabelEvent {
  return event.kind === 'labeled' || event.kind === 'unlabeled';
}

export function isShared(actor: Actor): boolean {
  return actor === 'workflow' || actor === 'token_owner';
}

export function isPerson(actor: Actor): boolean {
  return actor === 'other' || actor === 'token_owner';
}

export function isByBot({ by, account }: EventBase): boolean {
  return by !== 'signalbox' && account !== undefined && isBot(account);
}

/** The value that a slash command gave an exactly-one category, if this event is its answer. */
export function commandedValue(event: HistoryEvent, category: string): string | undefined {
  return isMarked(event, 'answer')
    ? event.marker.changes.findLast((change) => change.category === category)?.add[0]
    : undefined;
}

/** For each label on the issue, the event that put it there. */
export function presentLabelEvents({ events, labels }: History): LabelEvent[] {
  const changes = events.filter(isLabelEvent);
  return labels.flatMap((label) => changes.findLast((event) => event.label === label) ?? []);
}

/** The labels that the issue had just before the event at this index. */
export function labelsBefore({ events }: History, index: number): string[] {
  const labels = new Set<string>();
  for (const { kind, label } of events.slice(0, index).filter(isLabelEvent)) {
    if (kind === 'labeled') labels.add(label);
    else labels.delete(label);
  }
  return [...labels];
}

/** The issues that Signalbox's own comments name. */
export function rememberedRefs(history: History): Ref[] {
  return history.events.flatMap((event) =>
    event.kind === 'comment' && event.marker && 'refs' in event.marker ? event.marker.refs : [],
  );
}

/**
 * Makes the label events add up to the labels. They may not: a label can be renamed or deleted,
 * a read can lag, and some servers record no event for the labels that an issue is created with.
 */
export function alignWithLabels(history: History, createdAt: number): History {
  const first = new Map<string, LabelEvent>();
  const last = new Map<string, LabelEvent>();
  for (const event of history.events.filter(isLabelEvent)) {
    if (!first.has(event.label)) first.set(event.label, event);
    last.set(event.label, event);
  }
  const atCreation = [
    ...history.labels.filter((label) => !first.has(label)),
    ...[...first.values()].filter(({ kind }) => kind === 'unlabeled').map(({ label }) => label),
  ].map((label): LabelEvent => ({ kind: 'labeled', label, at: createdAt, by: 'other' }));
  const at = (history.events.at(-1)?.at ?? createdAt) + 1;
  const unrecorded = [...last.values()]
    .filter(({ kind, label }) => (kind === 'labeled') !== history.labels.includes(label))
    .map(
      ({ kind, label }): LabelEvent => ({
        kind: kind === 'labeled' ? 'unlabeled' : 'labeled',
        label,
        at,
        by: 'other',
      }),
    );
  return { ...history, events: [...atCreation, ...history.events, ...unrecorded] };
}
