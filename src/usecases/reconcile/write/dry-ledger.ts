import type { LedgerStore, RefStore, StoredLedger } from '../../ports/ports.ts';

/** A ledger whose changes stay in memory, so that a dry run answers `/claim` as a real one does. */
export function dryLedger(store: LedgerStore): LedgerStore {
  return { ...dryRef(store), journal: dryRef(store.journal) };
}

function dryRef(store: RefStore): RefStore {
  let changed: StoredLedger | undefined;
  return {
    ref: store.ref,
    read: async () => changed ?? store.read(),
    readFile: (commit, name) => store.readFile(commit, name),
    readMessages: (commit, limit) => store.readMessages(commit, limit),
    async swap(_expected, text) {
      changed = { ...(changed ?? (await store.read())), text };
      return changed.commit ?? '';
    },
  };
}
