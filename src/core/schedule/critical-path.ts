import { addDays, type Task } from './tasks.ts';

interface Chain {
  last: Task;
  before: Chain | undefined;
  days: number;
}

/** The longest chain of work that waits on each other. `tasks` come after those that they wait on. */
export function criticalPath(tasks: readonly Task[]): { steps: Task[]; days: number } {
  const chains: Chain[] = [];
  for (const task of tasks) {
    const before = longest(task.waitsOn.map(({ id }) => chains[id]));
    chains.push({ last: task, before, days: addDays(before?.days ?? 0, task.days) });
  }
  const whole = longest(chains);
  const steps: Task[] = [];
  for (let chain = whole; chain; chain = chain.before) if (chain.last.isWork) steps.push(chain.last);
  return { steps: steps.reverse(), days: whole?.days ?? 0 };
}

function longest(chains: readonly (Chain | undefined)[]): Chain | undefined {
  let best: Chain | undefined;
  for (const chain of chains) if (chain && (!best || chain.days > best.days)) best = chain;
  return best;
}
