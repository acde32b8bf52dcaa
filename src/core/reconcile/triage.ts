import type { Taxonomy } from '../backlog/labels/taxonomy.ts';
import { labelProblems } from '../backlog/problems.ts';
import {
  commentsMarked,
  type History,
  isByBot,
  isLabelEvent,
  isShared,
  type LabelEvent,
  labelsBefore,
} from '../tracker/history.ts';
import type { LabelConflict } from './label-conflicts.ts';

export interface TriageDecision {
  isWanted: boolean;
  contest?: LabelConflict;
}

/** Whether the triage label belongs on the issue. Whoever else took it off, or put it on, has the last word. */
export function decideTriage(taxonomy: Taxonomy, history: History, hasProblems: boolean): TriageDecision {
  const changes = triageEvents(taxonomy, history);
  const last = changes.at(-1);
  if (last?.by !== 'other') return { isWanted: hasProblems };
  if (last.kind === 'unlabeled') return { isWanted: false };
  if (hasProblems) return { isWanted: true };
  if (isByBot(last) && changes.some(({ kind, by }) => kind === 'unlabeled' && by !== 'other'))
    return { isWanted: true, contest: { label: last.label, bot: last.account ?? '' } };
  const wasLabelledSince =
    history.events
      .filter(isLabelEvent)
      .some(({ at, by, label }) => at > last.at && by === 'other' && taxonomy.meaningOf(label)) ||
    commentsMarked(history, 'answer').some(({ at, marker }) => at >= last.at && marker.changes.length > 0);
  return { isWanted: !wasLabelledSince };
}

/** On a shared account, a change that Signalbox would not have made at that moment is somebody else's. */
function triageEvents(taxonomy: Taxonomy, history: History): LabelEvent[] {
  let isClosed = false;
  let wasRemoved = false;
  return history.events.flatMap((event, index): LabelEvent | [] => {
    if (event.kind === 'closed' || event.kind === 'reopened') isClosed = event.kind === 'closed';
    if (!isLabelEvent(event) || !taxonomy.isTriageLabel(event.label)) return [];
    if (!isShared(event.by)) return event;
    const problems = isClosed ? [] : labelProblems(labelsBefore(history, index), taxonomy);
    const isForeign =
      event.kind === 'labeled'
        ? wasRemoved && problems.length === 0
        : problems.some(({ kind }) => kind === 'missing_label');
    wasRemoved ||= event.kind === 'unlabeled';
    return isForeign ? { ...event, by: 'other' } : event;
  });
}
