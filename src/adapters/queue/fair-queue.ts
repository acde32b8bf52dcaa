/** Items waiting for a few slots. Owners take turns, and none holds more than half of the slots. */
export class FairQueue<Item> {
  readonly #slots: number;
  /** In the order of their turns. */
  readonly #waiting = new Map<number, Set<Item>>();
  readonly #ownerOf = new Map<Item, number>();
  /** The owner of each slot in use. */
  readonly #holders: number[] = [];

  constructor(slots: number) {
    this.#slots = slots;
  }

  get length(): number {
    return this.#ownerOf.size;
  }

  /** One that is waiting already keeps its place. */
  join(owner: number, item: Item): void {
    if (this.#ownerOf.has(item)) return;
    this.#ownerOf.set(item, owner);
    this.#waiting.set(owner, (this.#waiting.get(owner) ?? new Set()).add(item));
  }

  leave(item: Item): void {
    const owner = this.#ownerOf.get(item);
    if (owner === undefined) return;
    this.#ownerOf.delete(item);
    const items = this.#waiting.get(owner);
    items?.delete(item);
    if (items?.size === 0) this.#waiting.delete(owner);
  }

  /** The next item that may start, which holds a slot until it is released. */
  take(): { item: Item; release(): void } | undefined {
    if (this.#holders.length >= this.#slots) return undefined;
    for (const [owner, items] of this.#waiting) {
      const [item] = items;
      const inUse = this.#holders.filter((holder) => holder === owner).length;
      if (item === undefined || inUse >= this.#slots / 2) continue;
      this.#waiting.delete(owner);
      this.#waiting.set(owner, items);
      this.leave(item);
      this.#holders.push(owner);
      return { item, release: () => void this.#holders.splice(this.#holders.indexOf(owner), 1) };
    }
    return undefined;
  }
}
