import { stateOf } from '../../../core/backlog/blockers.ts';
import { withoutSideChecks } from '../../../core/check/facts/ci.ts';
import { isCopilotDraft } from '../../../core/check/facts/kind.ts';
import { waitsOf } from '../../../core/check/rules/dependencies.ts';
import { audienceOf, keyOf, lacksOnlyEvidence, trackFindings } from '../../../core/check/tracking.ts';
import type { Verdict, Waiver } from '../../../core/check/verdict.ts';
import { readRecord, writeRecord } from '../../../core/check/verdict-record.ts';
import { checkComment, checkOutput, couldNotEvaluate, verdictTitle } from '../../../core/check/wording.ts';
import {
  type CheckRun,
  type IssueEffect,
  onlyPossible,
  writeComment,
} from '../../../core/effects/effects.ts';
import { deleteDuplicateComments } from '../../../core/reconcile/duplicate-comments.ts';
import { post } from '../../../core/reconcile/notices.ts';
import { answerOnPull, type PullAnswer } from '../../../core/slash-commands/answer-on-pull.ts';
import { type Comment, isMarked, type Marked } from '../../../core/tracker/history.ts';
import type { TrackedFinding } from '../../../core/tracker/marker.ts';
import { HIDDEN_REF, localRef, type Ref } from '../../../core/tracker/ref.ts';
import { blockersNamedBy, type Pull, statementsOf } from '../../../core/trail/pull.ts';
import { unique } from '../../../lib/collections.ts';
import { RemoteError } from '../../../lib/errors.ts';
import { fingerprint } from '../../../lib/text/fingerprint.ts';
import { isSameText } from '../../../lib/text/words.ts';
import { runCheck } from '../../check/run-check.ts';
import { activeWaivers } from '../../check/waivers.ts';
import type { CommitChecks, PullState } from '../../ports/ports.ts';
import { asksForCheck, isNamedBy, queuedCommitsOf } from '../../ports/trigger.ts';
import { isContained, isLasting } from '../../ports/unread.ts';
import type { PassContext, PassState } from '../read/pass-state.ts';
import { findRequests } from '../read/requests.ts';
import type { CheckedPull } from './check-pulls.ts';

/** What is known of one pull request before its code is read. */
interface PullFacts extends PullState, PassContext {
  pull: Pull;
  /** Signalbox's one comment on it. */
  report: Marked<'check'> | undefined;
  waivers: Waiver[];
  /** What its last verdict named. */
  remembered: Ref[];
}

interface Outcome {
  result: CheckedPull | undefined;
  refs: Ref[];
  comments: Comment[];
}

async function readPullFacts(context: PassContext, pull: Pull, state: PullState): Promise<PullFacts> {
  const { comments } = state;
  const report = comments.find((comment) => isMarked(comment, 'check'));
  const waivers = await activeWaivers(context.tracker, comments, pull.head);
  return { ...context, ...state, pull, report, waivers, remembered: rememberedIn(state) };
}

/** The check is written before the comment, and also where there is none. */
export function rememberedIn({ comments, ci }: PullState): Ref[] {
  const { refs } = readRecord(ci?.own?.inputs);
  return refs.length > 0 ? refs : (comments.find((comment) => isMarked(comment, 'check'))?.marker.refs ?? []);
}

/** The issues that it takes to tell whether an open pull request's verdict is still right. */
export function refsIn({ trails, snapshot }: PassState, pull: Pull, state: PullState): Ref[] {
  return [...rememberedIn(state), ...trails.candidatesOf(pull), ...statementsOf(pull, snapshot.home).closes];
}

/**
 * The outcome, if `state` shows that there is nothing to do. It may be minutes old by now, so nothing is
 * written on the strength of it.
 */
export async function confirmPull(
  context: PassContext,
  pull: Pull,
  state: PullState,
): Promise<Outcome | undefined> {
  const facts = await readPullFacts(context, pull, state);
  const { cause, comments } = facts;
  const result = currentResult(facts);
  const isDue =
    pull.state === 'open'
      ? (!result && !(await isLeftAlone(facts))) ||
        cause.reruns.includes(pull.head) ||
        queuedCommitsOf(cause, pull.number).length > 0
      : facts.report?.marker.deferred;
  if (isDue || deleteDuplicateComments(pull.number, comments).length > 0) return undefined;
  const answers = await answerCommands(facts);
  return answers.length > 0 ? undefined : { result, refs: facts.remembered, comments };
}

