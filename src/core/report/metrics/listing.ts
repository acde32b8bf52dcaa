/** How far a listing can be relied on. */
export interface Coverage {
  /** Nothing that happened from this moment on is missing. */
  completeFrom: number;
  /** Why it goes back no further, as a sentence. */
  gap?: string;
  /** What to keep in mind even where it is complete. */
  caveat?: string;
}

export interface Listing<Item> extends Coverage {
  items: Item[];
}

export function whole<Item>(items: Item[]): Listing<Item> {
  return { items, completeFrom: Number.NEGATIVE_INFINITY };
}

/** `time` is that of the newest thing that may have been left out. */
export function cutAt<Item>(time: number, items: Item[], gap: string): Listing<Item> {
  return { items, completeFrom: time + 1, gap };
}

/** From when a list that goes newest first is complete, given the time of its last entry if more follow. */
export function completeAfter(last: number | undefined): number {
  return last === undefined ? Number.NEGATIVE_INFINITY : last + 1;
}

export function unavailable<Item>(gap: string): Listing<Item> {
  return { items: [], completeFrom: Number.POSITIVE_INFINITY, gap };
}

/** The one that goes back least far; of equals, the first. */
export function narrowest(coverages: readonly Coverage[]): Coverage {
  const { completeFrom, gap } = coverages.reduce(
    (worst, each) => (each.completeFrom > worst.completeFrom ? each : worst),
    whole([]),
  );
  return { completeFrom, gap, caveat: coverages.find(({ caveat }) => caveat)?.caveat };
}

/** Items that were found through several listings. */
export function drawnFrom<Item>(coverages: readonly Coverage[], items: Item[]): Listing<Item> {
  return { ...narrowest(coverages), items };
}
