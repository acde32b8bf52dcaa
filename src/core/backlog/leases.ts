import { type Claim, isLive } from '../claims/claim.ts';
import { localRef, type Ref } from '../tracker/ref.ts';
import type { Lease } from './issue.ts';

export function leasesOf(claims: readonly Claim[], now: number): Map<Ref, Lease> {
  return new Map(claims.map((claim) => [localRef(claim.number), { claim, isLive: isLive(claim, now) }]));
}