/** Whether it is older than the installation, and no event or command asks for its first check. */
function mayBeLeftAlone({ pass, cause }: PassContext, pull: Pull): boolean {
  const { config, installedAt } = pass.situation;
  return config.check.oldPulls === 'pushed' && pull.createdAt < installedAt && !asksForCheck(cause, pull);
}

/** The head's date stands in for a push whose webhook was lost. */
async function isLeftAlone(facts: PullFacts): Promise<boolean> {
  const { tracker, pass, pull, ci, report, headTime } = facts;
  if (!mayBeLeftAlone(facts, pull) || ci?.own || report) return false;
  return (headTime ?? (await tracker.pulls.readHeadTime(pull))) < pass.situation.installedAt;
}

/** The published verdict, while all that it depends on is as it was. */
function currentResult(facts: PullFacts): CheckedPull | undefined {
  const { pull, ci, remembered } = facts;
  return ci?.own && readRecord(ci.own.inputs).inputs === inputsOf(facts, remembered)
    ? { number: pull.number, conclusion: ci.own.conclusion, verdict: undefined, isPublished: true }
    : undefined;
}

/** `overlapping` are the pull requests whose verdicts name this one. */
export async function checkPull(context: PassContext, pull: Pull, overlapping: Ref[]): Promise<Outcome> {
  const { tracker, pass, cause, executor } = context;
  const read = async (): Promise<PullFacts> => {
    const comments = await tracker.readComments(pull.number);
    const ci = pull.state === 'open' ? await tracker.checks.read(pull.head) : undefined;
    if (pull.state === 'open') await pass.include(refsIn(pass, pull, { comments, ci }));
    return readPullFacts(context, pull, { comments, ci });
  };
  const facts = await read().catch(async (error: unknown) => {
    // It has just changed, so an earlier success must not remain. A sweep cannot tell, and would post this every time.
    const hasChanged = pull.state === 'open' && isNamedBy(cause, pull) && !mayBeLeftAlone(context, pull);
    if (hasChanged && isContained(error) && speaksForHead(context, pull)) {
      const where = { pull: pull.number, commit: pull.head, startedAt: pass.situation.now };
      await executor.attempt({ kind: 'publish_check', ...where, ...couldNotEvaluate(error) });
    }
    throw error;
  });
  const { comments, report, remembered } = facts;
  const answers = await answerCommands(facts);
  facts.waivers.push(...answers.flatMap(({ waivers }) => waivers));

  let result: CheckedPull | undefined;
  if (pull.state === 'open') {
    const isForced = cause.reruns.includes(pull.head) || answers.some(({ wantsRerun }) => wantsRerun);
    if (isForced || facts.waivers.length > 0 || !(await isLeftAlone(facts)))
      result = await checkOpenPull(facts, isForced, overlapping);
  } else if (pull.state === 'merged' && report?.marker.deferred) {
    const verdict = await judgePull(facts);
    if (verdict) await writeReport(facts, verdict, trackFindings(verdict, []));
  }
  const title = result?.verdict && verdictTitle(result.verdict);
  await writeOnPull(facts, [
    ...answers.flatMap(({ effects }) => effects(title)),
    ...deleteDuplicateComments(pull.number, comments),
  ]);
  return { result, refs: result?.verdict?.refs ?? remembered, comments };
}

async function answerCommands(facts: PullFacts): Promise<PullAnswer[]> {
  const { pass, pull, ci, report, comments } = facts;
  const ref = localRef(pull.number);
  const requests = await findRequests(facts, [[ref, { events: comments, labels: [] }]]);
  // A command can be read after a later push. It was meant for this head only if the head was there before it.
  const sawHead = (at: number): boolean =>
    ci?.own ? ci.own.startedAt <= at : (report?.marker.head ?? pull.head) === pull.head;
  return (requests.get(ref) ?? []).map((request) =>
    answerOnPull(pass.situation, pull, request, sawHead(request.at)),
  );
}

