/** Any number of items: `*` among characters, `**` among the parts of a path. */
export const ANY_RUN = Symbol('any run');

export type Sequence<Item> = (Item | typeof ANY_RUN)[];
type Meet<Item> = (a: Item, b: Item) => boolean;

/** Whether something fits both sequences, given that something fits each item. At worst quadratic. */
export function sequencesMeet<Item>(a: Sequence<Item>, b: Sequence<Item>, meet: Meet<Item>): boolean {
  if (hasNoRun(b)) return fits(a, b, meet);
  if (hasNoRun(a)) return fits(b, a, meet);
  // Each one's run can swallow the other's middle, so only the ends can disagree.
  return endsAgree(a, b, 0, meet) && endsAgree(a, b, -1, meet);
}

function hasNoRun<Item>(sequence: Sequence<Item>): sequence is Item[] {
  return !sequence.includes(ANY_RUN);
}

function endsAgree<Item>(a: Sequence<Item>, b: Sequence<Item>, end: 0 | -1, meet: Meet<Item>): boolean {
  for (let at: number = end; ; at += end || 1) {
    const [left = ANY_RUN, right = ANY_RUN] = [a.at(at), b.at(at)];
    if (left === ANY_RUN || right === ANY_RUN) return true;
    if (!meet(left, right)) return false;
  }
}

/** Only the latest run ever needs to grow, which is what keeps this from being exponential. */
function fits<Item>(pattern: Sequence<Item>, items: Item[], meet: Meet<Item>): boolean {
  let [at, taken, afterRun, runEnd] = [0, 0, -1, 0];
  for (let item = items[0]; item !== undefined; item = items[taken]) {
    const wanted = pattern[at];
    if (wanted === ANY_RUN) {
      afterRun = ++at;
      runEnd = taken;
    } else if (wanted !== undefined && meet(wanted, item)) {
      at++;
      taken++;
    } else if (afterRun >= 0) {
      at = afterRun;
      taken = ++runEnd;
    } else return false;
  }
  return pattern.slice(at).every((rest) => rest === ANY_RUN);
}
