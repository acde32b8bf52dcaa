import { type Backlog, backlogOf } from '../backlog/backlog.ts';
import type { Ref } from '../backlog/ref.ts';
import type { Config } from '../config/config.ts';
import { summariseHandoffs } from '../journal/handoffs.ts';
import type { Pull } from '../trail/pull.ts';
import type { Forge } from './case.ts';
import { fetchJournal } from './journal.ts';
import { sourcesOf } from './ledger.ts';
import type { PullSource, Tracker } from './ports.ts';
import { extendSnapshot, readSnapshot } from './read-snapshot.ts';
import { standingWaivers } from './waivers.ts';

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
export async function readForge(
  tracker: Tracker,
  config: Config,
  pull: Pull | undefined,
  head: string,
): Promise<Forge> {
  const handoffs = summariseHandoffs(await fetchJournal(tracker.ledgerAt(config.claims.ref)));
  const reading = { ...sourcesOf(tracker, config), closedSteps: 1, handoffs };
  let backlog: Backlog | undefined;
  const backlogWith = async (refs: Ref[]): Promise<Backlog> => {
    const snapshot = await extendSnapshot(reading, backlog?.snapshot ?? (await readSnapshot(reading)), refs);
    if (snapshot !== backlog?.snapshot) backlog = backlogOf(snapshot, config);
    return backlog;
  };
  if (pull?.head !== head) return { backlogWith, pulls: tracker.pulls, ci: undefined, waivers: [] };
  const waivers = await standingWaivers(tracker, await tracker.readComments(pull.number), head);
  return { backlogWith, pulls: tracker.pulls, ci: await tracker.checks.read(head), waivers };
}
