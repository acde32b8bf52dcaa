import { Heap } from './heap.ts';
import type { Lock } from './locks.ts';
import type { Task } from './tasks.ts';

/** Work whose blockers are finished. It hands out the best whose files are free. */
export class ReadyWork {
  readonly #placeOf: (task: Task) => number;
  readonly #candidates: Heap<Task>;
  /** How many running locks overlap each lock. */
  readonly #overlaps = new Map<Lock, number>();
  /** Work set aside until a lock is free. It returns one at a time, or a much-shared file would cost its square. */
  readonly #parked = new Map<Lock, Heap<Task>>();

  constructor(placeOf: (task: Task) => number) {
    this.#placeOf = placeOf;
    this.#candidates = new Heap(placeOf);
  }

  add(task: Task): void {
    this.#candidates.push(task);
  }

  /** The task keeps its files until it is released. */
  take(): Task | undefined {
    for (let task = this.#candidates.pop(); task; task = this.#candidates.pop()) {
      const busy = task.locks.find((lock) => this.#overlaps.get(lock));
      if (!busy) {
        this.#countOverlaps(task, 1);
        return task;
      }
      const parked = this.#parked.get(busy) ?? new Heap(this.#placeOf);
      parked.push(task);
      this.#parked.set(busy, parked);
      // It may have had its turn at another lock, which passes to the next in line.
      for (const lock of task.locks) this.#recallIfFree(lock);
    }
    return undefined;
  }

  release(task: Task): void {
    this.#countOverlaps(task, -1);
  }

  #countOverlaps(task: Task, change: number): void {
    for (const { rivals } of task.locks) {
      for (const lock of rivals) {
        this.#overlaps.set(lock, (this.#overlaps.get(lock) ?? 0) + change);
        this.#recallIfFree(lock);
      }
    }
  }

  #recallIfFree(lock: Lock): void {
    const next = this.#overlaps.get(lock) ? undefined : this.#parked.get(lock)?.pop();
    if (next) this.add(next);
  }
}
