import { Backlog } from '../backlog/backlog.ts';
import { isBotDashboard } from '../backlog/bots.ts';
import { type Issue, isHomeIssue } from '../backlog/issue.ts';
import { type FieldEffect, type IssueEffect, labelDifference } from '../effects/effects.ts';
import type { History } from '../tracker/history.ts';
import type { Ref } from '../tracker/ref.ts';
import { applyToSnapshot } from './apply-to-snapshot.ts';
import { decideIssue, type IssueDecision } from './decide-issue.ts';
import { deleteDuplicateComments } from './duplicate-comments.ts';
import { withFields } from './fields.ts';
import { LinkPlanner } from './links.ts';
import type { Situation } from './situation.ts';

export interface Handled {
  /** The history as it will be once the commands have run. */
  history: History;
  fields: FieldEffect[];
  answer(backlog: Backlog): IssueEffect[];
}

export interface IssueEffects {
  /** For the issues where someone waits for an answer. */
  answers: IssueEffect[];
  upkeep: IssueEffect[];
}

/**
 * The labels, comments, answers and new links for the issues in scope.
 * An issue in `inGrace` is left alone, except that `handle` runs the commands of its `requests`.
 */
export function issueEffects<Given extends Situation, Request>(
  start: Given,
  scope: readonly Issue[],
  inGrace: ReadonlySet<Ref>,
  requests: ReadonlyMap<Ref, Request[]>,
  handle: (situation: Given, issue: Issue, history: History, request: Request) => Handled,
): IssueEffects {
  const histories = new Map(start.histories);
  const situation = { ...start, histories };
  const links = new LinkPlanner(situation);

  const plans = scope.flatMap((issue) => {
    const before = histories.get(issue.ref);
    if (!before) return [];
    let history = before;
    const handled = (requests.get(issue.ref) ?? []).map((request): Handled => {
      const result = handle(situation, issue, history, request);
      history = result.history;
      return result;
    });
    histories.set(issue.ref, history);
    const isLeftAlone = inGrace.has(issue.ref) || !isHomeIssue(issue);
    const commanded = handled.flatMap(({ fields }) => fields);
    const {
      labels,
      fields = [],
      comments,
      isOnHold,
    }: IssueDecision = isLeftAlone
      ? {
          labels: history.labels,
          comments: [],
          isOnHold: !situation.backlog.snapshot.mirroredBlocks.has(issue.ref),
        }
      : decideIssue(situation, withFields(issue, commanded), history);
    return {
      ref: issue.ref,
      isOnHold,
      handled,
      labels: [...commanded, ...fields, ...labelDifference(issue.number, before.labels, labels)],
      comments,
      rest: [
        ...deleteDuplicateComments(issue.number, before.events),
        ...(isLeftAlone || isBotDashboard(issue) ? [] : links.plan(issue, history)),
      ],
    };
  });

  const asked = plans.filter(({ handled }) => handled.length > 0);
  const upkeep = plans.flatMap(({ handled, labels, comments, rest }) =>
    handled.length > 0 ? rest : [...labels, ...comments, ...rest],
  );
  if (asked.length === 0) return { answers: [], upkeep };
  const { snapshot, taxonomy } = situation.backlog;
  const mirroredBlocks = new Set(snapshot.mirroredBlocks);
  for (const { ref, isOnHold } of plans) {
    if (isOnHold) mirroredBlocks.delete(ref);
    else mirroredBlocks.add(ref);
  }
  const after = new Backlog(
    applyToSnapshot(
      { ...snapshot, mirroredBlocks },
      plans.flatMap(({ labels }) => labels),
      situation.now,
    ),
    taxonomy,
  );
  const answers = asked.flatMap(({ labels, handled, comments }) => [
    ...labels,
    ...handled.flatMap(({ answer }) => answer(after)),
    ...comments,
  ]);
  return { answers, upkeep };
}
