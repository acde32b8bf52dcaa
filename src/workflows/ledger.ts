import { LedgerChange } from '../agents/changes.ts';
import type { Claim } from '../agents/claim.ts';
import { holdingsOf } from '../agents/holdings.ts';
import { commitMessage, type Ledger, readLedger, writeLedger } from '../agents/ledger.ts';
import type { Holding } from '../backlog/issue.ts';
import type { Ref } from '../backlog/ref.ts';
import type { Config } from '../config/config.ts';
import { hasStatus, RemoteError } from '../errors.ts';
import type { LedgerStore, Tracker } from './ports.ts';
import type { Sources } from './read-snapshot.ts';

export interface LedgerAccess {
  ledger: LedgerStore;
  now(): number;
}

interface Reading {
  commit: string | undefined;
  ledger: Ledger;
}

const GIVE_UP_AFTER_MS = 5 * 60_000;
const MAX_BACKOFF_MS = 10_000;
/** A write that fails while the ref stands still has not lost a race. */
const MAX_UNEXPLAINED_FAILURES = 4;

export async function fetchLedger(store: LedgerStore): Promise<Reading> {
  const { commit, text } = await store.read();
  const ledger = readLedger(text, store.ref);
  store.keepCopy?.(commit, ledger.claims);
  return { commit, ledger };
}

/**
 * Changes the ledger by compare-and-swap. A lost race and a lost reply look alike, so after any error
 * the ref is read again and `decide` runs anew. It has to recognise its own earlier write.
 */
export async function changeLedger<Result>(
  { ledger: store, now }: LedgerAccess,
  decide: (change: LedgerChange) => Result,
): Promise<{ result: Result; claims: readonly Claim[]; retries: number }> {
  const startedAt = performance.now();
  let firstTriedAt: number | undefined;
  let unexplained = 0;
  let failed: { commit: string | undefined; error: RemoteError } | undefined;
  for (let retries = 0; ; retries++) {
    const attemptAt = performance.now();
    const { commit, ledger } = await fetchLedger(store);
    const change = new LedgerChange(ledger, now(), firstTriedAt);
    firstTriedAt ??= change.now;
    const result = decide(change);
    if (change.events.length === 0) return { result, claims: change.claims, retries };

    unexplained = failed && failed.commit === commit ? unexplained + 1 : 0;
    if (failed && unexplained >= MAX_UNEXPLAINED_FAILURES) throw failed.error;
    if (attemptAt - startedAt > GIVE_UP_AFTER_MS)
      throw new RemoteError('The ledger is too busy: others kept writing first. Try again.');
    try {
      const written = await store.swap(
        commit,
        writeLedger(change.ledger),
        commitMessage(change.events, change.now, crypto.randomUUID()),
      );
      store.keepCopy?.(written, change.ledger.claims);
      return { result, claims: change.claims, retries };
    } catch (error) {
      if (!(error instanceof RemoteError) || error.isFatal || hasStatus(error, 403, 404)) throw error;
      failed = { commit, error };
    }
    // Racers spread out over a window that doubles, measured in attempts, since those can take 20 ms or 2 s.
    const window = Math.min((performance.now() - attemptAt) * 2 ** Math.min(retries + 1, 4), MAX_BACKOFF_MS);
    await new Promise((resolve) => setTimeout(resolve, Math.random() * window));
  }
}

export async function readHoldings({ ledger, now }: LedgerAccess): Promise<Map<Ref, Holding>> {
  return holdingsOf((await fetchLedger(ledger)).ledger.claims, now());
}

/** A repository's issues, specs and claims, all from the tracker. */
export function sourcesOf(tracker: Tracker, config: Config): Sources {
  const access = { ledger: tracker.ledgerAt(config.claims.ref), now: () => tracker.now() };
  return { source: tracker, tracker, files: tracker.code, config, readHoldings: () => readHoldings(access) };
}
