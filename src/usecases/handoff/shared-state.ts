import { readAgentName } from '../../core/claims/changes.ts';
import { isClaimedBy, isLive } from '../../core/claims/claim.ts';
import type { JournalEvent } from '../../core/handoff/events.ts';
import type { Journal, ValueEntry } from '../../core/handoff/journal.ts';
import {
  fingerprintOf,
  MAX_KEYS,
  readName,
  type SharedValue,
  valueShape,
} from '../../core/handoff/values.ts';
import { InputError, Refusal } from '../../lib/errors.ts';
import { likelyMeant } from '../../lib/text/words.ts';
import type { AgentSession } from '../claims/agent-session.ts';
import { changeJournal, fetchJournal, readAttachment } from '../claims/journal.ts';
import { fetchLedger } from '../claims/ledger.ts';

export interface StateRequest {
  key: string;
  agent: string;
  /** The version that the writer has seen, or 0 for none. */
  expected?: number;
  /** Where a value breaks a JSON Schema, in words. */
  validate(value: unknown, schema: unknown): Promise<string[]>;
}

export interface Written {
  stored: SharedValue;
  isChanged: boolean;
  /** Issues whose work read the version before. */
  affected: number[];
}

/** Each is a pass over GitHub. The next sweep tells the others. */
const MAX_TOLD_AT_ONCE = 10;

/** The issues that an agent holds, and a time after which they were claimed. */
async function claimsOfAgent(
  session: AgentSession,
  agent: string | undefined,
): Promise<{ numbers: number[]; since: number }> {
  const { claims, writtenAt } = (await fetchLedger(session.ledger)).ledger;
  const own = claims.filter((claim) => isClaimedBy(claim, agent) && isLive(claim, session.now()));
  return { numbers: own.map(({ number }) => number), since: writtenAt + 1 };
}

function entryOf({ values }: Journal, key: string): ValueEntry {
  const entry = values.find((each) => each.key === key);
  if (entry) return entry;
  const meant = likelyMeant(
    key,
    values.map((each) => each.key),
  );
  throw new Refusal(
    `There is no value called ${key}. ${meant ? `Did you mean ${meant}?` : 'signalbox state get lists the keys.'}`,
  );
}

function withReads(
  journal: Journal,
  numbers: number[],
  { key, version, fingerprint }: Omit<ValueEntry, 'agent' | 'at' | 'commit'>,
): Journal {
  const others = journal.reads.filter((read) => read.key !== key || !numbers.includes(read.number));
  return {
    ...journal,
    reads: [...others, ...numbers.map((number) => ({ number, key, version, fingerprint }))],
  };
}

/** An agent with a claim is from now on told when the value changes. */
export async function getValue(
  session: AgentSession,
  name: string,
  agent: string | undefined,
): Promise<SharedValue> {
  const key = readName('key', name);
  const { numbers, since } = await claimsOfAgent(session, agent);
  const { stored, caughtUp } = await changeJournal(
    session,
    async (journal) => {
      const entry = entryOf(journal, key);
      const earlier = journal.reads.filter((read) => read.key === key && numbers.includes(read.number));
      const unread = numbers.filter(
        (number) => !earlier.some((read) => read.number === number && read.version === entry.version),
      );
      const result = {
        stored: await readAttachment(session.ledger.journal, entry.commit, valueShape),
        caughtUp: earlier.flatMap((read) => (read.fingerprint === entry.fingerprint ? [] : read.number)),
      };
      if (!agent || unread.length === 0) return { result };
      const data = { key, version: entry.version };
      const events = unread.map(
        (number): JournalEvent => ({ type: 'state_read', topic: `claim.read`, agent, number, data }),
      );
      return { result, write: { journal: withReads(journal, unread, entry), events } };
    },
    since,
  );
  for (const number of caughtUp) await session.mirror(number);
  return stored;
}

export async function listValues(session: AgentSession): Promise<ValueEntry[]> {
  return (await fetchJournal(session.ledger)).values.toSorted((a, b) => (a.key < b.key ? -1 : 1));
}

/** Newest first. */
export async function readHistory(
  session: AgentSession,
  name: string,
  limit: number,
): Promise<SharedValue[]> {
  const versions: SharedValue[] = [];
  for await (const version of versionsOf(
    session,
    entryOf(await fetchJournal(session.ledger), readName('key', name)),
  ))
    if (versions.push(version) === limit) break;
  return versions;
}

async function* versionsOf(session: AgentSession, entry: ValueEntry): AsyncGenerator<SharedValue> {
  for (let commit = entry.commit ?? undefined; commit; ) {
    const version = await readAttachment(session.ledger.journal, commit, valueShape);
    yield version;
    commit = version.previous;
  }
}

