import type { Delta } from '../../core/check/changes/change.ts';
import { withEvidence } from '../../core/check/evidence/index.ts';
import { pullTitle } from '../../core/check/hygiene/pull-title.ts';
import type { Verdict } from '../../core/check/verdict.ts';
import { isClaimedBy, isLive } from '../../core/claims/claim.ts';
import { localRef } from '../../core/tracker/ref.ts';
import { readClosing } from '../../core/trail/closing.ts';
import { TrailNames } from '../../core/trail/names.ts';
import type { Pull } from '../../core/trail/pull.ts';
import { InputError } from '../../lib/errors.ts';
import { readRemoteFacts } from '../check/check-local.ts';
import { runCheck } from '../check/run-check.ts';
import { type CommandRunner, type Verification, verify } from '../check/verify.ts';
import type { AgentSession } from '../claims/agent-session.ts';
import { claimIssue, readClaims, renewClaims } from '../claims/claims.ts';
import { loadConfig } from '../config/load-config.ts';
import type { ConfigSource, Tracker } from '../ports/ports.ts';
import { trigger } from '../ports/trigger.ts';

export interface FinishDeps {
  session: AgentSession;
  tracker: Tracker & ConfigSource;
  runner: CommandRunner;
  branch: string;
  baseBranch: string;
  defaultTip: string | undefined;
  delta: Delta;
  pull: Pull | undefined;
  /** Once it is aborted, nothing more is claimed, pushed or opened. */
  signal?: AbortSignal;
  push(): Promise<void>;
  onStep(message: string): void;
}

export interface FinishRequest {
  number: number;
  agent: string;
  title?: string;
  body?: string;
  note?: string;
  isDraft: boolean;
}

export interface Finished {
  verification: Verification;
  verdict: Verdict;
  hasPassed: boolean;
  /** Absent when nothing was pushed. */
  pull: { number: number; isNew: boolean } | undefined;
}

export async function finish(deps: FinishDeps, request: FinishRequest): Promise<Finished> {
  const { session, tracker, runner, branch, baseBranch, delta, signal, onStep } = deps;
  const { number, isDraft } = request;
  const ref = localRef(number);
  await renewOwnClaim(deps, request);
  // As for the App, the branch's own configuration has no say in how it is judged.
  const config = await loadConfig(tracker);
  const issue = (await tracker.lookUp([ref])).get(ref);
  if (typeof issue !== 'object') throw new InputError(`There is no issue ${ref} here.`);

  onStep('Verifying.');
  const verification = await verify(runner, { ...config, verify: session.config.verify }, delta, {
    level: undefined,
    note: request.note,
  });
  // Its description may have been edited while the commands ran.
  tracker.invalidate(trigger({ pulls: deps.pull ? [deps.pull.number] : [] }));
  const pull = (await tracker.pulls.list()).find((each) => each.number === deps.pull?.number);
  const text = request.body ?? pull?.body ?? '';
  const isLinked =
    readClosing(text, tracker.home).closes.includes(ref) || (pull && request.body === undefined);
  const body = withEvidence(isLinked ? text : `Closes ${ref}\n\n${text}`, verification.section);
  const title =
    request.title ??
    pull?.title ??
    pullTitle(issue, new TrailNames(config.trail).typeOf(issue), delta.commits);

  onStep('Checking.');
  const verdict = await runCheck({
    code: runner.code,
    config,
    home: tracker.home,
    proposal: {
      number: pull?.number,
      author: pull?.author,
      title,
      body,
      branch,
      baseBranch,
      hasDescription: true,
    },
    delta,
    baseTip: delta.base,
    defaultTip: deps.defaultTip ?? delta.base,
    remote: await readRemoteFacts(tracker, config, pull, delta.head),
  });
  const hasPassed = verification.hasPassed && verdict.conclusion !== 'failure';
  if (!hasPassed && !isDraft) return { verification, verdict, hasPassed, pull: undefined };

  // The tests may have outlasted the lease, and another agent's work must not be pushed over.
  await renewOwnClaim(deps, request);
  signal?.throwIfAborted();
  onStep(`Pushing ${branch}.`);
  await deps.push();
  signal?.throwIfAborted();
  if (pull) await tracker.pulls.update(pull.number, { title, body });
  const opened = pull?.number ?? (await tracker.pulls.open({ title, body, branch, baseBranch, isDraft }));
  return { verification, verdict, hasPassed, pull: { number: opened, isNew: !pull } };
}

/** A lease that ran out is taken again, if nobody else has taken it meanwhile. */
async function renewOwnClaim(
  { session, signal }: FinishDeps,
  { number, agent }: FinishRequest,
): Promise<void> {
  const claim = (await readClaims(session)).find((each) => each.number === number);
  const isOwn = claim !== undefined && isClaimedBy(claim, agent);
  if (isOwn && isLive(claim, session.now())) await renewClaims(session, { agent, number, whenDue: true });
  else await claimIssue(session, { number, agent, signal, force: true, files: isOwn ? claim.files : [] });
}
