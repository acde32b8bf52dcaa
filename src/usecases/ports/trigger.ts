import type { Ref } from '../../core/tracker/ref.ts';
import type { Pull } from '../../core/trail/pull.ts';

/** What to look at again. It never says what to do: that comes from the state found there. */
export interface Trigger {
  /** Look at the whole repository. */
  isSweep: boolean;
  /** Bring the dashboard up to date afterwards. */
  isScheduled: boolean;
  named: Ref[];
  /** Opened, edited or reopened, and so worth a comment even if older than the installation. */
  changed: Ref[];
  /** Held to the categories even if older than the installation, as the issue whose opening installs it is. */
  enforced?: Ref[];
  labelChanges: { ref: Ref; label: string }[];
  newComments: number[];
  /** Bodies before an edit: the issues that they named have lost a relationship. */
  formerBodies: { ref: Ref; body: string }[];
  pulls: number[];
  /** Those of them that were opened or pushed to, and so are checked even if older than the installation. */
  pushed?: number[];
  /** Created, moved or deleted. */
  branches: string[];
  /** Files changed on the default branch. */
  pushedPaths: string[];
  /** Commits whose CI has ended. */
  commits: string[];
  /** Commits whose check someone wants run again, changed or not. */
  reruns: string[];
  mergeGroups: { commit: string; pull: number }[];
  /** Issues that an earlier pass had no write budget for. They are read only when their turn comes. */
  postponed?: Ref[];
}

const MAX_ENTRIES = 3000;
const MAX_TEXT = 500_000;
const MAX_KEPT = 200;

export function trigger(parts: Partial<Trigger>): Trigger {
  return mergeTriggers([parts]);
}

/** Whatever is named more than once is kept once. */
export function mergeTriggers(triggers: Partial<Trigger>[]): Trigger {
  const all = <Key extends Exclude<keyof Trigger, 'isSweep' | 'isScheduled'>>(key: Key): Trigger[Key] =>
    distinct(triggers.flatMap<unknown>((each) => each[key] ?? [])) as Trigger[Key];
  return {
    isSweep: triggers.some(({ isSweep }) => isSweep),
    isScheduled: triggers.some(({ isScheduled }) => isScheduled),
    named: all('named'),
    changed: all('changed'),
    enforced: all('enforced'),
    labelChanges: all('labelChanges'),
    newComments: all('newComments'),
    formerBodies: all('formerBodies'),
    pulls: all('pulls'),
    pushed: all('pushed'),
    branches: all('branches'),
    pushedPaths: all('pushedPaths'),
    commits: all('commits'),
    reruns: all('reruns'),
    mergeGroups: all('mergeGroups'),
    postponed: all('postponed'),
  };
}

function distinct(items: unknown[]): unknown[] {
  if (items.length < 2) return items;
  const keyOf = (item: unknown): unknown => (typeof item === 'object' ? JSON.stringify(item) : item);
  return [...new Map(items.map((item) => [keyOf(item), item])).values()];
}

/** A sweep that stands in for a trigger. It keeps the latest of what no sweep would find. */
export function asSweep({ isScheduled, newComments, reruns, mergeGroups }: Trigger): Trigger {
  const groups = mergeGroups.slice(-MAX_KEPT);
  return trigger({
    isSweep: true,
    isScheduled,
    newComments: newComments.slice(-MAX_KEPT),
    commits: reruns.slice(-MAX_KEPT),
    reruns: reruns.slice(-MAX_KEPT),
    pulls: groups.map(({ pull }) => pull),
    mergeGroups: groups,
  });
}

/** The same trigger, or a sweep if it has grown too large to keep. */
export function bounded(cause: Trigger): Trigger {
  // A sweep would only postpone those again, and there are no more of them than issues.
  const entries = Object.values({ ...cause, postponed: [] }).reduce(
    (sum, part) => sum + (Array.isArray(part) ? part.length : 0),
    0,
  );
  const text = cause.formerBodies.reduce((sum, { body }) => sum + body.length, 0);
  return entries > MAX_ENTRIES || text > MAX_TEXT ? asSweep(cause) : cause;
}

/** The merge queue's commits that wait for this pull request's verdict. */
export function queuedCommitsOf({ mergeGroups }: Trigger, pull: number): string[] {
  return mergeGroups.flatMap((group) => (group.pull === pull ? group.commit : []));
}

/** Whether it has to be checked even if it is older than the installation. */
export function asksForCheck(cause: Trigger, { number, head }: Pull): boolean {
  return (
    !!cause.pushed?.includes(number) ||
    cause.reruns.includes(head) ||
    queuedCommitsOf(cause, number).length > 0
  );
}

export function isNamedBy(cause: Trigger, pull: Pull): boolean {
  return cause.pulls.includes(pull.number) || (pull.state === 'open' && cause.commits.includes(pull.head));
}
