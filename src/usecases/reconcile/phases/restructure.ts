import { type Issue, isHomeIssue } from '../../../core/backlog/issue.ts';
import { type IssueEffect, onlyPossible } from '../../../core/effects/effects.ts';
import { applyToSnapshot } from '../../../core/reconcile/apply-to-snapshot.ts';
import { staleLinks, wasEverDeclared } from '../../../core/reconcile/links.ts';
import { decideSuperseding } from '../../../core/reconcile/supersede.ts';
import { decideClosingOnMerge } from '../../../core/reconcile/trail.ts';
import { localRef, type Ref } from '../../../core/tracker/ref.ts';
import { unique } from '../../../lib/collections.ts';
import type { HistorySource } from '../../ports/ports.ts';
import type { PassContext, PassState } from '../read/pass-state.ts';

/** Closing, reopening and unlinking change the graph that all else is decided on, so they go first. Returns the issues to decide. */
export async function restructure({ tracker, pass, limiter }: PassContext): Promise<Issue[]> {
  const seen = new Set<Ref>();
  for (;;) {
    const scope = await pass.readScope();
    const fresh = scope.filter(({ ref }) => !seen.has(ref));
    for (const { ref } of fresh) seen.add(ref);

    const effects = await structuralEffects(pass, fresh.filter(isHomeIssue), tracker);
    const done = await limiter.write(onlyPossible(effects, pass.snapshot));
    if (done.length === 0) return scope;
    const touched = done.flatMap((effect) => [
      localRef(effect.number),
      ...('to' in effect ? [effect.to] : []),
    ]);
    pass.replace(applyToSnapshot(pass.snapshot, done, pass.situation.now), touched);
  }
}

async function structuralEffects(
  { situation }: PassState,
  issues: Issue[],
  timelines: HistorySource,
): Promise<IssueEffect[]> {
  const { backlog, histories } = situation;
  const cases = issues.flatMap((issue) => {
    const history = histories.get(issue.ref);
    return history ? [{ issue, history }] : [];
  });
  const stale = cases.flatMap(({ issue, history }) => staleLinks(backlog, issue, history));
  const unproven = stale.filter(({ needsProof }) => needsProof);
  const revisions = await timelines.readRevisions(
    unique(unproven.flatMap(({ effect }) => [localRef(effect.number), effect.to])),
  );
  return [
    ...stale.flatMap(({ effect, needsProof }) =>
      !needsProof || wasEverDeclared(backlog, effect, revisions) ? effect : [],
    ),
    ...cases.flatMap(({ issue, history }) => {
      const closing = decideClosingOnMerge(situation, issue, history);
      return closing.length > 0 ? closing : decideSuperseding(situation, issue, history);
    }),
  ];
}
