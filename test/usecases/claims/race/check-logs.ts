import { sharedBy, type Task } from './backlog.ts';
import type { Entry } from './track.ts';

interface Holding {
  agent: string;
  number: number;
  from: number;
  /** When the issue was done or the lease ended, whichever came first. Death does not end it. */
  until: number;
}

/** Closing an issue ends every claim on it, also one that is made later from an older export. */
export function doneAt(entries: Entry[], number: number): number {
  return Math.min(
    ...entries.flatMap((entry) => (entry.type === 'stopped' && entry.number === number ? entry.at : [])),
  );
}

function holdingsIn(entries: Entry[]): Holding[] {
  const holdings: Holding[] = [];
  for (const entry of entries) {
    const { agent, at } = entry;
    const latest = holdings.findLast((each) => each.agent === agent);
    if (entry.type === 'told')
      holdings.push({ agent, number: entry.number, from: at, until: entry.expiresAt });
    if (latest && entry.type === 'renewed') latest.until = entry.expiresAt;
  }
  return holdings.map((each) => ({ ...each, until: Math.min(each.until, doneAt(entries, each.number)) }));
}

function* heldTwice(tasks: Task[], holdings: Holding[]): Generator<string> {
  for (const [index, one] of holdings.entries()) {
    for (const other of holdings.slice(index + 1)) {
      const isAtOnce = Math.max(one.from, other.from) < Math.min(one.until, other.until);
      const shared = isAtOnce && sharedBy(tasks, one.number, other.number);
      if (shared) yield `${one.agent} and ${other.agent} were both told that they held ${shared}`;
    }
  }
}

/** What the workers' own logs show to be wrong. The ledger is not looked at. */
export function* checkLogs(tasks: Task[], entries: Entry[]): Generator<string> {
  yield* heldTwice(tasks, holdingsIn(entries));
  for (const entry of entries) {
    if (entry.type === 'failed') yield `${entry.agent}: ${entry.message}`;
    if (entry.type !== 'told') continue;
    const { agent, number, files, at } = entry;
    const { globs = [], blockers = [] } = tasks[number - 1] ?? {};
    if (files.toSorted().join() !== globs.toSorted().join())
      yield `${agent} got #${number} with the locks [${files}], not [${globs}]`;
    for (const blocker of blockers)
      if (doneAt(entries, blocker) > at) yield `${agent} got #${number} before #${blocker} was done`;
  }
  for (const { number } of tasks)
    if (!Number.isFinite(doneAt(entries, number))) yield `#${number} was never done`;
}
