import { type Issue, isHomeIssue } from '../backlog/issue.ts';
import { localRef, type Ref } from '../backlog/ref.ts';
import { unique } from '../collections.ts';
import { type IssueEffect, isPossible } from '../decide/effects.ts';
import { staleLinks, wasEverDeclared } from '../decide/links.ts';
import { project } from '../decide/project.ts';
import { decideSuperseding } from '../decide/supersede.ts';
import { decideDelivery } from '../decide/trail.ts';
import type { HistorySource } from './ports.ts';
import type { Rations } from './rations.ts';
import type { Survey } from './survey.ts';

/** Closing, reopening and unlinking change the graph that all else is decided on, so they go first. */
export async function restructure(
  survey: Survey,
  timelines: HistorySource,
  rations: Rations,
): Promise<Issue[]> {
  const seen = new Set<Ref>();
  for (;;) {
    const scope = await survey.settle();
    const fresh = scope.filter(({ ref }) => !seen.has(ref));
    for (const { ref } of fresh) seen.add(ref);

    const effects = await structuralEffects(survey, fresh.filter(isHomeIssue), timelines);
    const done = await rations.write(effects.filter((effect) => isPossible(effect, survey.snapshot)));
    if (done.length === 0) return scope;
    const touched = done.flatMap((effect) => [
      localRef(effect.number),
      ...('to' in effect ? [effect.to] : []),
    ]);
    survey.replace(project(survey.snapshot, done, survey.situation.now), touched);
  }
}

async function structuralEffects(
  { situation }: Survey,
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
      const delivery = decideDelivery(situation, issue, history);
      return delivery.length > 0 ? delivery : decideSuperseding(situation, issue, history);
    }),
  ];
}
