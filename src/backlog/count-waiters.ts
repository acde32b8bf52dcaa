import type { Backlog } from './backlog.ts';
import type { Ref } from './ref.ts';

/** Issues that all wait on each other, or one issue alone. */
interface Group {
  waitsOn: Group[];
  /** The bits that stand for its members. */
  bits: number[];
  /** The bits of this pass for everything that waits on it, its members included. */
  row: Int32Array;
  total: number;
}

/** Counting this many words' worth of issues in a pass keeps memory linear in the size of the backlog. */
const MAX_WORDS = 64;

/**
 * For each open issue, how many others wait on it, however far down. Parents are passed through and not
 * counted. Sets of bits are handed along each edge, since a walk from every issue is too slow for a schedule.
 */
export function countWaiters(backlog: Backlog): Map<Ref, number> {
  const isCounted = (ref: Ref): boolean =>
    backlog.waitsOn(ref).length > 0 && backlog.family.childrenOf(ref).length === 0;
  const words = Math.min(MAX_WORDS, Math.ceil(backlog.open.length / 32));
  const rows = new Int32Array(backlog.groups.length * words);
  const groupOf = new Map<Ref, Group>();
  let bitCount = 0;
  const groups = backlog.groups.map((refs, index) => {
    const group: Group = {
      waitsOn: refs.flatMap((ref) => backlog.waitsOn(ref).flatMap((target) => groupOf.get(target) ?? [])),
      bits: refs.filter(isCounted).map(() => bitCount++),
      row: rows.subarray(index * words, (index + 1) * words),
      total: 0,
    };
    for (const ref of refs) groupOf.set(ref, group);
    return group;
  });

  groups.reverse();
  for (let firstBit = 0; firstBit < bitCount; firstBit += words * 32) {
    rows.fill(0);
    for (const group of groups) handOn(group, firstBit);
  }
  return new Map([...groupOf].map(([ref, { total }]) => [ref, total - Number(isCounted(ref))]));
}

/** Everything that waits on the group has had its turn. */
function handOn(group: Group, firstBit: number): void {
  const { row } = group;
  for (const bit of group.bits) {
    const word = (bit - firstBit) >> 5;
    if (word >= 0 && word < row.length) row[word] = (row[word] ?? 0) | (1 << (bit & 31));
  }
  const found = row.reduce((sum, word) => sum + bitsIn(word), 0);
  if (found === 0) return;
  group.total += found;
  for (const { row: target } of group.waitsOn)
    for (let word = 0; word < row.length; word++) target[word] = (target[word] ?? 0) | (row[word] ?? 0);
}

/** Adds neighbouring bits in pairs, then fours, then bytes. */
function bitsIn(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const fours = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((fours + (fours >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
