import { readAgentName } from '../../core/claims/changes.ts';
import {
  type Cursor,
  type FeedEvent,
  type JournalEvent,
  mergeEvents,
  OWN_TOPICS,
  type RecordedEvent,
  recordedIn,
} from '../../core/handoff/events.ts';
import { readName } from '../../core/handoff/values.ts';
import { InputError } from '../../lib/errors.ts';
import { changeJournal, journalAt } from '../claims/journal.ts';
import { fetchLedger, type LedgerAccess } from '../claims/ledger.ts';
import type { LedgerStore, RefStore } from '../ports/ports.ts';

/**
 * All that happened after a cursor, and the cursor to go on from. Both refs are read at one moment.
 * `isBehind` says that the history, as it was read, ends before the cursor. */
export async function readEvents(
  store: LedgerStore,
  since: Cursor | 'now',
): Promise<{ events: FeedEvent[]; cursor: Cursor; isBehind: boolean }> {
  const { commit, journalCommit, ledger } = await fetchLedger(store);
  const cursor = { claims: ledger.eventCount, journal: (await journalAt(store, journalCommit)).event_count };
  const from = since === 'now' ? cursor : since;
  if (from.claims > cursor.claims || from.journal > cursor.journal)
    return { events: [], cursor, isBehind: true };
  const claims = await lastEvents(store, commit, cursor.claims - from.claims);
  const journal = await lastEvents(store.journal, journalCommit, cursor.journal - from.journal);
  return { events: mergeEvents(claims, journal, cursor), cursor, isBehind: false };
}

/** Oldest first. It reads no further back than it must. */
async function lastEvents(
  store: RefStore,
  head: string | undefined,
  amount: number,
): Promise<RecordedEvent[]> {
  const newestFirst: RecordedEvent[] = [];
  if (!head || amount === 0) return newestFirst;
  for await (const messages of store.readMessages(head, amount)) {
    for (const message of messages) newestFirst.push(...recordedIn(message).reverse());
    if (newestFirst.length >= amount) return newestFirst.slice(0, amount).reverse();
  }
  throw new InputError(
    `The history of ${store.ref} lacks events that it counts: it was rewritten, or fetched in part. Start from --since now.`,
  );
}

export async function publishEvent(
  access: LedgerAccess,
  request: Pick<JournalEvent, 'topic' | 'agent' | 'number' | 'data'>,
): Promise<JournalEvent & { at: string }> {
  const topic = readName('topic', request.topic);
  if (OWN_TOPICS.test(topic))
    throw new InputError("Topics under claim, checkpoint and state are Signalbox's own. Choose another.");
  const event: JournalEvent = {
    type: 'published',
    topic,
    agent: readAgentName(request.agent),
    number: request.number,
    data: request.data,
  };
  return changeJournal(access, async (journal, at) => ({
    result: { ...event, at },
    write: { journal, events: [event] },
  }));
}
