import type { Holding } from '../backlog/issue.ts';
import { localRef, type Ref } from '../backlog/ref.ts';
import { type Claim, isLive } from './claim.ts';

export function holdingsOf(claims: readonly Claim[], now: number): Map<Ref, Holding> {
  return new Map(claims.map((claim) => [localRef(claim.number), { claim, isLive: isLive(claim, now) }]));
}
