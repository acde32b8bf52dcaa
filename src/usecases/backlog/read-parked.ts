import type { Snapshot } from '../../core/backlog/issue.ts';
import type { Ledger } from '../../core/claims/ledger.ts';
import { summariseHandoffs } from '../../core/handoff/handoffs.ts';
import type { Journal } from '../../core/handoff/journal.ts';
import { mayHaveParked, parkedBlockers } from '../../core/handoff/parked.ts';

/** The journal is read only if some claim has ended in a way that may have left a blocker open. */
export async function readParked(
  ledger: Pick<Ledger, 'claims' | 'parked'>,
  now: number,
  readJournal: () => Promise<Journal | undefined>,
): Promise<Snapshot['parked']> {
  const journal = mayHaveParked(ledger, now) ? await readJournal() : undefined;
  return journal && parkedBlockers(ledger, summariseHandoffs(journal));
}
