import { mergeWork, moreUrgent, type Urgency, type Work } from './work.ts';

/** Merging at every webhook would cost the square of a burst's length. */
const MERGE_EVERY = 32;

/** One repository's waiting work, in bounded memory. */
export class PendingWork {
  #items: Work[];
  #latest: Work;
  #urgency: Urgency;

  constructor(first: Work) {
    this.#items = [first];
    this.#latest = first;
    this.#urgency = first.urgency;
  }

  get target(): Work['target'] {
    return this.#latest.target;
  }

  get urgency(): Urgency {
    return this.#urgency;
  }

  add(work: Work): this {
    if (work.target.seenAt >= this.target.seenAt) this.#latest = work;
    this.#urgency = moreUrgent(this.#urgency, work.urgency);
    if (this.#items.push(work) > MERGE_EVERY) this.#items = [this.merged()];
    return this;
  }

  merged(): Work {
    return mergeWork(this.#items);
  }
}
