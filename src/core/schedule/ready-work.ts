import { Heap } from './heap.ts';
import type { Lock } from './locks.ts';
import type { Task } from './tasks.ts';

/** Work whose blockers are finished. It hands out the best whose files are free. */
export class ReadyWork {
  readonly #placeOf: (task: Task) => number;
  readonly #candidates: Heap<Task>;
  /** How many running locks overlap each lock, by its id. */
  readonly #overlaps: Int32Array;
  /** Work set aside until a lock is free. It returns one at a time, or a much-shared file would cost its square. */
  readonly #parked: (Heap<Task> | undefined)[];

  constructor(placeOf: (task: Task) => number, lockCount: number) {
    this.#placeOf = placeOf;
    this.#candidates = new Heap(placeOf);
    this.#overlaps = new Int32Array(lockCount);
    this.#parked = new Array(lockCount);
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
      const parked = this.#parked[busy.id] ?? new Heap(this.#placeOf);
      parked.push(task);
      this.#parked[busy.id] = parked;
      // It may have had its turn at another lock, which passes to the next in line.
      for (const lock of task.locks) this.#recallIfFree(lock);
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
        this.#recallIfFree(lock);
      }
    }
  }

  #recallIfFree({ id }: Lock): void {
    const next = this.#overlaps[id] ? undefined : this.#parked[id]?.pop();
    if (next) this.add(next);
  }
}
