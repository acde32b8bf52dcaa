/** The limit of a large `LRUCache`. With `max` it would allocate every slot at once, which delays the start. */
export function atMost(entries: number): { maxSize: number; sizeCalculation: () => number } {
  return { maxSize: entries, sizeCalculation: () => 1 };
}
