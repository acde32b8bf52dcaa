export function median(values: readonly number[]): number | undefined {
  const sorted = values.toSorted((a, b) => a - b);
  const [low, high] = [sorted[Math.ceil(sorted.length / 2) - 1], sorted[Math.floor(sorted.length / 2)]];
  return low === undefined || high === undefined ? undefined : (low + high) / 2;
}

/** By nearest rank, so it is always one of the values. */
export function percentile(values: readonly number[], rank: number): number | undefined {
  return values.toSorted((a, b) => a - b)[Math.ceil((rank * values.length) / 100) - 1];
}

/** A share of nothing is no data. */
export function percentage(part: number, total: number): number | undefined {
  return total === 0 ? undefined : (100 * part) / total;
}

export function shareOf<Item>(items: readonly Item[], counts: (item: Item) => boolean): number | undefined {
  return percentage(items.filter(counts).length, items.length);
}
