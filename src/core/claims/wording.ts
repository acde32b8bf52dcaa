import type { Claim } from './claim.ts';
import { isoTime } from './ledger.ts';

/** Scripts are written against these fields: add freely, rename none. */
export function claimJson({ number, agent, expiresAt, claimedAt, files, branch }: Claim): object {
  return { number, agent, expires_at: isoTime(expiresAt), claimed_at: isoTime(claimedAt), files, branch };
}

export function releasedLine({ number, agent }: Claim): string {
  return `#${number} is released from ${agent}.`;
}
