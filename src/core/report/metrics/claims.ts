import type { Ending } from './endings.ts';
import type { Listing } from './listing.ts';
import type { Measure } from './measure.ts';
import type { AgentRecord, Window } from './metric.ts';
import { shareOf } from './statistics.ts';
import { isWithin, type Windows, wholeDaysFrom } from './window.ts';

export function claimsFinished(endings: Listing<Ending>): Measure {
  return {
    id: 'claims_finished',
    name: 'Claims finished',
    definition:
      'The share of ended claims that led to a pull request, a closed issue or a release by their holder; the rest expired.',
    unit: 'percent',
    side: 'over',
    sources: [endings],
    whenEmpty: 'No claim ended.',
    valueIn: (window) =>
      shareOf(
        endings.items.filter(({ at }) => isWithin(at, window)),
        ({ isFinished }) => isFinished,
      ),
  };
}

/** The busiest first. They cover the same days as the share of claims finished. */
export function agentRecords(
  { items, completeFrom }: Listing<Ending>,
  { current, previous }: Windows,
): AgentRecord[] {
  const covered = wholeDaysFrom(completeFrom, current);
  if (!covered) return [];
  const hasPrevious = completeFrom <= previous.from;
  const counted: Window = { from: hasPrevious ? previous.from : covered.from, to: current.to };
  const records = new Map<string, AgentRecord>();
  for (const { agent, at, isFinished } of items.filter((each) => isWithin(each.at, counted))) {
    // The ledger takes names in any case to be one agent.
    const record = records.get(agent.toLowerCase()) ?? {
      agent,
      finished: 0,
      expired: 0,
      previous: hasPrevious ? { finished: 0, expired: 0 } : undefined,
    };
    records.set(agent.toLowerCase(), record);
    const tally = isWithin(at, current) ? record : record.previous;
    if (tally) tally[isFinished ? 'finished' : 'expired']++;
  }
  const ended = ({ finished, expired }: AgentRecord): number => finished + expired;
  return [...records.values()].sort((a, b) => ended(b) - ended(a) || (a.agent < b.agent ? -1 : 1));
}
