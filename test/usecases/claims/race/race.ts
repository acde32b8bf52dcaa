import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { makeBacklog } from './backlog.ts';
import { bundleWorker } from './bundle.ts';
import { checkAgreement, checkHistory, diedMidClaim } from './check-ledger.ts';
import { checkLogs, doneAt } from './check-logs.ts';
import { Field } from './field.ts';
import { seeded } from './random.ts';
import { acceptedTips, createRemote, ledgerHistory } from './remote.ts';
import { DEATHS, type Death, type Plan, Track } from './track.ts';

export interface RaceOptions {
  seed: string;
  processes: number;
  issues: number;
  kills: number;
  lostReplyShare: number;
  ttlSeconds: number;
  /** Then the workers are stopped, and what is not done counts as a violation. */
  giveUpSeconds: number;
  /** Leaves the logs, the clones and the remote in place. */
  keepsFolder?: boolean;
  /** Called before the workers start, and runs beside them. */
  steer?: (track: Track, agents: string[]) => Promise<void>;
}

function planOf({ seed, issues, kills, lostReplyShare, ttlSeconds }: RaceOptions): Plan {
  const random = seeded(`${seed}/kills`);
  return {
    seed,
    ttlSeconds,
    lostReplyShare,
    tasks: makeBacklog(issues, seed),
    // In the first half, while there is still enough to claim for each death to happen.
    kills: Array.from({ length: kills }, (_, index) => ({
      whenDone: random.below(issues / 2),
      death: DEATHS[index % DEATHS.length] as Death,
    })),
  };
}

function judge(track: Track, remote: string, { agents, killed }: Field, startedAt: number) {
  const endedAt = Date.now();
  const { tasks } = track.plan();
  const entries = track.entries();
  const history = ledgerHistory(remote);
  return {
    violations: [
      ...checkLogs(tasks, entries),
      ...checkHistory(tasks, history, acceptedTips(remote)),
      ...checkAgreement(history, entries, killed, endedAt),
    ],
    seconds: (endedAt - startedAt) / 1000,
    done: track.done().size,
    /** Of each claim that a worker was told of. */
    retries: entries.flatMap((entry) => (entry.type === 'told' ? entry.retries : [])),
    /** Claims on issues that others had finished since the claimer wrote its export. */
    staleClaims: entries.filter((entry) => entry.type === 'told' && doneAt(entries, entry.number) < entry.at)
      .length,
    folder: track.root,
    ledgerWrites: history.length,
    kills: killed.length,
    killsMidClaim: killed.filter((agent) => diedMidClaim(entries, agent)).length,
    lostReplies: agents.reduce((sum, agent) => sum + track.standIn(agent).lostReplies, 0),
  };
}

/** Real processes, each in its own clone of one remote, drain a backlog. */
export async function race(options: RaceOptions) {
  const track = new Track(mkdtempSync(join(tmpdir(), 'signalbox-race-')));
  let field: Field | undefined;
  try {
    track.lay(planOf(options));
    const remote = createRemote(track.root);
    const workers = new Field(track, remote, await bundleWorker(join(track.root, 'bundle')));
    field = workers;
    const agents = Array.from({ length: options.processes }, () => workers.enter());
    const startedAt = Date.now();
    await Promise.race([
      Promise.all([options.steer?.(track, agents), ...agents.map((agent) => workers.run(agent))]),
      sleep(options.giveUpSeconds * 1000, undefined, { ref: false }),
    ]);
    await workers.stop();
    return judge(track, remote, workers, startedAt);
  } finally {
    await field?.stop();
    if (!options.keepsFolder) rmSync(track.root, { recursive: true, force: true, maxRetries: 5 });
  }
}
