import { readRelationships } from '../src/core/backlog/relationships/index.ts';
import type { Home } from '../src/core/tracker/ref.ts';
import { hostileBodies } from '../test/core/backlog/relationships/hostile-bodies.ts';

const BUDGET_MS = 1000;
const SLOWEST_SHOWN = 5;
const TYPICAL_READS = 10_000;

const home: Home = { repo: 'acme/shop', host: 'github.com' };

function typicalBody(number: number): string {
  return `## Problem

Saved carts lose their coupons when a shopper signs in on a second device, because \`mergeCarts\` keeps
only the line items. Support first saw it after #${number} went out.

## Acceptance

- [ ] Coupons survive a merge
- [ ] An expired coupon is dropped, with a **notice**
- [ ] The [cart guide](https://example.org/cart) says so

## Relationships

- **Depends On**: #${number + 1} (cart storage) - Totals are read from it
- **Blocks**: #${number + 2}, #${number + 3}
- **Child Of**: #${number + 4} (checkout epic)
`;
}

function millisecondsToRead(bodies: string[]): number {
  const start = performance.now();
  for (const body of bodies) readRelationships(body, home);
  return performance.now() - start;
}

const typical: string[] = Array.from({ length: TYPICAL_READS }, (_, index) => typicalBody(index + 1));
const typicalMs: number = millisecondsToRead(typical) / TYPICAL_READS;
console.log(`Typical body (${typicalBody(1).length} characters): ${typicalMs.toFixed(3)} ms each`);

const timings: { name: string; ms: number }[] = hostileBodies
  .map(([name, body]) => ({ name, ms: millisecondsToRead([body]) }))
  .sort((a, b) => b.ms - a.ms);
console.log(`Slowest of ${timings.length} hostile bodies:`);
for (const { name, ms } of timings.slice(0, SLOWEST_SHOWN))
  console.log(`${ms.toFixed(0).padStart(6)} ms  ${name}`);

if (timings.some(({ ms }) => ms > BUDGET_MS)) {
  console.error(`A body took longer than ${BUDGET_MS} ms.`);
  process.exitCode = 1;
}
