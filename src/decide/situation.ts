import type { Backlog } from '../backlog/backlog.ts';
import type { Issue } from '../backlog/issue.ts';
import type { Ref } from '../backlog/ref.ts';
import { NO_TRAIL, type Trail } from '../trail/trail.ts';
import { commentsMarked, type History, isLabelEvent } from './history.ts';
import type { UsableLabels } from './usable-labels.ts';

/** All that deciding reads. */
export interface Situation {
  backlog: Backlog;
  usable: UsableLabels;
  /** One for each issue that is being decided. */
  histories: ReadonlyMap<Ref, History>;
  trails: ReadonlyMap<Ref, Trail>;
  /** Issues unchanged since this moment get no comments. */
  installedAt: number;
  /** Issues that an event says were just changed. Not every server's timeline shows a body edit. */
  changed: ReadonlySet<Ref>;
  now: number;
}

export function trailOf({ trails }: Situation, ref: Ref): Trail {
  return trails.get(ref) ?? NO_TRAIL;
}

/** Whether an issue was opened, edited, labelled or worked on since the installation, and so is held to the categories. */
export function isHeld(situation: Situation, issue: Issue): boolean {
  const { installedAt, changed, backlog } = situation;
  if (issue.createdAt >= installedAt || changed.has(issue.ref) || backlog.snapshot.holdings.has(issue.ref))
    return true;
  const history = situation.histories.get(issue.ref);
  if (!history) return false;
  return (
    (history.bodyEditedAt ?? -1) >= installedAt ||
    trailOf(situation, issue.ref).pulls.some(
      ({ pull }) => (pull.closedAt ?? pull.createdAt) >= installedAt,
    ) ||
    commentsMarked(history, 'standing').some(({ marker }) => marker.held) ||
    commentsMarked(history, 'answer').some(({ marker }) => marker.changes.length > 0) ||
    history.events.some((event) => {
      if (event.by !== 'other' || event.at < installedAt) return false;
      if (isLabelEvent(event)) return backlog.taxonomy.meaningOf(event.label) !== undefined;
      return event.kind === 'renamed' || event.kind === 'reopened';
    })
  );
}

/** Whether something has happened to an issue since the installation that is news to its neighbours. */
export function isNews(situation: Situation, ref: Ref): boolean {
  const issue = situation.backlog.issue(ref);
  if (!issue) return false;
  return (issue.closedAt ?? -1) >= situation.installedAt || isHeld(situation, issue);
}
