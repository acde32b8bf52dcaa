import { stateOf } from '../backlog/blockers.ts';
import { HIDDEN_REF, localRef, type Ref } from '../backlog/ref.ts';
import { type CheckRun, type IssueEffect, isPossible } from '../decide/effects.ts';
import { type Comment, isMarked, type Marked } from '../decide/history.ts';
import { answerOnPull, type PullAnswer } from '../decide/pull-commands.ts';
import { deleteTwins } from '../decide/twins.ts';
import { RemoteError } from '../errors.ts';
import { waitsOf } from '../gate/dependencies.ts';
import { keyOf, trackFindings } from '../gate/tracking.ts';
import type { Verdict, Waiver } from '../gate/verdict.ts';
import { readRecord, writeRecord } from '../gate/verdict-record.ts';
import { checkComment, checkOutput, couldNotEvaluate, verdictTitle } from '../messages/check.ts';
import type { TrackedFinding } from '../messages/marker.ts';
import { post } from '../messages/notices.ts';
import { fingerprint } from '../text/fingerprint.ts';
import { isSameText } from '../text/words.ts';
import { blockersNamedBy, type Pull, statementsOf } from '../trail/pull.ts';
import type { CheckedPull } from './check-pulls.ts';
import { judge } from './judge.ts';
import type { PullState, Tracker } from './ports.ts';
import { findRequests } from './requests.ts';
import type { Survey } from './survey.ts';
import { isNamedBy, queuedCommitsOf, type Trigger } from './trigger.ts';
import { isContained, isLasting } from './unread.ts';
import { standingWaivers } from './waivers.ts';
import type { Writer } from './writer.ts';

