import { createHash } from 'node:crypto';

/** The same seed gives the same draws. */
export function seeded(seed: string) {
  let draws = 0;
  const fraction = () => createHash('sha1').update(`${seed}/${draws++}`).digest().readUInt32BE() / 2 ** 32;
  const below = (limit: number) => Math.floor(fraction() * limit);
  return {
    below,
    chance: (share: number) => fraction() < share,
    pick: <Item>(items: readonly Item[]) => items[below(items.length)] as Item,
  };
}
