import { Backlog } from '../backlog/backlog.ts';
import { type Issue, isHomeIssue } from '../backlog/issue.ts';
import type { Ref } from '../backlog/ref.ts';
import { type Handled, handleRequest } from './commands.ts';
import { type IssueEffect, labelDifference } from './effects.ts';
import { decideIssue } from './issue.ts';
import { LinkPlanner } from './links.ts';
import { project } from './project.ts';
import type { Request } from './request.ts';
import type { Situation } from './situation.ts';

/**
 * The labels, comments, answers and new links for the issues in scope. Those with a command come first.
 * An issue in `newborn` is still in its grace period: its commands run, and it is otherwise left alone.
 */
export function planIssues(
  given: Situation,
  scope: readonly Issue[],
  requests: ReadonlyMap<Ref, Request[]>,
  newborn: ReadonlySet<Ref>,
): IssueEffect[] {
  const histories = new Map(given.histories);
  const situation = { ...given, histories };
  const links = new LinkPlanner(situation.backlog);

  const plans = scope.flatMap((issue) => {
    const before = histories.get(issue.ref);
    if (!before) return [];
    let history = before;
    const handled = (requests.get(issue.ref) ?? []).map((request): Handled => {
      const result = handleRequest(situation, issue, history, request);
      history = result.history;
      return result;
    });
    histories.set(issue.ref, history);
    const isLeftAlone = newborn.has(issue.ref) || !isHomeIssue(issue);
    const { labels, comments } = isLeftAlone
      ? { ...history, comments: [] }
      : decideIssue(situation, issue, history);
    return {
      handled,
      labels: labelDifference(issue.number, before.labels, labels),
      rest: isLeftAlone ? [] : [...comments, ...links.plan(issue, history)],
    };
  });

  const asked = plans.filter(({ handled }) => handled.length > 0);
  const unasked = plans
    .filter(({ handled }) => handled.length === 0)
    .flatMap(({ labels, rest }) => [...labels, ...rest]);
  if (asked.length === 0) return unasked;
  const { snapshot, taxonomy } = situation.backlog;
  const after = new Backlog(
    project(
      snapshot,
      plans.flatMap(({ labels }) => labels),
      situation.now,
    ),
    taxonomy,
  );
  return [
    ...asked.flatMap(({ labels, handled, rest }) => [
      ...labels,
      ...handled.flatMap(({ answer }) => answer(after)),
      ...rest,
    ]),
    ...unasked,
  ];
}
