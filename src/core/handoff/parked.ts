import { isLive } from '../claims/claim.ts';
import type { Ledger } from '../claims/ledger.ts';
import { localRef, type Ref } from '../tracker/ref.ts';
import type { HandoffSummary, OpenBlockers } from './handoffs.ts';

type Entries = Pick<Ledger, 'claims' | 'parked'>;

/** The journal has the blockers, and the ledger tells whether it is worth reading. */
export function mayHaveParked({ claims, parked }: Entries, now: number): boolean {
  return parked.length > 0 || claims.some((claim) => !isLive(claim, now));
}

/**
 * An agent gives up by releasing its claim, or by falling silent after a blocker. One that died while it was
 * going on is simply taken over. Claimed issues are included, since a lease can end at any moment.
 */
export function parkedBlockers(
  { claims, parked }: Entries,
  handoffs: ReadonlyMap<Ref, HandoffSummary>,
): Map<Ref, OpenBlockers> {
  const found = new Map<Ref, OpenBlockers>();
  const listed = new Set(parked.map(({ number }) => number));
  for (const { number } of [...parked, ...claims]) {
    const stuck = handoffs.get(localRef(number))?.stuck;
    if (stuck && (stuck.hasStopped || listed.has(number))) found.set(localRef(number), stuck);
  }
  return found;
}
