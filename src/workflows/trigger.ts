import type { Ref } from '../backlog/ref.ts';

/** What to look at again. It never says what to do: that comes from the state found there. */
export interface Trigger {
  /** Look at the whole repository. */
  isSweep: boolean;
  /** Bring the dashboard up to date afterwards. */
  isScheduled: boolean;
  named: Ref[];
  /** Opened, edited or reopened, and so held to the categories even if older than the installation. */
  changed: Ref[];
  labelChanges: { ref: Ref; label: string }[];
  newComments: number[];
  /** Bodies before an edit: the issues that they named have lost a relationship. */
  formerBodies: { ref: Ref; body: string }[];
  pulls: number[];
  /** Created, moved or deleted. */
  branches: string[];
  /** Files changed on the default branch. */
  pushedPaths: string[];
  /** Commits whose CI has ended. */
  commits: string[];
  /** Commits whose check someone wants run again, changed or not. */
  reruns: string[];
  mergeGroups: { commit: string; pull: number }[];
}

export function trigger(parts: Partial<Trigger>): Trigger {
  return mergeTriggers([parts]);
}

export function mergeTriggers(triggers: Partial<Trigger>[]): Trigger {
  const all = <Key extends Exclude<keyof Trigger, 'isSweep' | 'isScheduled'>>(key: Key): Trigger[Key] =>
    triggers.flatMap<unknown>((each) => each[key] ?? []) as Trigger[Key];
  return {
    isSweep: triggers.some(({ isSweep }) => isSweep),
    isScheduled: triggers.some(({ isScheduled }) => isScheduled),
    named: all('named'),
    changed: all('changed'),
    labelChanges: all('labelChanges'),
    newComments: all('newComments'),
    formerBodies: all('formerBodies'),
    pulls: all('pulls'),
    branches: all('branches'),
    pushedPaths: all('pushedPaths'),
    commits: all('commits'),
    reruns: all('reruns'),
    mergeGroups: all('mergeGroups'),
  };
}

/** The merge queue's commits that wait for this pull request's verdict. */
export function queuedCommitsOf({ mergeGroups }: Trigger, pull: number): string[] {
  return mergeGroups.flatMap((group) => (group.pull === pull ? group.commit : []));
}
