import { sharedBy, type Task } from './backlog.ts';
import { doneAt } from './check-logs.ts';
import type { LedgerCommit } from './remote.ts';
import type { Entry } from './track.ts';

/** What the ledger's history shows to be wrong. The workers' logs are not looked at. */
export function* checkHistory(
  tasks: Task[],
  history: LedgerCommit[],
  acceptedTips: string[],
): Generator<string> {
  for (const [index, { sha, parents, writtenAt, claims }] of history.entries()) {
    if (parents.join() !== (history[index - 1]?.sha ?? '')) yield `the history is not linear at ${sha}`;
    const live = claims.filter(({ expires_at }) => Date.parse(expires_at) > writtenAt);
    for (const [position, one] of live.entries()) {
      for (const other of live.slice(position + 1)) {
        const shared = sharedBy(tasks, one.number, other.number);
        if (shared) yield `${one.agent} and ${other.agent} both hold ${shared} at ${sha}`;
      }
    }
  }
  // A forced push leaves a history that looks linear.
  const kept = new Set(history.map(({ sha }) => sha));
  for (const sha of acceptedTips) if (!kept.has(sha)) yield `${sha} was accepted and then overwritten`;
}

/** Where the ledger and the logs tell different stories. */
export function* checkAgreement(
  history: LedgerCommit[],
  entries: Entry[],
  killed: string[],
  end: number,
): Generator<string> {
  const told = entries.filter((entry) => entry.type === 'told');
  const unmatched = new Set(told);
  /** The worker died waiting for its answer, or the claim was gone again by the time it had one. */
  const isExcused = (agent: string, id: string, since: LedgerCommit[]): boolean => {
    const madeAt = since[0]?.writtenAt ?? 0;
    const answer = entries.find(
      (entry) => entry.agent === agent && ['told', 'refused'].includes(entry.type) && entry.at >= madeAt,
    );
    if (!answer) return killed.includes(agent) && diedMidClaim(entries, agent);
    return since.some(
      ({ writtenAt, claims }) => writtenAt <= answer.at && !claims.some((claim) => claim.id === id),
    );
  };

  for (const [index, { sha, writtenAt, claims }] of history.entries()) {
    const before = history[index - 1]?.claims ?? [];
    for (const { id, agent, number, expires_at } of claims) {
      if (before.some((claim) => claim.id === id)) continue;
      const answer = told.find(
        (entry) =>
          entry.agent === agent && entry.number === number && entry.expiresAt === Date.parse(expires_at),
      );
      if (answer) unmatched.delete(answer);
      else if (!isExcused(agent, id, history.slice(index)))
        yield `${agent} was never told of its claim on #${number}`;
    }
    for (const { id, agent, number, expires_at } of before) {
      if (claims.some((claim) => claim.id === id) || writtenAt >= Date.parse(expires_at)) continue;
      if (doneAt(entries, number) > writtenAt) yield `${agent} lost #${number} within its lease at ${sha}`;
    }
  }
  for (const { agent, number } of unmatched)
    yield `${agent} was told of a claim on #${number} that the ledger lacks`;

  // A release is refused once the lease is over, so only such a claim may stay behind.
  for (const { agent, number, expires_at } of history.at(-1)?.claims ?? [])
    if (!killed.includes(agent) && Date.parse(expires_at) > end)
      yield `${agent} left its claim on #${number} behind`;
}

export const diedMidClaim = (entries: Entry[], agent: string): boolean =>
  entries.findLast((entry) => entry.agent === agent)?.type === 'asked';