async function checkOpenPull(
  facts: PullFacts,
  isForced: boolean,
  overlapping: Ref[],
): Promise<CheckedPull | undefined> {
  const { pass, executor, pull, ci, report, remembered } = facts;
  const { number, head } = pull;
  const mergeGroups = queuedCommitsOf(facts.cause, number);
  const hasNews = isForced || mergeGroups.length > 0 || overlapping.some((ref) => !remembered.includes(ref));
  const current = hasNews ? undefined : currentResult(facts);
  if (current) return current;

  const publish = async (
    run: Pick<CheckRun, 'conclusion' | 'title' | 'summary' | 'annotations' | 'inputs'>,
  ): Promise<boolean> => {
    const effect = {
      kind: 'publish_check',
      pull: number,
      startedAt: ci?.own?.startedAt ?? pass.situation.now,
      ...run,
    } as const;
    for (const commit of mergeGroups) await executor.write([{ ...effect, commit, annotations: [] }]);
    if (!speaksForHead(facts, pull) || (!isForced && ci?.own?.inputs === run.inputs)) return true;
    return ci !== undefined && executor.attempt({ ...effect, commit: head });
  };
  let verdict: Verdict | undefined;
  try {
    verdict = await judgePull(facts);
  } catch (error) {
    // A required check that stays pending helps nobody, and neither does one that passes blind.
    if (error instanceof RemoteError && error.isFatal) throw error;
    const isShown = await publish(couldNotEvaluate(error));
    if (!isShown || !isContained(error)) throw error;
    executor.noteUnread({ subject: localRef(number), error, isSettled: isLasting(error) });
    return { number, conclusion: 'failure', verdict: undefined, isPublished: true };
  }
  // The push that moved the head brings an event of its own.
  if (!verdict) return undefined;
  // Stored even where it sees no overlap from its side, so that it is not told again by every sweep.
  verdict = { ...verdict, refs: unique([...verdict.refs, ...overlapping]) };
  if (verdict.conclusion === 'failure' && isCopilotDraft(pass.situation.config.check, pull))
    verdict = { ...verdict, conclusion: 'neutral' };

  const isTracked = report !== undefined || (await deservesComment(facts, verdict));
  const tracked = isTracked ? trackFindings(verdict, report?.marker.findings ?? []) : [];
  const { conclusion, refs } = verdict;
  const findings = fingerprint(
    verdict.rules.map(({ id, findings: all }) => all.map((each) => keyOf(id, each))),
  );
  // Whoever deleted the comment has seen these findings.
  const isOldNews = !report && !isForced && readRecord(ci?.own?.inputs).findings === findings;
  const isDismissed = isOldNews && tracked.length > 0 && (await facts.tracker.hasDeletedComment(number));
  const isPublished = await publish({
    conclusion,
    ...checkOutput(verdict, tracked),
    inputs: writeRecord({ inputs: inputsOf(facts, refs), findings, refs }),
  });
  if (isTracked && isPublished && !isDismissed) await writeReport(facts, verdict, tracked);
  return { number, conclusion, verdict, isPublished };
}

async function deservesComment(facts: PullFacts, verdict: Verdict): Promise<boolean> {
  const { tracker, pass, pull } = facts;
  const { check, trustedBots } = pass.situation.config;
  if (pull.isDraft) return false;
  if (check.comment === 'always' || hasDeferred(verdict)) return true;
  const audience = audienceOf(verdict);
  if (audience === 'anyone') return !lacksOnlyEvidence(verdict) || !(await isCiToCome(facts));
  return audience === 'team' && tracker.isTrusted(pull.author, trustedBots, 'lasting');
}

/** The base has CI and the head has none yet, as in its first seconds or until a fork's run is approved. */
async function isCiToCome({ tracker, pass, pull, ci }: PullFacts): Promise<boolean> {
  const { check } = pass.situation.config;
  const hasCi = (checks: CommitChecks | undefined): boolean =>
    checks !== undefined && Object.values(withoutSideChecks(check, checks)).some((names) => names.length > 0);
  return check.evidenceFormat === 'free' && !hasCi(ci) && hasCi(await tracker.checks.read(pull.base));
}

function hasDeferred({ rules }: Verdict): boolean {
  return rules.some(({ items }) => items.some(({ status }) => status === 'deferred'));
}

