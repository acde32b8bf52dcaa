import * as z from 'zod';
import { InputError } from '../../lib/errors.ts';
import { countBytes } from '../../lib/text/decode.ts';
import { commitSha, MAX_LEDGER_BYTES, readStored } from '../claims/ledger.ts';

/*
 * The journal is the ledger's second ref, so that checkpoints and shared state never race with claims.
 * Its file is an index: a checkpoint or a value lies in the commit that wrote it, as `attachment.json`.
 */

const FORMAT = 1;
const MAX_CHECKPOINTS = 1000;
const MAX_READS = 1500;
const MAX_USAGE_ROWS = 2000;
const MAX_WRITE_IDS = 200;

/** Null stands for the commit that holds this index, whose name it cannot know. */
const commit = commitSha.nullable();

const checkpointEntry = z.object({
  number: z.int().positive(),
  agent: z.string(),
  /** The first few open ones, shortened, and how many there are. */
  blockers: z.array(z.string()),
  open_blockers: z.number(),
  /** This checkpoint raised a blocker, and named nothing to do next. */
  stopped: z.boolean().optional(),
  commit,
});
const valueEntry = z.object({
  key: z.string(),
  version: z.int().positive(),
  fingerprint: z.string(),
  agent: z.string(),
  at: z.string(),
  commit,
});
/** Kept by issue, so that whoever takes the claim over inherits it. */
const readEntry = z.object({
  number: z.int().positive(),
  key: z.string(),
  version: z.int(),
  fingerprint: z.string(),
});
/** The oldest rows lose their issue and agent, and still count in each model's total. */
const usageRow = z.object({
  number: z.int().positive().nullable(),
  agent: z.string().nullable(),
  model: z.string(),
  tokens: z.number().optional(),
  cost: z.number().optional(),
});

const stored = z.object({
  version: z.literal(FORMAT),
  written_at: z.iso.datetime(),
  event_count: z.int().nonnegative(),
  /** The last writes, by which one whose reply was lost knows that it landed. */
  writes: z.array(z.string()),
  checkpoints: z.array(checkpointEntry),
  values: z.array(valueEntry),
  reads: z.array(readEntry),
  usage: z.array(usageRow),
});

/** Its lists are oldest first. */
export type Journal = z.infer<typeof stored>;
export type ValueEntry = z.infer<typeof valueEntry>;
export type UsageRow = z.infer<typeof usageRow>;

export function journalRefOf(ledgerRef: string): string {
  return `${ledgerRef}-journal`;
}

export function readJournal(text: string | undefined, at: string | undefined, ref: string): Journal {
  if (text === undefined || at === undefined) {
    const lists = { writes: [], checkpoints: [], values: [], reads: [], usage: [] };
    return { version: FORMAT, written_at: new Date(0).toISOString(), event_count: 0, ...lists };
  }
  const journal = readStored(text, ref, FORMAT, stored);
  for (const entry of [...journal.checkpoints, ...journal.values]) entry.commit ??= at;
  return journal;
}

/** What is oldest leaves the index when it grows too large. It stays in the history. */
export function writeJournal(journal: Journal): string {
  const bounded = {
    ...journal,
    writes: journal.writes.slice(-MAX_WRITE_IDS),
    reads: journal.reads.slice(-MAX_READS),
    usage: foldUsage(journal.usage),
  };
  for (let kept = MAX_CHECKPOINTS; kept > 0; kept = Math.floor(kept * 0.8)) {
    const text = layOut({ ...bounded, checkpoints: journal.checkpoints.slice(-kept) });
    if (countBytes(text) <= MAX_LEDGER_BYTES) return text;
  }
  throw new InputError('The journal is full. Use shorter names for keys, agents and models.');
}

/** An entry to a line, so that git stores a write as a small delta and `git log -p` reads well. */
function layOut(journal: Journal): string {
  const fields = Object.entries(journal).map(([name, value]) => {
    const text = Array.isArray(value)
      ? `[${value.map((each) => `\n${JSON.stringify(each)}`).join()}\n]`
      : JSON.stringify(value);
    return `"${name}":${text}`;
  });
  return `{${fields.join()}}\n`;
}

/** Adds to the row of the same issue, agent and model, and moves that row last. */
export function addUsage(rows: readonly UsageRow[], added: UsageRow): UsageRow[] {
  const same = rows.find(
    ({ number, agent, model }) => number === added.number && agent === added.agent && model === added.model,
  );
  const row = { ...added, tokens: sum(same?.tokens, added.tokens), cost: sum(same?.cost, added.cost) };
  return [...rows.filter((each) => each !== same), row];
}

/** Nothing plus nothing is not zero. */
export function sum(one: number | undefined, other: number | undefined): number | undefined {
  return one === undefined && other === undefined
    ? undefined
    : Math.round(((one ?? 0) + (other ?? 0)) * 1e6) / 1e6;
}

function foldUsage(rows: readonly UsageRow[]): UsageRow[] {
  const named = rows.filter(({ number }) => number !== null);
  let folded = rows.filter(({ number }) => number === null);
  for (const row of named.slice(0, -MAX_USAGE_ROWS))
    folded = addUsage(folded, { ...row, number: null, agent: null });
  return [...folded, ...named.slice(-MAX_USAGE_ROWS)];
}