/** What is known of one pull request before its code is read. */
interface Docket extends PullState {
  tracker: Tracker;
  survey: Survey;
  writer: Writer;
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

async function openDocket(
  tracker: Tracker,
  survey: Survey,
  pull: Pull,
  writer: Writer,
  state: PullState,
): Promise<Docket> {
  const { comments, ci } = state;
  const report = comments.find((comment) => isMarked(comment, 'check'));
  const waivers = await standingWaivers(tracker, comments, pull.head);
  return { tracker, survey, writer, pull, comments, ci, report, waivers, remembered: rememberedIn(state) };
}

/** The check is written before the comment, and also where there is none. */
function rememberedIn({ comments, ci }: PullState): Ref[] {
  const { refs } = readRecord(ci?.own?.inputs);
  return refs.length > 0 ? refs : (comments.find((comment) => isMarked(comment, 'check'))?.marker.refs ?? []);
}

/** The issues that it takes to tell whether an open pull request's verdict still holds. */
export function refsIn({ trails, snapshot }: Survey, pull: Pull, state: PullState): Ref[] {
  return [...rememberedIn(state), ...trails.candidatesOf(pull), ...statementsOf(pull, snapshot.home).closes];
}

/**
 * The outcome, if `state` shows that there is nothing to do. It may be minutes old by now, so nothing is
 * written on the strength of it.
 */
export async function confirmPull(
  tracker: Tracker,
  survey: Survey,
  pull: Pull,
  cause: Trigger,
  writer: Writer,
  state: PullState,
): Promise<Outcome | undefined> {
  const { comments } = state;
  const docket = await openDocket(tracker, survey, pull, writer, state);
  const result = standingResult(docket);
  const isDue =
    pull.state === 'open'
      ? !result || cause.reruns.includes(pull.head) || queuedCommitsOf(cause, pull.number).length > 0
      : docket.report?.marker.deferred;
  if (isDue || deleteTwins(pull.number, comments).length > 0) return undefined;
  const answers = await answerCommands(docket, comments, cause);
  return answers.length > 0 ? undefined : { result, refs: docket.remembered, comments };
}

/** The published verdict, while all that it depends on is as it was. */
function standingResult(docket: Docket): CheckedPull | undefined {
  const { pull, ci, remembered } = docket;
  return ci?.own && readRecord(ci.own.inputs).inputs === inputsOf(docket, remembered)
    ? { number: pull.number, conclusion: ci.own.conclusion, verdict: undefined, isPublished: true }
    : undefined;
}

/** `rivals` are pull requests that have just been found to overlap this one. */
export async function checkPull(
  tracker: Tracker,
  survey: Survey,
  pull: Pull,
  cause: Trigger,
  writer: Writer,
  rivals: Ref[],
): Promise<Outcome> {
  const read = async (): Promise<Docket> => {
    const comments = await tracker.readComments(pull.number);
    const ci = pull.state === 'open' ? await tracker.checks.read(pull.head) : undefined;
    if (pull.state === 'open') await survey.include(refsIn(survey, pull, { comments, ci }));
    return openDocket(tracker, survey, pull, writer, { comments, ci });
  };
  const docket = await read().catch(async (error: unknown) => {
    // It has just changed, so an earlier pass must not stand. A sweep cannot tell, and would post this every time.
    const hasChanged = pull.state === 'open' && isNamedBy(cause, pull);
    if (hasChanged && isContained(error) && speaksForHead({ tracker, survey, pull })) {
      const where = { pull: pull.number, commit: pull.head, startedAt: survey.situation.now };
      await writer.attempt({ kind: 'publish_check', ...where, ...couldNotEvaluate(error) });
    }
    throw error;
  });
  const { comments, report, remembered } = docket;
  const answers = await answerCommands(docket, comments, cause);
  docket.waivers.push(...answers.flatMap(({ waivers }) => waivers));

  let result: CheckedPull | undefined;
  if (pull.state === 'open') {
    const isForced = cause.reruns.includes(pull.head) || answers.some(({ wantsRerun }) => wantsRerun);
    const groups = queuedCommitsOf(cause, pull.number);
    result = await checkOpenPull(docket, isForced, groups, rivals);
  } else if (pull.state === 'merged' && report?.marker.deferred) {
    const verdict = await judgePull(docket);
    if (verdict) await writeReport(docket, verdict, trackFindings(verdict, []));
  }
  const title = result?.verdict && verdictTitle(result.verdict);
  await writeOnPull(docket, [
    ...answers.flatMap(({ effects }) => effects(title)),
    ...deleteTwins(pull.number, comments),
  ]);
  return { result, refs: result?.verdict?.refs ?? remembered, comments };
}

async function answerCommands(
  { tracker, survey, pull, ci, report }: Docket,
  comments: Comment[],
  cause: Trigger,
): Promise<PullAnswer[]> {
  const { backlog, installedAt, now } = survey.situation;
  const ref = localRef(pull.number);
  const histories = new Map([[ref, { events: comments, labels: [] }]]);
  const requests = await findRequests(tracker, backlog.taxonomy.config, histories, {
    installedAt,
    now,
    newComments: cause.newComments,
  });
  // A command can be read after a later push. It was meant for this head only if the head was there before it.
  const sawHead = (at: number): boolean =>
    ci?.own ? ci.own.startedAt <= at : (report?.marker.head ?? pull.head) === pull.head;
  return (requests.get(ref) ?? []).map((request) => answerOnPull(backlog.taxonomy, pull, request, sawHead));
}

async function checkOpenPull(
  docket: Docket,
  isForced: boolean,
  mergeGroups: string[],
  rivals: Ref[],
): Promise<CheckedPull | undefined> {
  const { survey, writer, pull, ci, report, remembered } = docket;
  const { number, head } = pull;
  const hasNews = isForced || mergeGroups.length > 0 || rivals.some((ref) => !remembered.includes(ref));
  const standing = hasNews ? undefined : standingResult(docket);
  if (standing) return standing;

  const publish = async (
    run: Pick<CheckRun, 'conclusion' | 'title' | 'summary' | 'annotations' | 'inputs'>,
  ): Promise<boolean> => {
    const effect = {
      kind: 'publish_check',
      pull: number,
      startedAt: ci?.own?.startedAt ?? survey.situation.now,
      ...run,
    } as const;
    for (const commit of mergeGroups) await writer.write([{ ...effect, commit, annotations: [] }]);
    if (!speaksForHead(docket) || (!isForced && ci?.own?.inputs === run.inputs)) return true;
    return ci !== undefined && writer.attempt({ ...effect, commit: head });
  };
  let verdict: Verdict | undefined;
  try {
    verdict = await judgePull(docket);
  } catch (error) {
    // A required check that stays pending helps nobody, and neither does one that passes blind.
    if (error instanceof RemoteError && error.isFatal) throw error;
    const isShown = await publish(couldNotEvaluate(error));
    if (!isShown || !isContained(error)) throw error;
    writer.noteUnread({ subject: localRef(number), error, isSettled: isLasting(error) });
    return { number, conclusion: 'failure', verdict: undefined, isPublished: true };
  }
  // The push that moved the head brings an event of its own.
  if (!verdict) return undefined;

  const isTracked = report !== undefined || !pull.isDraft;
  const tracked = isTracked ? trackFindings(verdict, report?.marker.findings ?? []) : [];
  const { conclusion, refs } = verdict;
  const findings = fingerprint(
    verdict.rules.map(({ id, findings: all }) => all.map((each) => keyOf(id, each))),
  );
  // Whoever deleted the comment has seen these findings.
  const isOldNews = !report && !isForced && readRecord(ci?.own?.inputs).findings === findings;
  const isDismissed = isOldNews && tracked.length > 0 && (await docket.tracker.hasDeletedComment(number));
  const isPublished = await publish({
    conclusion,
    ...checkOutput(verdict, tracked),
    inputs: writeRecord({ inputs: inputsOf(docket, refs), findings, refs }),
  });
  if (isTracked && isPublished && !isDismissed) await writeReport(docket, verdict, tracked);
  return { number, conclusion, verdict, isPublished };
}

/**
 * A check belongs to a commit, and several pull requests can have the same. Were the last to decide, a
 * second one into a branch that already holds most of the change would turn the first one green.
 */
function speaksForHead({ tracker, survey, pull }: Pick<Docket, 'tracker' | 'survey' | 'pull'>): boolean {
  const bases = [
    tracker.pulls.defaultBranch,
    ...survey.situation.backlog.taxonomy.config.trail.integrationBranches,
  ];
  const place = ({ baseBranch }: Pull): number => [...bases, baseBranch].indexOf(baseBranch);
  const twins = survey.trails.pulls.filter(({ state, head }) => state === 'open' && head === pull.head);
  return twins.sort((a, b) => place(a) - place(b))[0] === pull;
}

async function judgePull({ tracker, survey, pull, ci, waivers }: Docket): Promise<Verdict | undefined> {
  const delta = await tracker.pulls.readDelta(pull);
  if (!delta) return undefined;
  // GitHub's record of the base lags behind the branch.
  const tip =
    (await tracker.pulls.listBranches()).find(({ name }) => name === pull.baseBranch)?.head ?? pull.base;
  const isMerged = pull.state === 'merged';
  const backlogWith = async (refs: Ref[]): Promise<Survey['situation']['backlog']> => {
    await survey.include(refs);
    return survey.situation.backlog;
  };
  const ref = localRef(pull.number);
  const formerBodies = async (): Promise<string[]> => (await tracker.readRevisions([ref])).get(ref) ?? [];
  return judge({
    code: tracker.code,
    config: survey.situation.backlog.taxonomy.config,
    home: tracker.home,
    proposal: { ...pull, hasDescription: true, isMerged },
    delta: isMerged ? delta : { ...delta, base: tip },
    baseTip: pull.baseBranch === tracker.pulls.defaultBranch ? undefined : tip,
    defaultTip: undefined,
    forge: { backlogWith, pulls: tracker.pulls, ci, waivers, formerBodies },
    only: isMerged ? ['must-haves'] : undefined,
  });
}

/** Everything but the code that a verdict depends on; the head stands for the code. */
function inputsOf({ survey, pull, ci, waivers }: Docket, refs: Ref[]): string {
  const { backlog } = survey.situation;
  const { snapshot, taxonomy } = backlog;
  const issues = survey.trails.candidatesOf(pull);
  const named = [...blockersNamedBy(pull, snapshot.home), ...refs];
  return fingerprint([
    [pull.head, pull.baseBranch, pull.title, pull.body, pull.isDraft],
    survey.trails.issuesOf(pull, snapshot),
    [ci?.failed, !!ci?.pending.length, waivers, taxonomy.config],
    waitsOf(backlog, { pull: localRef(pull.number), issues, named }, []),
    refs.map((ref) => [stateOf(snapshot, ref), snapshot.holdings.get(ref)?.isLive || undefined]),
    issues.map((ref) => [
      stateOf(snapshot, ref),
      snapshot.specs.get(ref)?.version,
      snapshot.handoffs?.get(ref)?.reliances,
    ]),
  ]);
}

/** Posted with the first finding, and from then on edited in place. */
async function writeReport(docket: Docket, verdict: Verdict, findings: TrackedFinding[]): Promise<void> {
  const { pull, report } = docket;
  const isMerged = pull.state === 'merged';
  const deferred =
    isMerged || verdict.rules.some(({ items }) => items.some(({ status }) => status === 'deferred'));
  if (!report && findings.length === 0 && !deferred) return;
  const refs = verdict.refs.filter((ref) => ref !== HIDDEN_REF);
  const body = post(
    { kind: 'check', head: pull.head, findings, refs, deferred },
    checkComment(verdict, findings, isMerged),
  );
  if (isSameText(report?.body, body)) return;
  const { number } = pull;
  await writeOnPull(docket, [
    report
      ? { kind: 'update_comment', number, id: report.id, body }
      : { kind: 'create_comment', number, body },
  ]);
}

async function writeOnPull({ survey, writer }: Docket, effects: IssueEffect[]): Promise<void> {
  await writer.write(effects.filter((effect) => isPossible(effect, survey.snapshot)));
}
