import { LedgerChange } from '../../src/core/claims/changes.ts';
import { renewClaims, renewTogether } from '../../src/usecases/claims/claims.ts';
import { changeLedger, fetchLedger } from '../../src/usecases/claims/ledger.ts';

const TTL_SECONDS = 1800;
const MINUTES = 240;

/** How often each agent asks for a renewal, and what it then calls. */
export const HABITS = {
  '`heartbeat --force` every minute': {
    seconds: 60,
    renew: (session, { agent }) => renewClaims(session, { agent }),
  },
  '`heartbeat` every minute': {
    seconds: 60,
    renew: (session, { agent }) => renewClaims(session, { agent, whenDue: true }),
  },
  'one `start --run` for all': {
    seconds: TTL_SECONDS / 3,
    renew: (session, _, all) => renewTogether(session, all),
  },
};

/** Agents that claim five seconds apart and keep their claims for four hours, on a simulated clock and ledger. */
export async function pushesPerMinute(agents: number, { seconds, renew }): Promise<number> {
  let [second, pushes] = [0, 0];
  let stored = {};
  const ledger = {
    ref: 'refs/signalbox/ledger',
    read: async () => stored,
    async swap(_, text) {
      stored = { commit: String(++pushes), text };
      return String(pushes);
    },
  };
  const session = { ledger, now: () => Date.UTC(2026, 0, 1) + second * 1000 };
  const held = [];
  for (; second < MINUTES * 60; second += 5) {
    for (const [index, claim] of held.entries())
      if ((second - index * 5) % seconds === 0) await renew(session, claim, held);
    if (held.length === agents) continue;
    const number = held.length + 1;
    const terms = {
      id: `id-${number}`,
      number,
      agent: `agent-${number}`,
      files: [],
      ttl: TTL_SECONDS * 1000,
    };
    held.push((await changeLedger(session, (change) => change.take(terms))).result);
  }
  const last = new LedgerChange((await fetchLedger(ledger)).ledger, session.now());
  for (const { number, agent } of held) last.ownClaim(number, agent);
  return (pushes - agents) / MINUTES;
}
