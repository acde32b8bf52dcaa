import type { Lease } from '../../core/backlog/issue.ts';
import { leasesOf } from '../../core/backlog/leases.ts';
import { LedgerChange } from '../../core/claims/changes.ts';
import type { Claim } from '../../core/claims/claim.ts';
import {
  commitMessage,
  type Ledger,
  type LedgerEvent,
  readLedger,
  writeLedger,
} from '../../core/claims/ledger.ts';
import type { Config } from '../../core/config/config.ts';
import type { Ref } from '../../core/tracker/ref.ts';
import type { Sources } from '../backlog/read-snapshot.ts';
import type { LedgerStore, StoredLedger, Tracker } from '../ports/ports.ts';
import { fetchJournal, journalAt } from './journal.ts';
import { swapUntilDone } from './swap.ts';

export interface LedgerAccess {
  ledger: LedgerStore;
  now(): number;
  /** Called once for each change, when it is in the ledger. */
  onChange?(events: LedgerEvent[]): void;
}

interface Reading {
  commit: string | undefined;
  journalCommit: string | undefined;
  ledger: Ledger;
}

export async function fetchLedger(store: LedgerStore): Promise<Reading> {
  const { commit, text, journalCommit } = await store.read();
  const ledger = readLedger(text, store.ref);
  store.keepCopy?.(commit, ledger.claims);
  return { commit, journalCommit, ledger };
}

/** `decide` runs again after any error, and has to recognise its own earlier write. */
export async function changeLedger<Result>(
  { ledger: store, now, onChange }: LedgerAccess,
  decide: (change: LedgerChange) => Result | Promise<Result>,
): Promise<{ result: Result; claims: readonly Claim[]; retries: number }> {
  let firstTriedAt: number | undefined;
  // Those of the last try that wrote: after a lost reply, the next try finds nothing left to do.
  let events: LedgerEvent[] = [];
  const done = await swapUntilDone(store, async () => {
    const { commit, ledger } = await fetchLedger(store);
    const change = new LedgerChange(ledger, now(), firstTriedAt);
    firstTriedAt ??= change.now;
    const result = { value: await decide(change), change };
    if (change.events.length === 0) return { commit, result };
    events = change.events;
    const message = commitMessage(events, change.now, crypto.randomUUID());
    return { commit, result, write: { text: writeLedger(change.ledger), message } };
  });
  const { value, change } = done.result;
  if (done.written) store.keepCopy?.(done.written, change.ledger.claims);
  if (events.length > 0) onChange?.(events);
  return { result: value, claims: change.claims, retries: done.retries };
}

export async function readLeases({ ledger, now }: LedgerAccess): Promise<Map<Ref, Lease>> {
  return leasesOf((await fetchLedger(ledger)).ledger.claims, now());
}

/** A repository's issues, specs and claims, all from the tracker. */
export function sourcesOf(tracker: Tracker, config: Config): Sources {
  const access = { ledger: tracker.ledgerAt(config.claims.ref), now: () => tracker.now() };
  return {
    source: tracker,
    tracker,
    files: tracker.code,
    config,
    readLeases: () => readLeases(access),
    readJournal: () => fetchJournal(access.ledger),
  };
}

/** The same sources for one report: claims, journal and history are all as one read of the ledger found them. */
export async function withOneLedgerRead(
  sources: Sources,
): Promise<Sources & { ledger?: Pick<StoredLedger, 'commit'> }> {
  const { tracker, config } = sources;
  if (!tracker) return sources;
  const store = tracker.ledgerAt(config.claims.ref);
  const { commit, journalCommit, text } = tracker.recallLedger(store.ref) ?? (await store.read());
  const ledger = readLedger(text, store.ref);
  return {
    ...sources,
    ledger: { commit },
    readLeases: async () => leasesOf(ledger.claims, tracker.now()),
    readJournal: () => journalAt(store, journalCommit),
  };
}