/** `schema` replaces the key's schema. Without it the one that the key has applies. */
export function setValue(
  session: AgentSession,
  request: StateRequest & { value: unknown; schema?: unknown },
): Promise<Written> {
  return writeValue(session, request, async () => ({ value: request.value, schema: request.schema }));
}

/** Brings an old value back as a new version: by default the one before the present. */
export function rollBack(
  session: AgentSession,
  request: StateRequest & { version?: number },
): Promise<Written> {
  return writeValue(session, request, async (journal, key) => {
    const entry = entryOf(journal, key);
    const wanted = request.version ?? entry.version - 1;
    if (wanted < 1 || wanted > entry.version)
      throw new Refusal(
        `${key} is at version ${entry.version}, so there is no ${request.version ? `version ${wanted}` : 'earlier one'}.`,
      );
    for await (const { version, value } of versionsOf(session, entry))
      if (version === wanted) return { value, restores: version };
    throw new InputError(`Version ${wanted} of ${key} is missing from the journal's history.`);
  });
}

async function writeValue(
  session: AgentSession,
  request: StateRequest,
  choose: (journal: Journal, key: string) => Promise<Pick<SharedValue, 'value' | 'schema' | 'restores'>>,
): Promise<Written> {
  const [key, agent] = [readName('key', request.key), readAgentName(request.agent)];
  const { numbers, since } = await claimsOfAgent(session, agent);
  let { expected } = request;
  const { toTell, ...written } = await changeJournal<Written & { toTell: number[] }>(
    session,
    async (journal, at) => {
      const entry = journal.values.find((each) => each.key === key);
      const { value, schema: newSchema, restores } = await choose(journal, key);
      // Fixed at the first try, so that a lost race is refused and not retried over the winner.
      expected ??= versionSeenBy(journal, entry, agent, numbers);
      if (expected !== (entry?.version ?? 0)) throw conflict(key, entry, expected);
      if (!entry && journal.values.length >= MAX_KEYS)
        throw new InputError(`There are ${MAX_KEYS} keys already. Reuse one.`);

      const before = entry && (await readAttachment(session.ledger.journal, entry.commit, valueShape));
      const schema = newSchema === undefined ? before?.schema : newSchema;
      const faults = schema === undefined ? [] : await request.validate(value, schema);
      if (faults.length > 0)
        throw new Refusal(
          `The value breaks the schema of ${key}, and was not stored:${faults.map((each) => `\n  ${each}`).join('')}`,
          { faults },
        );

      const fingerprint = fingerprintOf(value);
      if (
        before &&
        entry.fingerprint === fingerprint &&
        fingerprintOf([schema]) === fingerprintOf([before.schema])
      )
        return { result: { stored: before, isChanged: false, affected: [], toTell: [] } };
      const version = (entry?.version ?? 0) + 1;
      const stored = {
        key,
        version,
        value,
        schema,
        agent,
        at,
        restores,
        previous: entry?.commit ?? undefined,
      };
      const made = { key, version, fingerprint, agent, at, commit: null };
      const reads = journal.reads.filter((read) => read.key === key);
      const isAffected = (read: (typeof reads)[number]): boolean =>
        !numbers.includes(read.number) && read.fingerprint !== fingerprint;
      const turned = reads.filter((read) => isAffected(read) !== (read.fingerprint !== entry?.fingerprint));
      const values = [...journal.values.filter((each) => each !== entry), made];
      return {
        result: {
          stored,
          isChanged: true,
          affected: turned.filter(isAffected).map(({ number }) => number),
          toTell: turned.map(({ number }) => number),
        },
        write: {
          journal: withReads({ ...journal, values }, numbers, made),
          events: [
            {
              type: 'state_changed',
              topic: `state.${key}`,
              agent,
              number: numbers[0],
              data: { key, version, restores },
            },
          ],
          attachment: stored,
        },
      };
    },
    since,
  );
  for (const number of toTell.slice(-MAX_TOLD_AT_ONCE)) await session.mirror(number);
  return written;
}

/** The version that the agent wrote itself, or else the one that its claim read. */
function versionSeenBy(
  journal: Journal,
  entry: ValueEntry | undefined,
  agent: string,
  numbers: number[],
): number {
  if (entry?.agent.toLowerCase() === agent.toLowerCase()) return entry.version;
  const reads = journal.reads.filter(({ key, number }) => key === entry?.key && numbers.includes(number));
  return Math.max(0, ...reads.map(({ version }) => version));
}

function conflict(key: string, entry: ValueEntry | undefined, expected: number | undefined): Refusal {
  if (!entry)
    return new Refusal(`${key} does not exist yet. To create it, leave out --expect.`, { version: 0 });
  const seen = expected ? `not ${expected}` : 'which you have not read';
  return new Refusal(
    `${key} is at version ${entry.version}, from \`${entry.agent}\`, ${seen}. Nothing was stored. Read it with signalbox state get ${key}, then write with --expect ${entry.version}.`,
    { version: entry.version },
  );
}
