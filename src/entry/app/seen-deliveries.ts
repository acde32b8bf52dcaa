import { LRUCache } from 'lru-cache';
import { atMost } from './cache-limit.ts';
import type { Delivery } from './delivery.ts';

const MAX_DELIVERIES = 20_000;

/** The deliveries whose work is done or still queued. Forgetting one only means doing its work again. */
export class SeenDeliveries {
  readonly #seen = new LRUCache<string, symbol>(atMost(MAX_DELIVERIES));
  /** A repository's deliveries count for as long as it keeps the mark that they were seen under. */
  readonly #marks = new LRUCache<number, symbol>(atMost(MAX_DELIVERIES));

  /** Whether it has been seen before. From now on it has. */
  isRepeat({ id, name, signature }: Delivery, repositoryId: number): boolean {
    const key = `${id} ${name} ${signature}`;
    const mark = this.#marks.get(repositoryId) ?? Symbol();
    const isRepeat = this.#seen.get(key) === mark;
    this.#marks.set(repositoryId, mark);
    this.#seen.set(key, mark);
    return isRepeat;
  }

  /** Those of one repository, or of all. */
  forget(repositoryId?: number): void {
    if (repositoryId === undefined) this.#marks.clear();
    else this.#marks.delete(repositoryId);
  }
}
