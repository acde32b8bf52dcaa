import { simulate } from './simulate.ts';
import type { Workload } from './tasks.ts';

/** Sizes are tried one by one while that plays through no more tasks than this. */
const MAX_TASKS_PLAYED = 50_000;

/**
 * The fewest agents that finish as soon as any number would. One more agent can now and then make a
 * schedule longer, so halving the range may miss the very fewest; it is kept for large backlogs.
 */
export function usefulAgents(workload: Workload): { agents: number; days: number } {
  const unlimited = simulate(workload, Number.POSITIVE_INFINITY);
  const effort = workload.queue.reduce((sum, { days }) => sum + days, 0);
  let enough = { agents: unlimited.agentsUsed, days: unlimited.days };
  let fewest = Math.max(1, Math.floor(effort / (unlimited.days || 1)));
  while (fewest < enough.agents) {
    const range = enough.agents - fewest;
    const agents = fewest + (range * workload.tasks.length > MAX_TASKS_PLAYED ? Math.floor(range / 2) : 0);
    const { days } = simulate(workload, agents);
    if (days <= unlimited.days) enough = { agents, days };
    else fewest = agents + 1;
  }
  return enough;
}
