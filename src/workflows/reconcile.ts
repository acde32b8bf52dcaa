import { type Issue, isHomeIssue } from '../backlog/issue.ts';
import { localRef, type Ref } from '../backlog/ref.ts';
import { unique } from '../collections.ts';
import type { Config } from '../config/config.ts';
import { issueAskedAbout } from '../decide/commands.ts';
import { type IssueEffect, isPossible } from '../decide/effects.ts';
import { graceEndsAt } from '../decide/grace.ts';
import { staleLinks, wasEverDeclared } from '../decide/links.ts';
import { planIssues } from '../decide/plan.ts';
import { project } from '../decide/project.ts';
import { MAX_COMMANDS } from '../decide/read-commands.ts';
import { decideSuperseding } from '../decide/supersede.ts';
import { decideDelivery } from '../decide/trail.ts';
import { beginSurvey } from './begin-survey.ts';
import { type CheckedPull, checkPulls } from './check-pulls.ts';
import { ClaimUpkeep } from './claim-upkeep.ts';
import { createBranch } from './create-branch.ts';
import type { HistorySource, LedgerStore, Tracker } from './ports.ts';
import { findRequests } from './requests.ts';
import type { Survey } from './survey.ts';
import { type Trigger, trigger } from './trigger.ts';
import type { Writer } from './writer.ts';

export interface Pass {
  /** How many issues were decided. */
  examined: number;
  checked: CheckedPull[];
  /** When the next lease ends. */
  nextLapse: number | undefined;
  /** Issues that were still in their grace period, and when to come back to them. */
  recheck?: { trigger: Trigger; at: number };
}

export interface ReconcileOptions {
  /** Hold every open issue to the categories, those older than the installation too. */
  includesOld?: boolean;
  /** For a caller that reaches the ledger through git. */
  ledger?: LedgerStore;
  /** For an agent showing its own claim, who must not answer others' commands or judge pull requests. */
  isMirrorOnly?: boolean;
}

/** One pass: read, decide, and write the difference. */
export async function reconcile(
  tracker: Tracker,
  config: Config,
  given: Trigger,
  writer: Writer,
  options: ReconcileOptions = {},
): Promise<Pass> {
  const ledger = { ledger: options.ledger ?? tracker.ledgerAt(config.claims.ref), now: () => tracker.now() };
  const { survey, cause } = await beginSurvey(tracker, config, given, writer, {
    includesOld: options.includesOld ?? false,
    ledger,
  });
  const claims = new ClaimUpkeep(ledger, tracker, survey, writer);
  const scope = await restructure(survey, tracker, writer);

  const { histories, installedAt, now, changed } = survey.situation;
  const requests = await findRequests(tracker, config, options.isMirrorOnly ? new Map() : histories, {
    installedAt,
    now,
    newComments: cause.newComments,
  });
  const asked = [...requests.values()].flat().flatMap(({ commands }) => commands.map(issueAskedAbout));
  await survey.include(asked.filter((number) => number !== undefined).map(localRef));
  for (const issue of scope) {
    for (const request of requests.get(issue.ref) ?? []) {
      for (const command of request.mayWrite ? request.commands.slice(0, MAX_COMMANDS) : []) {
        if (command.name === 'claim' || command.name === 'release') {
          request.claims = (request.claims ?? new Map()).set(
            command,
            await claims.run(issue, command, request),
          );
        } else if (command.name === 'branch') {
          request.branch = await createBranch(tracker.pulls, config, survey.trails, issue, writer);
          await survey.noteWorkOn(issue);
        }
      }
    }
  }

  const { situation } = survey;
  const newborn = new Map(
    scope.filter(isHomeIssue).map((issue) => [issue.ref, graceEndsAt(situation, issue)]),
  );
  // A dry run has no second pass, so it shows what will happen if nothing is added meanwhile.
  for (const [ref, endsAt] of newborn) if (endsAt <= now || writer.isDryRun) newborn.delete(ref);
  const effects = planIssues(situation, scope, requests, new Set(newborn.keys()));
  await writer.write(effects.filter((effect) => isPossible(effect, survey.snapshot)));

  await claims.tend();
  const checked = options.isMirrorOnly ? [] : await checkPulls(tracker, survey, cause, writer);

  const pass = { examined: scope.length, checked, nextLapse: claims.nextLapse };
  if (newborn.size === 0) return pass;
  const named = [...newborn.keys()];
  const again = trigger({ named, changed: named.filter((ref) => changed.has(ref)) });
  return { ...pass, recheck: { trigger: again, at: Math.max(...newborn.values()) } };
}

/** Closing, reopening and unlinking change the graph that all else is decided on, so they go first. */
async function restructure(survey: Survey, timelines: HistorySource, writer: Writer): Promise<Issue[]> {
  const seen = new Set<Ref>();
  for (;;) {
    const scope = await survey.settle();
    const fresh = scope.filter(({ ref }) => !seen.has(ref));
    for (const { ref } of fresh) seen.add(ref);

    const effects = await structuralEffects(survey, fresh.filter(isHomeIssue), timelines);
    const done = await writer.write(effects.filter((effect) => isPossible(effect, survey.snapshot)));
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