/**
 * A check belongs to a commit, and several pull requests can have the same. Were the last to decide, a
 * second one into a branch that already has most of the change would turn the first one green.
 */
function speaksForHead({ tracker, pass }: PassContext, pull: Pull): boolean {
  const bases = [tracker.pulls.defaultBranch, ...pass.situation.config.trail.integrationBranches];
  const priority = ({ baseBranch }: Pull): number => [...bases, baseBranch].indexOf(baseBranch);
  const onSameHead = pass.trails.pulls.filter(({ state, head }) => state === 'open' && head === pull.head);
  return (
    onSameHead.sort((a, b) => priority(a) - priority(b) || Number(a.isDraft) - Number(b.isDraft))[0] === pull
  );
}

async function judgePull({ tracker, pass, pull, ci, waivers }: PullFacts): Promise<Verdict | undefined> {
  const delta = await tracker.pulls.readDelta(pull);
  if (!delta) return undefined;
  // GitHub's record of the base lags behind the branch.
  const tip =
    (await tracker.pulls.listBranches()).find(({ name }) => name === pull.baseBranch)?.head ?? pull.base;
  const isMerged = pull.state === 'merged';
  const backlogWith = async (refs: Ref[]): Promise<PassState['situation']['backlog']> => {
    await pass.include(refs);
    return pass.situation.backlog;
  };
  const ref = localRef(pull.number);
  const formerBodies = async (): Promise<string[]> => (await tracker.readRevisions([ref])).get(ref) ?? [];
  return runCheck({
    code: tracker.code,
    config: pass.situation.config,
    home: tracker.home,
    proposal: { ...pull, hasDescription: true, isMerged },
    delta: isMerged ? delta : { ...delta, base: tip },
    baseTip: pull.baseBranch === tracker.pulls.defaultBranch ? undefined : tip,
    defaultTip: undefined,
    remote: { backlogWith, pulls: tracker.pulls, ci, waivers, formerBodies },
  });
}

/** Everything but the code that a verdict depends on; the head stands for the code. */
function inputsOf({ pass, pull, ci, waivers }: PullFacts, refs: Ref[]): string {
  const { backlog } = pass.situation;
  const { snapshot } = backlog;
  const issues = pass.trails.candidatesOf(pull);
  const named = [...blockersNamedBy(pull, snapshot.home), ...refs];
  return fingerprint([
    [pull.head, pull.baseBranch, pull.title, pull.body, pull.isDraft],
    pass.trails.issuesOf(pull, snapshot),
    [ci && withoutSideChecks(pass.situation.config.check, ci), waivers, pass.situation.config],
    waitsOf(backlog, { pull: localRef(pull.number), issues, named }, []),
    refs.map((ref) => [stateOf(snapshot, ref), snapshot.leases.get(ref)?.isLive || undefined]),
    // A push to a pull request that it overlaps can end the overlap.
    ...pass.trails.pulls
      .filter(({ number, state }) => state === 'open' && refs.includes(localRef(number)))
      .map(({ head, baseBranch }) => [head, baseBranch]),
    issues.map((ref) => [
      stateOf(snapshot, ref),
      snapshot.specs.get(ref)?.version,
      snapshot.handoffs?.get(ref)?.reliances,
    ]),
  ]);
}

/** Posted once it is deserved, and from then on edited in place. */
async function writeReport(facts: PullFacts, verdict: Verdict, findings: TrackedFinding[]): Promise<void> {
  const { pull, report } = facts;
  const isMerged = pull.state === 'merged';
  const deferred = isMerged || hasDeferred(verdict);
  if (!report && findings.length === 0 && !deferred) return;
  const refs = verdict.refs.filter((ref) => ref !== HIDDEN_REF);
  const body = post(
    { kind: 'check', head: pull.head, findings, refs, deferred },
    checkComment(verdict, findings, isMerged),
  );
  if (!isSameText(report?.body, body))
    await writeOnPull(facts, [writeComment(pull.number, report?.id, body)]);
}

async function writeOnPull({ pass, executor }: PullFacts, effects: IssueEffect[]): Promise<void> {
  await executor.write(onlyPossible(effects, pass.snapshot));
}
