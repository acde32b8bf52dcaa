import { LedgerChange, readAgentName } from '../agents/changes.ts';
import { localRef } from '../backlog/ref.ts';
import {
  advance,
  type Checkpoint,
  checkpointShape,
  openBlockers,
  type ProgressUpdate,
} from '../journal/checkpoint.ts';
import { type Reliance, summariseHandoffs } from '../journal/handoffs.ts';
import { addUsage, type Journal, type UsageRow } from '../journal/journal.ts';
import { valueShape } from '../journal/values.ts';
import { shorten } from '../text/words.ts';
import { onlyClaimOf, renewClaims } from './claims.ts';
import type { Desk } from './desk.ts';
import { changeJournal, fetchJournal, readAttachment } from './journal.ts';
import { fetchLedger, type LedgerAccess } from './ledger.ts';
import type { LedgerStore } from './ports.ts';

export interface CheckpointRequest {
  number: number;
  agent: string;
  update: ProgressUpdate;
  /** Spent since the last checkpoint. */
  usage: Pick<UsageRow, 'model' | 'tokens' | 'cost'>[];
  branch?: string;
  head?: string;
}

/** What earlier work on an issue leaves to whoever comes next. */
export interface Handoff {
  checkpoint: Checkpoint | undefined;
  /** The shared values that it read, as they are now. */
  values: (Reliance & { value: unknown })[];
}

const BLOCKERS_SHOWN = 5;
const SHOWN_LENGTH = 200;

export async function issueHeldBy(access: LedgerAccess, agent: string): Promise<number> {
  const { ledger } = await fetchLedger(access.ledger);
  return onlyClaimOf(new LedgerChange(ledger, access.now()), readAgentName(agent)).number;
}

/** Only the holder may: an agent that wakes after its lease must not write over its successor's position. */
export async function recordCheckpoint(desk: Desk, request: CheckpointRequest): Promise<Checkpoint> {
  const name = readAgentName(request.agent);
  const { ledger } = await fetchLedger(desk.ledger);
  const seen = new LedgerChange(ledger, desk.now());
  const { number } = request;
  const { agent, branch, ttl, expiresAt } = seen.ownClaim(number, name);
  let tries = 0;

  const { checkpoint, isNews } = await changeJournal(
    desk,
    async (journal, at) => {
      // The successor's own checkpoint may be what won the race.
      if (tries++ > 0)
        new LedgerChange((await fetchLedger(desk.ledger)).ledger, desk.now()).ownClaim(number, name);
      const before = await checkpointIn(desk.ledger, journal, number);
      const progress = advance(before, request.update);
      const made: Checkpoint = {
        number,
        agent,
        at,
        ...progress,
        branch: request.branch ?? branch,
        head: request.head,
      };
      const open = openBlockers(made);
      const blockers = open.slice(0, BLOCKERS_SHOWN).map((text) => shorten(text, SHOWN_LENGTH));
      const data = {
        step: made.step,
        next: made.next,
        decisions: made.decisions.length,
        open_blockers: open.length,
        usage: request.usage,
      };
      const others = journal.checkpoints.filter((each) => each.number !== number);
      const shown = (each: Checkpoint | undefined): string =>
        each && openBlockers(each).length > 0 ? [each.agent, ...openBlockers(each)].join('\n') : '';
      return {
        result: { checkpoint: made, isNews: shown(made) !== shown(before) },
        write: {
          journal: {
            ...journal,
            checkpoints: [...others, { number, agent, blockers, open_blockers: open.length, commit: null }],
            usage: request.usage.reduce<UsageRow[]>(
              (rows, each) => addUsage(rows, { number, agent, ...each }),
              journal.usage,
            ),
          },
          events: [{ type: 'checkpoint', topic: 'checkpoint', agent, number, data }],
          attachment: made,
        },
      };
    },
    ledger.writtenAt + 1,
  );
  // A checkpoint is a sign of life, but frequent ones must leave the claims' ref alone.
  if (expiresAt - desk.now() < ttl / 2) await renewClaims(desk, { agent, whenDue: true });
  if (isNews) await desk.mirror(number);
  return checkpoint;
}

async function checkpointIn(
  store: LedgerStore,
  journal: Journal,
  number: number,
): Promise<Checkpoint | undefined> {
  const entry = journal.checkpoints.find((each) => each.number === number);
  return entry && readAttachment(store.journal, entry.commit, checkpointShape);
}

export async function readHandoff(
  { ledger }: Pick<LedgerAccess, 'ledger'>,
  number: number,
): Promise<Handoff> {
  const journal = await fetchJournal(ledger);
  const values: Handoff['values'] = [];
  for (const reliance of summariseHandoffs(journal).get(localRef(number))?.reliances ?? []) {
    const commit = journal.values.find(({ key }) => key === reliance.key)?.commit ?? null;
    values.push({ ...reliance, value: (await readAttachment(ledger.journal, commit, valueShape)).value });
  }
  return { checkpoint: await checkpointIn(ledger, journal, number), values };
}
