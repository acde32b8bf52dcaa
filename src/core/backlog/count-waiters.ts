import type { Ref } from '../tracker/ref.ts';
import type { Backlog } from './backlog.ts';

/** Issues that all wait on each other, or one issue alone. */
interface Group {
  waitsOn: Group[];
  /** The bits from `firstBit` up to `endBit` stand for its members. */
  firstBit: number;
  endBit: number;
  /** How much of this pass's issues waits on it. Only for `some` does its row say which. */
  reach: 'none' | 'some' | 'all';
  /** Where its row starts. */
  row: number;
  total: number;
}

/** Counting this many words' worth of issues in a pass keeps memory linear in the size of the backlog. */
const MAX_WORDS = 64;

/**
 * For each open issue, how many others wait on it, however far down. Parents are passed through and not
 * counted. Sets of bits are handed along each edge, since a walk from every issue is too slow for a schedule.
 * In a sparse graph most sets are empty, and in a dense one most are full; neither kind costs a row.
 */
export function countWaiters(backlog: Backlog, maxWords = MAX_WORDS): Map<Ref, number> {
  const isCounted = (ref: Ref): boolean => backlog.waitsOn(ref).length > 0 && !backlog.family.isParent(ref);
  const words = Math.min(maxWords, Math.ceil(backlog.open.length / 32));
  const groupOf = new Map<Ref, Group>();
  let bitCount = 0;
  const groups = backlog.groups.map((refs, index) => {
    const group: Group = {
      waitsOn: [],
      firstBit: bitCount,
      endBit: 0,
      reach: 'none',
      row: index * words,
      total: 0,
    };
    for (const ref of refs) {
      if (isCounted(ref)) bitCount++;
      for (const target of backlog.waitsOn(ref)) {
        const other = groupOf.get(target);
        if (other) group.waitsOn.push(other);
      }
    }
    group.endBit = bitCount;
    for (const ref of refs) groupOf.set(ref, group);
    return group;
  });

  groups.reverse();
  const rows = new Int32Array(groups.length * words);
  for (let firstBit = 0; firstBit < bitCount; firstBit += words * 32) {
    const pass = { rows, words, firstBit, endBit: Math.min(firstBit + words * 32, bitCount) };
    for (const group of groups) handOn(group, pass);
  }
  const counts = new Map<Ref, number>();
  for (const [ref, { total }] of groupOf) counts.set(ref, total - Number(isCounted(ref)));
  return counts;
}

interface Pass {
  rows: Int32Array;
  words: number;
  firstBit: number;
  endBit: number;
}

/** Everything that waits on the group has had its turn. */
function handOn(group: Group, pass: Pass): void {
  const { rows, words, firstBit, endBit } = pass;
  for (let bit = Math.max(group.firstBit, firstBit); bit < Math.min(group.endBit, endBit); bit++) {
    const word = group.row + ((bit - firstBit) >> 5);
    if (opens(group, pass)) rows[word] = (rows[word] ?? 0) | (1 << (bit & 31));
  }
  if (group.reach === 'none') return;
  let found = endBit - firstBit;
  if (group.reach === 'some') {
    found = 0;
    for (let word = 0; word < words; word++) found += bitsIn(rows[group.row + word] ?? 0);
  }
  group.total += found;
  group.reach = 'none';
  for (const target of group.waitsOn) {
    if (found === endBit - firstBit) target.reach = 'all';
    else if (opens(target, pass))
      for (let word = 0; word < words; word++)
        rows[target.row + word] = (rows[target.row + word] ?? 0) | (rows[group.row + word] ?? 0);
  }
}

/** Readies a group's row for more bits. False when it has them all. */
function opens(group: Group, { rows, words }: Pass): boolean {
  if (group.reach === 'none') {
    rows.fill(0, group.row, group.row + words);
    group.reach = 'some';
  }
  return group.reach === 'some';
}

/** Adds neighbouring bits in pairs, then fours, then bytes. */
function bitsIn(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const fours = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((fours + (fours >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
