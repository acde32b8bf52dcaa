/** One agent's hold on one issue and its files. Times are milliseconds since the epoch. */
export interface Claim {
  /** Tells this claim from an earlier or later one by the same agent. */
  id: string;
  number: number;
  agent: string;
  /** Globs, as `readGlob` writes them. */
  files: string[];
  claimedAt: number;
  expiresAt: number;
  /** How long each renewal lasts. */
  ttl: number;
  branch?: string;
  /** The base's commit when the claim was made. */
  base?: string;
  /** The branch's commit when a push last renewed the claim. */
  head?: string;
}

const MAX_SKEW_ALLOWANCE_MS = 60_000;

/** A lease is honoured a little past its end, since the clock that set it may be behind this one. */
export function lapsesAt({ expiresAt, ttl }: Claim): number {
  return expiresAt + Math.min(MAX_SKEW_ALLOWANCE_MS, ttl / 10);
}

export function isLive(claim: Claim, now: number): boolean {
  return now <= lapsesAt(claim);
}

export function isClaimedBy(claim: Claim, agent: string | undefined): boolean {
  return claim.agent.toLowerCase() === agent?.toLowerCase();
}
