import TinyQueue from 'tinyqueue';
import type { Lock } from './locks.ts';
import type { Task } from './tasks.ts';

/** Work whose blockers are finished. It hands out the best whose files are free. */
export class ReadyWork {
  readonly #compare: (a: Task, b: Task) => number;
  readonly #candidates: TinyQueue<Task>;
  /** How many running locks overlap each lock, by its id. */
  readonly #overlaps: Int32Array;
  /** Work set aside until a lock is free. It returns one at a time, or a much-shared file would cost its square. */
  readonly #waiting: (TinyQueue<Task> | undefined)[];

  constructor(compare: (a: Task, b: Task) => number, lockCount: number) {
    this.#compare = compare;
    this.#candidates = new TinyQueue([], compare);
    this.#overlaps = new Int32Array(lockCount);
    this.#waiting = new Array(lockCount);
  }

  add(task: Task): void {
    this.#candidates.push(task);
  }

  /** The task keeps its files until it is released. */
  take(): Task | undefined {
    for (let task = this.#candidates.pop(); task; task = this.#candidates.pop()) {
      const busy = task.locks.find(({ id }) => this.#overlaps[id]);
      if (!busy) {
        this.#countOverlaps(task, 1);
        return task;
      }
      const waiting = this.#waiting[busy.id] ?? new TinyQueue([], this.#compare);
      waiting.push(task);
      this.#waiting[busy.id] = waiting;
      // It may have been requeued for another lock, which the next task that waits can now have.
      for (const lock of task.locks) this.#requeueIfFree(lock);
    }
    return undefined;
  }

  release(task: Task): void {
    this.#countOverlaps(task, -1);
  }

  #countOverlaps(task: Task, change: number): void {
    for (const { overlaps } of task.locks) {
      for (const lock of overlaps) {
        this.#overlaps[lock.id] = (this.#overlaps[lock.id] ?? 0) + change;
        this.#requeueIfFree(lock);
      }
    }
  }

  #requeueIfFree({ id }: Lock): void {
    const next = this.#overlaps[id] ? undefined : this.#waiting[id]?.pop();
    if (next) this.add(next);
  }
}
