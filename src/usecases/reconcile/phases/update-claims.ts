import { leasesOf } from '../../../core/backlog/leases.ts';
import { LedgerChange } from '../../../core/claims/changes.ts';
import { type Claim, lapsesAt } from '../../../core/claims/claim.ts';
import { localRef } from '../../../core/tracker/ref.ts';
import { unless } from '../../../lib/errors.ts';
import { dropClosed } from '../../claims/claims.ts';
import { changeLedger } from '../../claims/ledger.ts';
import type { PassContext } from '../read/pass-state.ts';

/** Renews claims whose branches have moved, and ends those whose issues are closed. */
export function updateClaims(context: PassContext): Promise<void> {
  const { situation, trails } = context.pass;
  return changeClaims(context, (change) => {
    dropClosed(change, situation.backlog);
    for (const claim of change.claims) {
      const head = trails.branchOfClaim(claim, situation.backlog.snapshot)?.head;
      if (change.isLive(claim) && head && head !== claim.head) change.renew(claim, head);
    }
  });
}

/** An expired claim is what makes its issue ready again, so it stays until the label says so. */
export function dropExpiredClaims(context: PassContext): Promise<void> {
  const { pass, executor, limiter } = context;
  return changeClaims(context, (change) => {
    for (const claim of change.claims) {
      const seen = pass.leasesAtStart.get(localRef(claim.number));
      const wasSeenExpired = seen?.claim.id === claim.id && !seen.isLive;
      const isShown = !executor.hasFailedOn(claim.number) && !limiter.hasPostponed(claim.number);
      if (!change.isLive(claim) && wasSeenExpired && isShown) change.drop(claim, 'expired');
    }
  });
}

/** When the next lease ends. No event will say so. */
export function nextExpiry({ pass }: PassContext): number | undefined {
  const live = [...pass.snapshot.leases.values()].filter(({ isLive }) => isLive);
  return live.length > 0 ? Math.min(...live.map(({ claim }) => lapsesAt(claim))) : undefined;
}

export function showClaims({ pass, ledger }: PassContext, claims: readonly Claim[]): void {
  pass.replace({ ...pass.snapshot, leases: leasesOf(claims, ledger.now()) });
}

async function changeClaims(context: PassContext, decide: (change: LedgerChange) => void): Promise<void> {
  const { pass, ledger } = context;
  // A try on the claims that the pass knows spares most passes a second read of the ledger.
  const claims = [...pass.snapshot.leases.values()].map(({ claim }) => claim);
  const parked = [...(pass.snapshot.parked ?? [])].flatMap(([ref, { agent }]) => {
    const issue = pass.snapshot.leases.has(ref) ? undefined : pass.snapshot.issues.get(ref);
    return issue ? { number: issue.number, agent } : [];
  });
  const preview = new LedgerChange({ claims, ended: [], parked, writtenAt: 0, eventCount: 0 }, ledger.now());
  decide(preview);
  if (preview.events.length === 0) return;
  // Without `contents: write` the claims stay as they are, and everything else goes on.
  const changed = await unless([403, 404, 422], changeLedger(ledger, decide));
  if (changed) showClaims(context, changed.claims);
}
