import { type Backlog, backlogOf } from '../../core/backlog/backlog.ts';
import type { Config } from '../../core/config/config.ts';
import { summariseHandoffs } from '../../core/handoff/handoffs.ts';
import type { Ref } from '../../core/tracker/ref.ts';
import type { Pull } from '../../core/trail/pull.ts';
import { extendSnapshot, readSnapshot } from '../backlog/read-snapshot.ts';
import { fetchJournal } from '../claims/journal.ts';
import { sourcesOf } from '../claims/ledger.ts';
import type { PullSource, Tracker } from '../ports/ports.ts';
import type { RemoteFacts } from './input.ts';
import { activeWaivers } from './waivers.ts';

/** The open pull request of a local branch. Many forks have a branch called `main`, so there the commit must match. */
export async function pullOfBranch(
  source: PullSource,
  branch: string,
  commits: string[],
): Promise<Pull | undefined> {
  const candidates = (await source.list()).filter(
    (pull) => pull.state === 'open' && (!branch || pull.branch === branch),
  );
  return (
    candidates.find(({ head }) => commits.includes(head)) ??
    candidates.find(({ isFork }) => branch && !isFork)
  );
}

/** What the App would know of a commit, read with a person's token. CI and waivers count only once it is pushed. */
export async function readRemoteFacts(
  tracker: Tracker,
  config: Config,
  pull: Pull | undefined,
  head: string,
): Promise<RemoteFacts> {
  const handoffs = summariseHandoffs(await fetchJournal(tracker.ledgerAt(config.claims.ref)));
  const reading = { ...sourcesOf(tracker, config), closedSteps: 1, handoffs };
  let backlog: Backlog | undefined;
  const backlogWith = async (refs: Ref[]): Promise<Backlog> => {
    const snapshot = await extendSnapshot(reading, backlog?.snapshot ?? (await readSnapshot(reading)), refs);
    if (snapshot !== backlog?.snapshot) backlog = backlogOf(snapshot, config);
    return backlog;
  };
  if (pull?.head !== head) return { backlogWith, pulls: tracker.pulls, ci: undefined, waivers: [] };
  const waivers = await activeWaivers(tracker, await tracker.readComments(pull.number), head);
  return { backlogWith, pulls: tracker.pulls, ci: await tracker.checks.read(head), waivers };
}
