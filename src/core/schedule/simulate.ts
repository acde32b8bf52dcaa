import TinyQueue from 'tinyqueue';
import { ReadyWork } from './ready-work.ts';
import { addDays, type Task, type Workload } from './tasks.ts';

export interface Run {
  task: Task;
  agent: number;
  start: number;
  end: number;
}

export interface Simulation {
  /** By start, then by agent. */
  runs: Run[];
  /** When each task is finished, by its id. */
  ends: Float64Array;
  days: number;
  /** The most that were ever busy at once. */
  agentsUsed: number;
}

/** Plays the work through: whenever an agent is free, it takes the first in the queue that can start. */
export function simulate(
  { tasks, queue, lockCount }: Workload,
  agents: number,
  daysOf: (task: Task) => number = (task) => task.days,
): Simulation {
  const ranks = new Int32Array(tasks.length);
  for (const [rank, { id }] of queue.entries()) ranks[id] = rank;
  const ready = new ReadyWork((a, b) => (ranks[a.id] ?? 0) - (ranks[b.id] ?? 0), lockCount);
  const running = new TinyQueue<Run>([], (a, b) => a.end - b.end);
  const idle = new TinyQueue<number>();
  const unfinished = Int32Array.from(tasks, ({ waitsOn }) => waitsOn.length);
  const ends = new Float64Array(tasks.length);
  const runs: Run[] = [];
  let [day, agentsUsed] = [0, 0];

  const finish = (finished: Task[]): void => {
    for (const task of finished) {
      ends[task.id] = day;
      for (const waiter of task.waiters) {
        const left = (unfinished[waiter.id] ?? 0) - 1;
        unfinished[waiter.id] = left;
        if (left > 0) continue;
        if (waiter.isWork) ready.add(waiter);
        else finished.push(waiter);
      }
    }
  };
  const startWork = (): void => {
    while (idle.length > 0 || agentsUsed < agents) {
      const task = ready.take();
      if (!task) return;
      const run = { task, agent: idle.pop() ?? ++agentsUsed, start: day, end: addDays(day, daysOf(task)) };
      runs.push(run);
      running.push(run);
    }
  };

  const free = tasks.filter(({ waitsOn }) => waitsOn.length === 0);
  for (const task of free) if (task.isWork) ready.add(task);
  finish(free.filter(({ isWork }) => !isWork));
  startWork();
  for (let run = running.pop(); run; run = running.pop()) {
    day = run.end;
    idle.push(run.agent);
    ready.release(run.task);
    finish([run.task]);
    // Everything that ends at this moment ends before anyone chooses again.
    if (running.peek()?.end !== day) startWork();
  }
  return { runs, ends, days: day, agentsUsed };
}
