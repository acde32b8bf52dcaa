import type { IssueEffect } from '../effects/effects.ts';
import type { Comment, HistoryEvent } from '../tracker/history.ts';

/** Covers a write's timeout and every retry of it. */
const RETRIED_WITHIN_MS = 3 * 60_000;

/**
 * Removes the copies that are left when a reply is lost and the read that looks for the comment lags.
 * The standing comment has its own rule.
 */
export function deleteDuplicateComments(number: number, events: readonly HistoryEvent[]): IssueEffect[] {
  const isOurs = (event: HistoryEvent | undefined): event is Comment =>
    event?.kind === 'comment' && event.by !== 'other' && !!event.marker && event.marker.kind !== 'standing';
  return events.flatMap((event, index): IssueEffect[] => {
    const before = events[index - 1];
    if (!isOurs(event) || !isOurs(before)) return [];
    const isCopy =
      event.id !== before.id &&
      event.body === before.body &&
      event.author === before.author &&
      event.at - before.at < RETRIED_WITHIN_MS;
    return isCopy ? [{ kind: 'delete_comment', number, id: event.id }] : [];
  });
}
