import { type Issue, isHomeIssue } from '../../../core/backlog/issue.ts';
import { onlyPossible } from '../../../core/effects/effects.ts';
import { graceEndsAt } from '../../../core/reconcile/grace.ts';
import { type IssueEffects, issueEffects } from '../../../core/reconcile/issue-effects.ts';
import { answerOnIssue } from '../../../core/slash-commands/answer-on-issue.ts';
import type { Request } from '../../../core/slash-commands/request.ts';
import type { Ref } from '../../../core/tracker/ref.ts';
import type { PassContext } from '../read/pass-state.ts';

/** The labels, links, comments and answers that are due. `inGrace` says when each new issue's grace period ends. */
export function decideIssues(
  { pass: { situation, snapshot }, executor }: PassContext,
  scope: Issue[],
  requests: ReadonlyMap<Ref, Request[]>,
): IssueEffects & { inGrace: Map<Ref, number> } {
  const inGrace = new Map(
    scope.filter(isHomeIssue).map((issue) => [issue.ref, graceEndsAt(situation, issue)]),
  );
  // A dry run has no second pass, so it shows what will happen if nothing is added meanwhile.
  for (const [ref, endsAt] of inGrace) if (endsAt <= situation.now || executor.isDryRun) inGrace.delete(ref);
  const { answers, upkeep } = issueEffects(
    situation,
    scope,
    new Set(inGrace.keys()),
    requests,
    answerOnIssue,
  );
  return { answers: onlyPossible(answers, snapshot), upkeep: onlyPossible(upkeep, snapshot), inGrace };
}
