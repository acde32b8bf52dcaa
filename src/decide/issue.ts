import { readFormAnswers } from '../backlog/form-answers.ts';
import { type Issue, isOpen } from '../backlog/issue.ts';
import { type LabelProblem, labelProblems, type Problem, referenceProblems } from '../backlog/problems.ts';
import { compareRefs, HIDDEN_REF, type Ref } from '../backlog/ref.ts';
import { unique } from '../collections.ts';
import { type Category, type Config, LABEL_COMMANDS, STATUS } from '../config/config.ts';
import { changedIn } from '../journal/handoffs.ts';
import type { Marker } from '../messages/marker.ts';
import { post, releasedNotice, stillBlockedNotice, undoneTransitionNotice } from '../messages/notices.ts';
import { standingMessage } from '../messages/standing.ts';
import { trailBlocks } from '../messages/trail.ts';
import { isSameText } from '../text/words.ts';
import type { IssueEffect } from './effects.ts';
import { commentsMarked, type History, type Marked } from './history.ts';
import { decideValues, wantsTriageLabel } from './labels.ts';
import { recogniseOwnLabels } from './own-labels.ts';
import { isHeld, isNews, type Situation, trailOf } from './situation.ts';
import { decideStatus, type StatusDecision } from './status.ts';
import { decideTrailStep, type TrailStep } from './trail.ts';

export interface IssueDecision {
  labels: string[];
  comments: IssueEffect[];
}

/** What the steps below share about one issue. */
interface Case {
  situation: Situation;
  issue: Issue;
  history: History;
  isHeld: boolean;
  isWaiting: boolean;
  wasWaiting: boolean;
  step: TrailStep;
}

const MAX_REMEMBERED_REFS = 500;

/** The labels that an issue should have, and the comments to write on it. */
export function decideIssue(situation: Situation, issue: Issue, given: History): IssueDecision {
  const { backlog } = situation;
  const { taxonomy } = backlog;
  const held = isHeld(situation, issue);
  const answers = held ? readFormAnswers(issue.body, taxonomy) : new Map<string, string[]>();
  const isWaiting = isOpen(issue) && backlog.waitingOn(issue.ref).length > 0;
  const wasWaiting = commentsMarked(given, 'standing').some(({ marker }) => marker.waiting);
  const history = recogniseOwnLabels(situation, issue, given, answers);
  const subject: Case = {
    situation,
    issue,
    history,
    isHeld: held,
    isWaiting,
    wasWaiting,
    step: decideTrailStep(situation, issue, history),
  };
  const status = statusOf(subject, answers.get('status')?.[0]);

  let labels = history.labels;
  for (const category of taxonomy.config.categories) {
    if (category.name === 'status') {
      if (status) labels = withValues(situation, labels, category, status.values);
    } else if (subject.isHeld) {
      const values = decideValues(taxonomy, category, history, answers.get(category.name) ?? []);
      labels = withValues(situation, labels, category, values);
    }
  }

  const problems = subject.isHeld && isOpen(issue) ? labelProblems(labels, taxonomy) : [];
  if (subject.isHeld) {
    const others = labels.filter((label) => !taxonomy.isTriageLabel(label));
    if (!wantsTriageLabel(taxonomy, history, problems.length > 0)) labels = others;
    else if (others.length === labels.length) labels = labels.concat(situation.usable.triage ?? []);
  }
  return { labels, comments: [...notices(subject, status), ...standingComment(subject, problems, status)] };
}

/** Keeps the spellings that the issue already has, and every label that is not a known value of the category. */
export function withValues(
  situation: Situation,
  labels: string[],
  category: Category,
  values: string[],
): string[] {
  const valueIn = (label: string): string | undefined => situation.backlog.taxonomy.valueIn(category, label);
  const kept = labels.filter(
    (label) => valueIn(label) === undefined || values.some((v) => v === valueIn(label)),
  );
  const lacking = values.filter((value) => !kept.some((label) => valueIn(label) === value));
  return [...kept, ...lacking.flatMap((value) => situation.usable.nameOf(category, value) ?? [])];
}

function isMarkedBlocked({ situation, history }: Case): boolean {
  return (
    situation.backlog.taxonomy.read(history.labels).values.get('status')?.includes(STATUS.blocked) ?? false
  );
}

/** An old issue's status is left alone, except that `blocked` follows the graph everywhere. */
function statusOf(subject: Case, formAnswer: string | undefined): StatusDecision | undefined {
  const { situation, issue, history, isWaiting, wasWaiting } = subject;
  const { backlog, installedAt } = situation;
  if (!subject.isHeld && !isWaiting && !isMarkedBlocked(subject)) return undefined;
  return decideStatus({
    history,
    taxonomy: backlog.taxonomy,
    formAnswer,
    trailStatus: subject.isHeld ? subject.step.status : undefined,
    enforcedFrom: Math.max(installedAt, issue.createdAt + backlog.taxonomy.config.graceSeconds * 1000),
    isOpen: isOpen(issue),
    isWaiting,
    wasWaiting,
    hasOwnBlockers: backlog.hasOwnBlockers(issue.ref),
    hadOwnBlockers: commentsMarked(history, 'standing').some(
      ({ marker }) => marker.waiting && !marker.inherited,
    ),
    isOld: issue.createdAt < installedAt,
    unblockedAt: backlog.unblockedAt(issue.ref),
  });
}

