import type { Backlog } from '../backlog/backlog.ts';
import { stateOf } from '../backlog/blockers.ts';
import type { Issue } from '../backlog/issue.ts';
import { readinessName } from '../backlog/wording/left-out.ts';
import { stateLabel } from '../backlog/wording/phrases.ts';
import { HIDDEN_REF, isLocal, type Ref } from '../tracker/ref.ts';
import { isContainer } from './containers.ts';
import type { Obstacle } from './schedule.ts';

type Fault = Omit<Obstacle, 'cause'>;

/** The open issues that no amount of work here can finish, and why. */
export function findObstacles(backlog: Backlog): Map<Ref, Obstacle> {
  const open = new Map(backlog.open.map((issue) => [issue.ref, issue]));
  const obstacles = new Map<Ref, Obstacle>();

  const behindAnother = (ref: Ref): Obstacle | undefined => {
    const target = backlog.waitsOn(ref).find((each) => obstacles.has(each));
    const nearest = target && obstacles.get(target);
    const root = nearest && obstacles.get(nearest.cause);
    if (!root) return undefined;
    const way = target === root.cause ? target : `${target}, and through it on ${root.cause}`;
    return { ...root, reason: `waits on ${way}, which ${root.reason}` };
  };

  for (const group of backlog.groups) {
    const tangle = new Set(group);
    for (const ref of group) {
      const issue = open.get(ref);
      if (!issue) continue;
      const fault = faultOf(backlog, issue, tangle, open);
      const obstacle = fault ? { ...fault, cause: ref } : behindAnother(ref);
      if (obstacle) obstacles.set(ref, obstacle);
    }
  }
  return obstacles;
}

function faultOf(
  backlog: Backlog,
  issue: Issue,
  tangle: ReadonlySet<Ref>,
  open: ReadonlyMap<Ref, Issue>,
): Fault | undefined {
  const targets = backlog.waitsOn(issue.ref);
  // Not the issue's readiness: a hold outlasts the blockers that it has now.
  const readiness = backlog.parkedBy(issue) ? 'parked' : backlog.hindranceOf(issue)?.readiness;
  const isOnHold = ['on_hold', 'waiting', 'deferred', 'parked'].includes(readiness ?? '');
  const marked: Fault | undefined = readiness && {
    kind: isOnHold ? 'on_hold' : 'not_work',
    reason: `is ${readinessName(readiness)}${readiness === 'epic' ? ' with no children yet' : ''}`,
  };
  if (backlog.isSetAside(issue)) return marked;
  if (tangle.size > 1)
    return { kind: 'cycle', reason: `is in a cycle with ${targets.find((ref) => tangle.has(ref))}` };
  const outside = targets.find((ref) => !open.has(ref));
  if (outside) return waitOutside(backlog, outside);
  return isContainer(backlog, issue) ? undefined : marked;
}

function waitOutside(backlog: Backlog, ref: Ref): Fault {
  if (ref === HIDDEN_REF)
    return { kind: 'stuck_blocker', reason: 'waits on an issue that cannot be read from here' };
  const state = stateOf(backlog.snapshot, ref);
  if (state !== 'open') return { kind: 'stuck_blocker', reason: `waits on ${ref} (${stateLabel(state)})` };
  return isLocal(ref)
    ? { kind: 'pull_request', reason: `waits on ${ref} (an open pull request)` }
    : { kind: 'other_repository', reason: `waits on ${ref} (in another repository)` };
}
