import type { Comment, HistoryEvent, LinkKind } from '../../../core/tracker/history.ts';
import type { Ref } from '../../../core/tracker/ref.ts';

type Signed<Event> = Event extends unknown
  ? Omit<Event, 'by' | 'account' | 'marker' | 'author'> & { login: string }
  : never;

/** An event as either API reports it, before anyone has asked whose account that is. */
export type TimelineEvent = Signed<HistoryEvent> & {
  /** Who wrote a deleted comment. REST does not say. */
  deletedAuthor?: string;
};
export type TimelineComment = Signed<Comment>;

export interface Timeline {
  events: TimelineEvent[];
  labels: string[];
  bodyEditedAt?: number;
  editTimes?: number[];
  duplicateOf?: Ref;
}

export interface EventFields {
  /** REST's name for it, such as `blocked_by_added`. */
  name: string;
  at: number;
  login: string;
  label: string | undefined;
  /** The other end of a link, unless it is gone or hidden. */
  to: Ref | undefined;
}

const LINK_EVENTS = new Map<string, { kind: 'linked' | 'unlinked'; link: LinkKind }>([
  ['blocked_by_added', { kind: 'linked', link: 'blocked_by' }],
  ['blocked_by_removed', { kind: 'unlinked', link: 'blocked_by' }],
  ['parent_issue_added', { kind: 'linked', link: 'parent' }],
  ['parent_issue_removed', { kind: 'unlinked', link: 'parent' }],
]);

/** Nothing for an event that plays no part in any decision. */
export function timelineEvent({ name, at, login, label, to }: EventFields): TimelineEvent[] {
  if (name === 'closed' || name === 'reopened' || name === 'renamed' || name === 'comment_deleted')
    return [{ kind: name, at, login }];
  if (name === 'issue_field_removed') return [{ kind: 'field_removed', at, login }];
  if (label !== undefined && (name === 'labeled' || name === 'unlabeled'))
    return [{ kind: name, label, at, login }];
  const change = LINK_EVENTS.get(name);
  return change && to ? [{ ...change, to, at, login }] : [];
}
