import { isHomeIssue } from '../../core/backlog/issue.ts';
import type { Config } from '../../core/config/config.ts';
import { type IssueEffect, isPossible } from '../../core/effects/effects.ts';
import { graceEndsAt } from '../../core/reconcile/grace.ts';
import { type CommentHandler, issueEffects } from '../../core/reconcile/issue-effects.ts';
import { handleRequest, issueAskedAbout } from '../../core/slash-commands/commands.ts';
import { MAX_COMMANDS } from '../../core/slash-commands/read-commands.ts';
import { localRef, type Ref } from '../../core/tracker/ref.ts';
import { Archived } from '../../lib/errors.ts';
import { dryLedger } from '../claims/dry-ledger.ts';
import type { ConfigSource, LedgerStore, Tracker } from '../ports/ports.ts';
import type { Trigger } from '../ports/trigger.ts';
import { readApart } from '../ports/unread.ts';
import { type CheckedPull, checkPulls } from './check-pulls.ts';
import { ClaimUpkeep } from './claim-upkeep.ts';
import { createBranch } from './create-branch.ts';
import { closeDashboards } from './dashboard-switch.ts';
import { afterGrace, afterLag, afterPause, earliestOf, type FollowUp } from './follow-up.ts';
import { momentOfStart } from './observe.ts';
import { readState } from './read-state.ts';
import { findRequests } from './requests.ts';
import { restructure } from './restructure.ts';
import type { Executor } from './write/executor.ts';
import { UNLIMITED, WriteLimiter } from './write/write-limiter.ts';

export interface Pass {
  /** How many issues were decided. */
  examined: number;
  checked: CheckedPull[];
  /** When the next lease ends. */
  nextLapse: number | undefined;
  followUp?: FollowUp;
  /** Present when the write budget ran short. The follow-up takes these issues up. */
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
  executor: Executor,
  options: ReconcileOptions = {},
): Promise<Pass> {
  if (options.isMirrorOnly && config.isObserving) return NO_PASS;
  try {
    return await makePass(tracker, config, given, executor, options);
  } catch (error) {
    if (!(error instanceof Archived) || options.isMirrorOnly) throw error;
    return { ...NO_PASS, isArchived: true };
  }
}

async function makePass(
  tracker: Tracker & ConfigSource,
  config: Config,
  given: Trigger,
  executor: Executor,
  options: ReconcileOptions,
): Promise<Pass> {
  const startsAt = await momentOfStart(tracker, config, given, executor);
  const budget = executor.isDryRun || options.isMirrorOnly ? UNLIMITED : tracker;
  const limiter = new WriteLimiter(budget, executor, given);
  const store = options.ledger ?? tracker.ledgerAt(config.claims.ref);
  const ledger = { ledger: executor.isDryRun ? dryLedger(store) : store, now: () => tracker.now() };
  const { pass, cause } = await readState(tracker, config, limiter.cause, executor, {
    includesOld: options.includesOld ?? false,
    startsAt,
    ledger,
    limiter,
  });
  const claims = new ClaimUpkeep(ledger, tracker, pass, executor);
  const scope = await restructure(pass, tracker, limiter);

  const { histories, installedAt, now } = pass.situation;
  const window = { installedAt, now, newComments: cause.newComments };
  const requests = await readApart(
    options.isMirrorOnly ? [] : [...histories],
    (part) => findRequests(tracker, config, new Map(part), window),
    ([ref], error) => executor.noteUnread({ subject: ref, error }),
  );
  const asked = [...requests.values()].flat().flatMap(({ commands }) => commands.map(issueAskedAbout));
  await pass.include(asked.filter((number) => number !== undefined).map(localRef));
  for (const issue of scope) {
    for (const request of requests.get(issue.ref) ?? []) {
      for (const command of request.mayWrite ? request.commands.slice(0, MAX_COMMANDS) : []) {
        if (command.name === 'claim' || command.name === 'release') {
          request.claims = (request.claims ?? new Map()).set(
            command,
            await claims.run(issue, command, request),
          );
        } else if (command.name === 'branch') {
          const branches = pass.situation.trails.get(issue.ref)?.branches ?? [];
          request.branch = await createBranch(tracker.pulls, config, pass.trails, issue, executor, branches);
          await pass.noteWorkOn(issue);
        }
      }
    }
  }

  const { situation } = pass;
  const inGrace = new Map(
    scope.filter(isHomeIssue).map((issue) => [issue.ref, graceEndsAt(situation, issue)]),
  );
  // A dry run has no second pass, so it shows what will happen if nothing is added meanwhile.
  for (const [ref, endsAt] of inGrace) if (endsAt <= now || executor.isDryRun) inGrace.delete(ref);
  const handlersOf = (ref: Ref): CommentHandler[] =>
    (requests.get(ref) ?? []).map(
      (request) =>
        (current, ...given) =>
          handleRequest({ ...current, config }, ...given, request),
    );
  const plan = issueEffects(situation, scope, handlersOf, new Set(inGrace.keys()));
  const possible = (effects: IssueEffect[]): IssueEffect[] =>
    effects.filter((effect) => isPossible(effect, pass.snapshot));

  await executor.write(possible(plan.answers));
  await claims.tend();
  const checks = options.isMirrorOnly ? undefined : await checkPulls(tracker, pass, cause, executor);
  await limiter.write(possible(plan.upkeep));
  await claims.dropExpired((number) => !executor.hasFailedOn(number) && !limiter.hasPostponed(number));
  if (cause.isSweep && !config.report.hasDashboard)
    await executor.write(await closeDashboards(pass.snapshot.issues.values(), tracker));
  // The agent's command says that its claim does not show yet.
  const owed = executor.unread.find(({ isSettled }) => !isSettled);
  if (owed && options.isMirrorOnly) throw owed.error;

  const left = limiter.leftAfter(pass.touched);
  const followUp = earliestOf([
    afterGrace(situation, inGrace),
    afterLag(situation, given, checks?.comments ?? []),
    left && afterPause(situation, given, left, budget.shortUntil('bulk') ?? tracker.now()),
  ]);
  const result = { examined: scope.length, checked: checks?.checked ?? [], nextLapse: claims.nextLapse };
  return { ...result, followUp, postponed: left };
}
