/** How many of the sorted offsets are before this one. */
export function countBefore(sorted: readonly number[], offset: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((sorted[middle] ?? 0) < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function hasOffsetIn(
  sorted: readonly number[],
  { start, end }: { start: number; end: number },
): boolean {
  return countBefore(sorted, end) > countBefore(sorted, start);
}

/** A look-up from offset to line number, from 1. */
export function lineFinder(text: string): (offset: number) => number {
  const ends: number[] = [];
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) ends.push(at);
  return (offset) => countBefore(ends, offset) + 1;
}

/** Matches a sticky pattern at one offset. */
export function matchAt(sticky: RegExp, text: string, offset: number): RegExpExecArray | null {
  sticky.lastIndex = offset;
  return sticky.exec(text);
}
