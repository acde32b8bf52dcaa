import { unique } from '../../lib/collections.ts';
import { DAY_MS } from '../../lib/text/duration.ts';
import type { Backlog } from '../backlog/backlog.ts';
import type { Issue } from '../backlog/issue.ts';
import { Ranking, usualDays, type Weight } from '../backlog/rank.ts';
import { readDeclaredFiles } from '../claims/declared-files.ts';
import type { Ref } from '../tracker/ref.ts';
import { isContainer } from './containers.ts';
import { type Lock, locksFor } from './locks.ts';

/** An open issue that can be finished. A parent is a task that needs no agent and no time. */
export interface Task {
  /** Its index among the tasks. */
  id: number;
  issue: Issue;
  isWork: boolean;
  isUnderWay: boolean;
  /** The effort that is left. */
  days: number;
  locks: Lock[];
  waitsOn: Task[];
  waiters: Task[];
}

export interface Workload {
  /** Each after those that it waits on. */
  tasks: Task[];
  /** The work among them, in the order that a free agent looks through it. */
  queue: Task[];
  /** Above every lock's id. */
  lockCount: number;
}

export function workloadOf(backlog: Backlog, leftOut: { has(ref: Ref): boolean }, now: number): Workload {
  const issues = backlog.open.filter(({ ref }) => !leftOut.has(ref));
  const included = new Map(issues.map((issue) => [issue.ref, issue]));
  const work = issues.filter((issue) => !isContainer(backlog, issue));
  const ranked = new Map(new Ranking(backlog).order(work).map((weight) => [weight.issue.ref, weight]));
  const files = new Map(work.map((issue) => [issue.ref, filesOf(backlog, issue)]));
  const locks = locksFor([...files.values()].flat());

  const tasks = new Map<Ref, Task>();
  for (const issue of backlog.groups.flat().flatMap((ref) => included.get(ref) ?? [])) {
    const weight = ranked.get(issue.ref);
    const task: Task = {
      id: tasks.size,
      issue,
      isWork: weight !== undefined,
      isUnderWay: backlog.readinessOf(issue) === 'taken',
      days: weight ? daysLeft(backlog, weight, now) : 0,
      locks: unique((files.get(issue.ref) ?? []).flatMap((glob) => locks.get(glob) ?? [])),
      waitsOn: [],
      waiters: [],
    };
    for (const ref of backlog.waitsOn(issue.ref)) {
      const target = tasks.get(ref);
      if (!target) continue;
      task.waitsOn.push(target);
      target.waiters.push(task);
    }
    tasks.set(issue.ref, task);
  }

  // A live claim goes first of all, since it has its files now.
  const head = ({ issue, isUnderWay }: Task): number =>
    isUnderWay ? 1 + Number(backlog.snapshot.leases.get(issue.ref)?.isLive ?? false) : 0;
  const queue = [...ranked.keys()].flatMap((ref) => tasks.get(ref) ?? []).sort((a, b) => head(b) - head(a));
  return { tasks: [...tasks.values()], queue, lockCount: locks.size };
}

function filesOf({ snapshot }: Backlog, { ref, body }: Issue): string[] {
  const lease = snapshot.leases.get(ref);
  return [
    ...readDeclaredFiles(body),
    ...(snapshot.specs.get(ref)?.files ?? []),
    ...(lease?.isLive ? lease.claim.files : []),
  ];
}

/** Only whole days come off a claim, so that the schedule does not change from one minute to the next. */
function daysLeft(backlog: Backlog, weight: Weight, now: number): number {
  const { issue } = weight;
  // A length in a public schedule would give a field's value away.
  const days = weight.hidden.includes('effort') ? usualDays(backlog.taxonomy) : weight.days;
  const least = Math.min(days, ...backlog.taxonomy.config.effortDays.values());
  if (backlog.isMarked(issue, 'in-review')) return least;
  const lease = backlog.snapshot.leases.get(issue.ref);
  if (!lease?.isLive) return days;
  return Math.max(least, days - Math.floor(Math.max(0, now - lease.claim.claimedAt) / DAY_MS));
}

/** Rounded, so that 0.1 + 0.2 ends together with 0.3. */
export function addDays(start: number, days: number): number {
  return Math.round((start + days) * 1e6) / 1e6;
}
