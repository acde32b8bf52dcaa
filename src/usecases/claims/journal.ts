import * as z from 'zod';
import { notBefore } from '../../core/claims/changes.ts';
import { ATTACHMENT_FILE, isoTime, LEDGER_FILE, messageWith, readStored } from '../../core/claims/ledger.ts';
import type { JournalEvent } from '../../core/handoff/events.ts';
import { type Journal, readJournal, writeJournal } from '../../core/handoff/journal.ts';
import type { LedgerStore, RefStore } from '../ports/ports.ts';
import type { LedgerAccess } from './ledger.ts';
import { swapUntilDone } from './swap.ts';

/** What a step adds. `journal` is the index as it should be afterwards. */
export interface JournalWrite {
  journal: Journal;
  events: JournalEvent[];
  attachment?: object;
}

const ATTACHMENT_FORMAT = 1;

/** The journal at the commit that a read of the ledger saw. */
export async function journalAt(
  { journal: store }: LedgerStore,
  commit: string | undefined,
): Promise<Journal> {
  return readJournal(commit && (await store.readFile(commit, LEDGER_FILE)), commit, store.ref);
}

export async function fetchJournal({ journal: store }: LedgerStore): Promise<Journal> {
  const { commit, text } = await store.read();
  return readJournal(text, commit, store.ref);
}

export async function readAttachment<Data>(
  store: RefStore,
  commit: string | null,
  shape: z.ZodType<Data>,
): Promise<Data> {
  const text = commit ? await store.readFile(commit, ATTACHMENT_FILE) : '';
  return readStored(text, store.ref, ATTACHMENT_FORMAT, z.object({ content: shape })).content as Data;
}

/** `decide` runs again after each lost race. It is given the time to record, which is never before `earliest`. */
export async function changeJournal<Result>(
  { ledger: { journal: store }, now }: LedgerAccess,
  decide: (journal: Journal, at: string) => Promise<{ result: Result; write?: JournalWrite }>,
  earliest = 0,
): Promise<Result> {
  const id = crypto.randomUUID().slice(-12);
  let tried: { result: Result } | undefined;
  const done = await swapUntilDone(store, async () => {
    const { commit, text } = await store.read();
    const journal = readJournal(text, commit, store.ref);
    if (tried && journal.writes.includes(id)) return { commit, result: tried.result };
    const time = notBefore(notBefore(now(), earliest), Date.parse(journal.written_at));
    const { result, write } = await decide(journal, isoTime(time));
    tried = { result };
    if (!write) return { commit, result };
    const { events, attachment } = write;
    const subject = events
      .slice(0, 3)
      .map(({ type, agent }) => `${type} (${agent})`)
      .join(', ');
    const counted = { written_at: isoTime(time), event_count: journal.event_count + events.length };
    return {
      commit,
      result,
      write: {
        text: writeJournal({ ...write.journal, ...counted, writes: [...journal.writes, id] }),
        message: messageWith(subject, events, time, id),
        attachment: attachment && `${JSON.stringify({ version: ATTACHMENT_FORMAT, content: attachment })}\n`,
      },
    };
  });
  return done.result;
}