function notices(subject: Case, status: StatusDecision | undefined): IssueEffect[] {
  const { situation, issue, history, isWaiting, wasWaiting } = subject;
  const { backlog } = situation;
  if (!isOpen(issue) || !status) return [];
  const bodies: string[] = [];

  const { undone } = status;
  if (undone && subject.isHeld) {
    bodies.push(
      undone.from === undefined
        ? stillBlockedNotice(backlog.waitingOn(issue.ref), undone.to)
        : undoneTransitionNotice(backlog.taxonomy.config, undone.from, undone.to),
    );
  }

  const blockers = backlog.blockersOf(issue.ref);
  const isFree = !isWaiting && blockers.length > 0 && !status.values.includes(STATUS.blocked);
  const isWorthSaying = subject.isHeld || blockers.some(({ ref }) => isNews(situation, ref));
  const unblockedAt = backlog.unblockedAt(issue.ref) ?? 0;
  const wasSaid = commentsMarked(history, 'released').some(
    ({ at, marker }) => at >= unblockedAt && blockers.every(({ ref }) => marker.refs.includes(ref)),
  );
  if (isFree && (wasWaiting || isMarkedBlocked(subject)) && isWorthSaying && !wasSaid) {
    const isReady =
      backlog.standingOf({ ...issue, labels: [] }) === 'ready' && status.values.includes(STATUS.ready);
    bodies.push(releasedNotice(blockers, isReady));
  }
  return bodies.map((body) => ({ kind: 'create_comment', number: issue.number, body }));
}

function standingComment(
  subject: Case,
  problems: LabelProblem[],
  status: StatusDecision | undefined,
): IssueEffect[] {
  const { number } = subject.issue;
  const existing = commentsMarked(subject.history, 'standing');
  const body = isOpen(subject.issue)
    ? standingBody(subject, problems, status)
    : closingBody(subject, existing[0]);
  const surplus = existing
    .slice(body === undefined ? 0 : 1)
    .map(({ id }): IssueEffect => ({ kind: 'delete_comment', number, id }));
  const [kept] = existing;
  if (body === undefined || isSameText(kept?.body, body)) return surplus;
  return [
    kept ? { kind: 'update_comment', number, id: kept.id, body } : { kind: 'create_comment', number, body },
    ...surplus,
  ];
}

/** A closed issue keeps only the trail that led to a pull request. */
function closingBody(
  { situation, issue, isHeld: held, step }: Case,
  existing: Marked<'standing'> | undefined,
): string | undefined {
  const trail = trailOf(situation, issue.ref);
  // Its pull request has dropped out of those that are read, and the comment is the better record.
  if (trail.pulls.length === 0)
    return /^(merged|returned)/.test(step.before?.stage ?? '') ? existing?.body.trim() : undefined;
  if (!held) return undefined;
  const marker: Marker = {
    kind: 'standing',
    held,
    waiting: false,
    cycle: false,
    refs: [],
    trail: step.reached,
  };
  return post(marker, trailBlocks(situation.backlog.snapshot.home, trail));
}

function standingBody(
  subject: Case,
  problems: LabelProblem[],
  status: StatusDecision | undefined,
): string | undefined {
  const { situation, issue, history } = subject;
  const { backlog } = situation;
  const waitingOn = backlog.waitingOn(issue.ref);
  const children = backlog.family.childrenOf(issue.ref);
  const path = backlog.cycleThrough(issue.ref);
  const neighbours: Ref[] = [...waitingOn.map(({ ref }) => ref), ...children];
  const mayComment =
    subject.isHeld ||
    commentsMarked(history, 'standing').length > 0 ||
    [...neighbours, ...(path ?? [])].some((ref) => isNews(situation, ref));
  if (!mayComment) return undefined;

  const holding = backlog.snapshot.holdings.get(issue.ref);
  const handoff = backlog.snapshot.handoffs?.get(issue.ref);
  const cycle: Problem[] = path ? [{ kind: 'cycle', path }] : [];
  const blocks = standingMessage({
    labelProblems: problems,
    example: exampleCommand(backlog.taxonomy.config, problems),
    linkProblems: [...cycle, ...referenceProblems(backlog, issue)],
    claim: holding?.isLive ? holding.claim : undefined,
    handoff,
    waitingOn,
    isOverruled: status?.isOverruled ?? false,
    progress: children.length > 0 ? backlog.progressOf(issue.ref) : undefined,
  });
  if (subject.isHeld) blocks.push(...trailBlocks(backlog.snapshot.home, trailOf(situation, issue.ref)));
  if (blocks.length === 0) return undefined;
  // While the issue is blocked, the step is kept for when it is released.
  const trail =
    subject.isWaiting || status?.values.includes(STATUS.blocked) ? subject.step.before : subject.step.reached;
  const refs = unique(neighbours)
    .filter((ref) => ref !== HIDDEN_REF)
    .sort(compareRefs)
    .slice(0, MAX_REMEMBERED_REFS);
  const inherited = (subject.isWaiting && !backlog.hasOwnBlockers(issue.ref)) || undefined;
  return post(
    {
      kind: 'standing',
      held: subject.isHeld,
      waiting: subject.isWaiting,
      inherited,
      cycle: !!path,
      outdated: changedIn(handoff).length > 0 || undefined,
      refs,
      trail: subject.isHeld ? trail : undefined,
    },
    blocks,
  );
}

function exampleCommand(config: Config, problems: LabelProblem[]): string | undefined {
  const usable: string[] = LABEL_COMMANDS.filter((name) => !config.disabledCommands.includes(name));
  const category = problems.map((problem) => problem.category).find(({ name }) => usable.includes(name));
  const value = category?.values[1] ?? category?.values[0];
  return category && value && `/${category.name} ${value}`;
}
