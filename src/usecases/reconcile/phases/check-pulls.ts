import { waitsOf } from '../../../core/check/rules/dependencies.ts';
import type { Verdict } from '../../../core/check/verdict.ts';
import { localRef, type Ref } from '../../../core/tracker/ref.ts';
import { blockersNamedBy, type Pull } from '../../../core/trail/pull.ts';
import type { PullState, Tracker } from '../../ports/ports.ts';
import { isNamedBy } from '../../ports/trigger.ts';
import { isContained, orUndefined } from '../../ports/unread.ts';
import type { PassContext } from '../read/pass-state.ts';
import { checkPull, confirmPull, refsIn, rememberedIn } from './check-pull.ts';

export interface CheckedPull {
  number: number;
  conclusion: string;
  /** Absent when nothing had changed since the last run. */
  verdict: Verdict | undefined;
  /** False where the verdict could not be put on the commit, as with a fork's read-only token. */
  isPublished: boolean;
}

export interface CheckedPulls {
  checked: CheckedPull[];
  /** The ids of the comments that were read. */
  comments: number[];
}

/** For how long a sweep goes back to a merged pull request's deferred must_haves. */
const AFTER_MERGE_MS = 24 * 60 * 60 * 1000;

/** Each costs about 15 requests. A sweep tells the rest. */
const MAX_TOLD = 10;
/** As many as `overlap` compares. */
const MAX_RECALLED = 30;

/** The issues that each pull request's specs name. Only its check and its comment store them. */
const watched = new WeakMap<Tracker, Map<number, Ref[]>>();

/** Checks the pull requests that a trigger names, and those whose verdict can hang on what this pass looked at. */
export async function checkPulls(context: PassContext): Promise<CheckedPulls> {
  const { tracker, pass, cause, executor } = context;
  const checks: CheckedPulls = { checked: [], comments: [] };
  if (!tracker.checks.mayPublish && !executor.isObserving) return checks;
  const refsByPull = watched.get(tracker) ?? new Map<number, Ref[]>();
  watched.set(tracker, refsByPull);
  const { touched, trails } = pass;
  const { backlog, installedAt, now } = pass.situation;

  const heads = trails.pulls.filter(({ number }) => cause.pulls.includes(number)).map(({ head }) => head);
  const closings = cause.named.filter((ref) => (backlog.issue(ref)?.state ?? 'open') !== 'open');
  const isAffected = (pull: Pull): boolean => {
    const isLive =
      pull.state === 'open' || (pull.state === 'merged' && now - (pull.closedAt ?? 0) < AFTER_MERGE_MS);
    // One from before the installation is checked when it next moves, not all at once.
    if (!isLive || pull.updatedAt < installedAt) return false;
    if (cause.isSweep || heads.includes(pull.head)) return true;
    // A process that has not seen it yet does not know what its specs name.
    if (pull.state === 'open' && !refsByPull.has(pull.number) && pass.mayName(pull.number, closings))
      return true;
    const issues = trails.candidatesOf(pull);
    const named = [...blockersNamedBy(pull, tracker.home), ...(refsByPull.get(pull.number) ?? [])];
    const waits = waitsOf(backlog, { pull: localRef(pull.number), issues, named }, []);
    return [localRef(pull.number), ...issues, ...named, ...waits.map(({ blocker }) => blocker.ref)].some(
      (ref) => touched.has(ref),
    );
  };

  const checked = new Map<number, CheckedPull>();
  const seen = new Set<number>();
  const names = (one: number, other: number): boolean => !!refsByPull.get(one)?.includes(localRef(other));
  const overlapping = ({ number }: Pull): Ref[] =>
    [...checked.keys()].filter((other) => other !== number && names(other, number)).map(localRef);
  const check = async (pull: Pull, state?: PullState): Promise<void> => {
    seen.add(pull.number);
    try {
      const { result, refs, comments } =
        (state && (await confirmPull(context, pull, state))) ??
        (await checkPull(context, pull, overlapping(pull)));
      checks.comments.push(...comments.map(({ id }) => id));
      if (result) checked.set(pull.number, result);
      if (pull.state === 'open') refsByPull.set(pull.number, refs);
      else refsByPull.delete(pull.number);
    } catch (error) {
      if (!isContained(error)) throw error;
      executor.noteUnread({ subject: localRef(pull.number), error });
    }
  };
  // Someone is waiting for those that the trigger names.
  const affected = trails.pulls.filter((pull) => !isNamedBy(cause, pull) && isAffected(pull));
  for (const pull of trails.pulls) if (isNamedBy(cause, pull)) await check(pull);
  // Most of the others are as they were, which one read shows for them all.
  const states = affected.length > 1 ? await orUndefined(tracker.readPullStates(affected)) : undefined;
  const refs = affected.flatMap((pull) => {
    const state = states?.get(pull.number);
    return state && pull.state === 'open' ? refsIn(pass, pull, state) : [];
  });
  // If this fails, each pull request reads its own.
  await orUndefined(pass.include(refs));
  for (const pull of affected) await check(pull, states?.get(pull.number));

  // An overlap begins and ends for both sides, and only one of them has moved.
  const moved = trails.pulls.filter(
    ({ number, state }) => cause.pulls.includes(number) && (state !== 'open' || checked.get(number)?.verdict),
  );
  const open = trails.pulls.filter(({ state, updatedAt }) => state === 'open' && updatedAt >= installedAt);
  const unknown = open.filter(({ number }) => !refsByPull.has(number)).slice(-MAX_RECALLED);
  if (unknown.length > 0 && moved.some(({ createdAt, updatedAt }) => updatedAt > createdAt)) {
    for (const [number, state] of (await orUndefined(tracker.readPullStates(unknown))) ?? [])
      if (moved.some((pull) => rememberedIn(state).includes(localRef(pull.number))))
        refsByPull.set(number, rememberedIn(state));
  }
  const isBehind = (pull: Pull): boolean => {
    const hasNews = overlapping(pull).some((ref) => !refsByPull.get(pull.number)?.includes(ref));
    if (seen.has(pull.number)) return hasNews && checked.has(pull.number);
    return hasNews || moved.some(({ number }) => names(pull.number, number));
  };
  for (const pull of open.filter(isBehind).slice(0, cause.isSweep ? undefined : MAX_TOLD)) await check(pull);
  return { ...checks, checked: [...checked.values()] };
}
