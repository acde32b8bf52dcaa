import { fingerprint } from '../../lib/text/fingerprint.ts';
import type { Issue } from '../backlog/issue.ts';
import { STATUS } from '../backlog/labels/categories.ts';
import { type LabelProblem, labelProblems } from '../backlog/problems.ts';
import { readRelationships } from '../backlog/relationships/index.ts';
import { commentsMarked, type History, isLabelEvent, isMarked, labelsBefore } from '../tracker/history.ts';
import { bodyAt } from './bodies.ts';
import { type Situation, trailOf } from './situation.ts';

/** A person deleted a comment of Signalbox's, and the issue has no standing comment now. */
export interface Dismissal {
  at: number;
  /** Stands in for what the deleted comment's marker would say. */
  wasWaiting: boolean;
  /** The issue's relationships, claim or trail have changed since. */
  hasNews: boolean;
  /** What was wrong with the labels then. */
  problems: LabelProblem[];
}

export function findDismissal(situation: Situation, issue: Issue, history: History): Dismissal | undefined {
  const index = history.events.findLastIndex(({ kind }) => kind === 'comment_deleted');
  const at = history.events[index]?.at;
  if (at === undefined || commentsMarked(history, 'standing').length > 0) return undefined;
  const { taxonomy } = situation.backlog;
  const status = taxonomy.category('status');
  // Signalbox's own blocking and releasing mark each spell of waiting.
  const change = history.events.findLast(
    (event) =>
      isMarked(event, 'released') ||
      (isLabelEvent(event) &&
        event.by === 'signalbox' &&
        taxonomy.valueIn(status, event.label) === STATUS.blocked),
  );
  const wasWaiting = change?.kind === 'labeled';
  return {
    at,
    wasWaiting,
    hasNews: (wasWaiting && change.at > at) || hasChangedSince(situation, issue, history, at),
    problems: labelProblems(labelsBefore(history, index), taxonomy, issue),
  };
}

export function hasNewProblem({ problems: known }: Dismissal, problems: LabelProblem[]): boolean {
  return problems.some(
    ({ kind, category }) => !known.some((each) => each.kind === kind && each.category === category),
  );
}

function hasChangedSince(situation: Situation, issue: Issue, history: History, at: number): boolean {
  const { backlog, started } = situation;
  const { home, leases } = backlog.snapshot;
  const lease = leases.get(issue.ref);
  const neighbours = [
    ...backlog.blockersOf(issue.ref).map(({ ref }) => ref),
    ...backlog.family.childrenOf(issue.ref),
  ].flatMap((ref) => backlog.issue(ref) ?? []);
  const pulls = trailOf(situation, issue.ref).pulls.map(({ pull }) => pull);
  const statements = (body: string): string => fingerprint(readRelationships(body, home));
  return (
    started.has(issue.ref) ||
    (lease?.claim.claimedAt ?? 0) > at ||
    [...neighbours, ...pulls].some(({ createdAt, closedAt = 0 }) => Math.max(createdAt, closedAt) > at) ||
    history.events.some((event) => event.at > at && (event.kind === 'reopened' || event.kind === 'linked')) ||
    statements(bodyAt(issue, history, at)) !== statements(issue.body)
  );
}
