import { ANY_RUN, type Sequence, sequencesMeet } from './sequence.ts';

type Range = [first: number, last: number];
/** One code point, or any within these ranges. */
type Character = number | Range[];

/** What one part of a path may be called: any of these readings. */
export type Name = Sequence<Character>[];

const PLAINLY_A_CLASS = /\[(?:[!^]|(?:\w-\w)+\])/;
const LAST_CODE_POINT = 0x10ffff;
/** All but `/` and the capitals, which no part of a lower-cased path holds. */
const ANY_CHARACTER: Range[] = [
  [0x20, 0x2e],
  [0x30, 0x40],
  [0x5b, LAST_CODE_POINT],
];

export function exactName(text: string): Name {
  return [Array.from(text, codeOf)];
}

/** `[id]` is a class, and also how web frameworks name a folder, so it is read both ways. */
export function readName(text: string): Name {
  const asText = readWildcards(text);
  if (!text.includes('[')) return [asText];
  const pieces = text.split(/(\[[!^]?.[^\]]*\])/u);
  const asClass = pieces.flatMap((piece, index) => (index % 2 ? readClass(piece) : readWildcards(piece)));
  return PLAINLY_A_CLASS.test(text) ? [asClass] : [asText, asClass];
}

export function namesMeet(a: Name, b: Name): boolean {
  return a.some((left) => b.some((right) => sequencesMeet(left, right, charactersMeet)));
}

function readWildcards(text: string): Sequence<Character> {
  return Array.from(text, (sign) => (sign === '*' ? ANY_RUN : sign === '?' ? ANY_CHARACTER : codeOf(sign)));
}

function readClass(text: string): Sequence<Character> {
  const isNegated = /^\[[!^]./.test(text.slice(0, -1));
  const listed = [...text.slice(isNegated ? 2 : 1, -1).matchAll(/(.)(?:-(.))?/gu)].map(
    ([, first = '', last = first]): Range => [codeOf(first), codeOf(last)],
  );
  // No class runs backwards, so `[post-id]` can only be a name.
  if (listed.some(([first, last]) => first > last)) return readWildcards(text);
  const ranges = isNegated ? listed.reduce(without, ANY_CHARACTER) : common(listed, ANY_CHARACTER);
  return ranges.length > 0 ? [ranges] : readWildcards(text);
}

function charactersMeet(a: Character, b: Character): boolean {
  if (typeof a === 'number') return typeof b === 'number' ? a === b : touches(b, a, a);
  return typeof b === 'number' ? touches(a, b, b) : a.some(([first, last]) => touches(b, first, last));
}

function touches(ranges: Range[], from: number, to: number): boolean {
  return ranges.some(([first, last]) => first <= to && from <= last);
}

function common(a: Range[], b: Range[]): Range[] {
  return a
    .flatMap(([from, to]) => b.map(([first, last]): Range => [Math.max(from, first), Math.min(to, last)]))
    .filter(([first, last]) => first <= last);
}

function without(ranges: Range[], [first, last]: Range): Range[] {
  return common(ranges, [
    [0, first - 1],
    [last + 1, LAST_CODE_POINT],
  ]);
}

function codeOf(character: string): number {
  return character.codePointAt(0) ?? 0;
}
