import { append } from '../../lib/collections.ts';
import type { Backlog } from '../backlog/backlog.ts';
import type { Issue } from '../backlog/issue.ts';
import type { Ref } from '../tracker/ref.ts';
import { isContainer } from './containers.ts';
import { criticalPath } from './critical-path.ts';
import { findObstacles } from './obstacles.ts';
import type { EpicEstimate, Obstacle, Schedule, Unscheduled } from './schedule.ts';
import { type Simulation, simulate } from './simulate.ts';
import { type Workload, workloadOf } from './tasks.ts';
import { usefulAgents } from './useful-agents.ts';

/** What happens if each of `agents`, whenever it is free, takes the best issue that it can start. */
export function scheduleWork(backlog: Backlog, agents: number, now: number): Schedule {
  const obstacles = findObstacles(backlog);
  const workload = workloadOf(backlog, obstacles, now);
  const simulation = simulate(workload, agents);
  const path = criticalPath(workload.tasks);
  const onPath = new Set(path.steps);
  const useful = usefulAgents(workload);
  return {
    agents,
    slots: simulation.runs.map(({ task, ...run }) => ({
      ...run,
      issue: task.issue,
      holder: holderOf(backlog, task.issue),
      isUnderWay: task.isUnderWay,
      isOnCriticalPath: onPath.has(task),
    })),
    waves: wavesOf(workload, agents),
    days: simulation.days,
    criticalPath: { refs: path.steps.map(({ issue }) => issue.ref), days: path.days },
    epics: estimateEpics(backlog, workload, simulation),
    usefulAgents: useful.agents,
    shortestDays: useful.days,
    unscheduled: listUnscheduled(backlog, obstacles),
  };
}

function holderOf({ snapshot }: Backlog, issue: Issue): string | undefined {
  const lease = snapshot.leases.get(issue.ref);
  return lease?.isLive ? lease.claim.agent : issue.assignees[0];
}

/** The same schedule for agents that start together and wait for the slowest: every issue takes one round. */
function wavesOf(workload: Workload, agents: number): Issue[][] {
  const waves = new Map<number, Issue[]>();
  for (const { task, start } of simulate(workload, agents, () => 1).runs) append(waves, start, task.issue);
  return [...waves.values()];
}

function estimateEpics(backlog: Backlog, { tasks }: Workload, { ends, days }: Simulation): EpicEstimate[] {
  const endOf = new Map(tasks.map(({ id, issue }) => [issue, ends[id]]));
  const never = days + 1;
  return backlog.open
    .filter((issue) => isContainer(backlog, issue))
    .map((issue) => ({ issue, end: endOf.get(issue) }))
    .sort((a, b) => (a.end ?? never) - (b.end ?? never));
}

function listUnscheduled(backlog: Backlog, obstacles: ReadonlyMap<Ref, Obstacle>): Unscheduled[] {
  const isBehind = ({ issue, cause }: Unscheduled): number => Number(cause !== issue.ref);
  return backlog.open
    .flatMap((issue) => {
      const obstacle = obstacles.get(issue.ref);
      return obstacle && !isContainer(backlog, issue) ? { issue, ...obstacle } : [];
    })
    .sort((a, b) => isBehind(a) - isBehind(b));
}
