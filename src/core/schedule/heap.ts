/** A queue that gives back the item with the lowest key first. */
export class Heap<Item> {
  readonly #items: Item[] = [];
  readonly #keyOf: (item: Item) => number;

  constructor(keyOf: (item: Item) => number) {
    this.#keyOf = keyOf;
  }

  peek(): Item | undefined {
    return this.#items[0];
  }

  push(item: Item): void {
    let hole = this.#items.length;
    while (hole > 0) {
      const parent = (hole - 1) >> 1;
      if (this.#keyAt(parent) <= this.#keyOf(item)) break;
      this.#items[hole] = this.#items[parent] as Item;
      hole = parent;
    }
    this.#items[hole] = item;
  }

  pop(): Item | undefined {
    const [first, last] = [this.peek(), this.#items.pop()];
    if (last === undefined || this.#items.length === 0) return first;
    let hole = 0;
    for (let child = 1; child < this.#items.length; child = 2 * hole + 1) {
      if (this.#keyAt(child + 1) < this.#keyAt(child)) child++;
      if (this.#keyOf(last) <= this.#keyAt(child)) break;
      this.#items[hole] = this.#items[child] as Item;
      hole = child;
    }
    this.#items[hole] = last;
    return first;
  }

  #keyAt(index: number): number {
    const item = this.#items[index];
    return item === undefined ? Number.POSITIVE_INFINITY : this.#keyOf(item);
  }
}
