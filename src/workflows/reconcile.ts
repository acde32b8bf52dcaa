import { isHomeIssue } from '../backlog/issue.ts';
import { localRef, type Ref } from '../backlog/ref.ts';
import type { Config } from '../config/config.ts';
import { issueAskedAbout } from '../decide/commands.ts';
import { type IssueEffect, isPossible } from '../decide/effects.ts';
import { graceEndsAt } from '../decide/grace.ts';
import { planIssues } from '../decide/plan.ts';
import { MAX_COMMANDS } from '../decide/read-commands.ts';
import { Archived } from '../errors.ts';
import { beginSurvey } from './begin-survey.ts';
import { type CheckedPull, checkPulls } from './check-pulls.ts';
import { ClaimUpkeep } from './claim-upkeep.ts';
import { createBranch } from './create-branch.ts';
import { closeDashboards } from './dashboard-switch.ts';
import { dryLedger } from './dry-ledger.ts';
import { momentOfStart } from './observe.ts';
import type { ConfigSource, LedgerStore, Tracker } from './ports.ts';
import { Rations, UNLIMITED } from './rations.ts';
import { afterGrace, afterLag, afterPause, earliestOf, type Recheck } from './recheck.ts';
import { findRequests } from './requests.ts';
import { restructure } from './restructure.ts';
import type { Trigger } from './trigger.ts';
import { readApart } from './unread.ts';
import type { Writer } from './writer.ts';

export interface Pass {
  /** How many issues were decided. */
  examined: number;
  checked: CheckedPull[];
  /** When the next lease ends. */
  nextLapse: number | undefined;
  recheck?: Recheck;
  /** Present when the write budget ran short. The recheck takes these issues up. */
  postponed?: Ref[];
  /** GitHub refused a write for this reason, and the pass ended there. */
  isArchived?: boolean;
}

export interface ReconcileOptions {
  /** Hold every open issue to the categories, those older than the installation too. */
  includesOld?: boolean;
  /** For a caller that reaches the ledger through git. */
  ledger?: LedgerStore;
  /** For an agent showing its own claim, who must not answer others' commands or judge pull requests. */
  isMirrorOnly?: boolean;
}

const NO_PASS: Pass = { examined: 0, checked: [], nextLapse: undefined };

/** One pass: read, decide, and write the difference. Answers go first, then checks, then all else. */
export async function reconcile(
  tracker: Tracker & ConfigSource,
  config: Config,
  given: Trigger,
  writer: Writer,
  options: ReconcileOptions = {},
): Promise<Pass> {
  if (options.isMirrorOnly && config.isObserving) return NO_PASS;
  try {
    return await makePass(tracker, config, given, writer, options);
  } catch (error) {
    if (!(error instanceof Archived) || options.isMirrorOnly) throw error;
    return { ...NO_PASS, isArchived: true };
  }
}

async function makePass(
  tracker: Tracker & ConfigSource,
  config: Config,
  given: Trigger,
  writer: Writer,
  options: ReconcileOptions,
): Promise<Pass> {
  const startsAt = await momentOfStart(tracker, config, given, writer);
  const budget = writer.isDryRun || options.isMirrorOnly ? UNLIMITED : tracker;
  const rations = new Rations(budget, writer, given);
  const store = options.ledger ?? tracker.ledgerAt(config.claims.ref);
  const ledger = { ledger: writer.isDryRun ? dryLedger(store) : store, now: () => tracker.now() };
  const { survey, cause } = await beginSurvey(tracker, config, rations.cause, writer, {
    includesOld: options.includesOld ?? false,
    startsAt,
    ledger,
    rations,
  });
  const claims = new ClaimUpkeep(ledger, tracker, survey, writer);
  const scope = await restructure(survey, tracker, rations);

  const { histories, installedAt, now } = survey.situation;
  const window = { installedAt, now, newComments: cause.newComments };
  const requests = await readApart(
    options.isMirrorOnly ? [] : [...histories],
    (part) => findRequests(tracker, config, new Map(part), window),
    ([ref], error) => writer.noteUnread({ subject: ref, error }),
  );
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
          const branches = survey.situation.trails.get(issue.ref)?.branches ?? [];
          request.branch = await createBranch(tracker.pulls, config, survey.trails, issue, writer, branches);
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
  const plan = planIssues(situation, scope, requests, new Set(newborn.keys()));
  const possible = (effects: IssueEffect[]): IssueEffect[] =>
    effects.filter((effect) => isPossible(effect, survey.snapshot));

  await writer.write(possible(plan.answers));
  await claims.tend();
  const round = options.isMirrorOnly ? undefined : await checkPulls(tracker, survey, cause, writer);
  await rations.write(possible(plan.upkeep));
  await claims.dropExpired((number) => !writer.hasFailedOn(number) && !rations.hasPostponed(number));
  if (cause.isSweep && !config.report.hasDashboard)
    await writer.write(await closeDashboards(survey.snapshot.issues.values(), tracker));
  // The agent's command says that its claim does not show yet.
  const owed = writer.unread.find(({ isSettled }) => !isSettled);
  if (owed && options.isMirrorOnly) throw owed.error;

  const left = rations.leftAfter(survey.touched);
  const recheck = earliestOf([
    afterGrace(situation, newborn),
    afterLag(situation, given, round?.comments ?? []),
    left && afterPause(situation, given, left, budget.shortUntil('bulk') ?? tracker.now()),
  ]);
  const pass = { examined: scope.length, checked: round?.checked ?? [], nextLapse: claims.nextLapse };
  return { ...pass, recheck, postponed: left };
}
