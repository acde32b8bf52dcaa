import { randomBytes } from 'node:crypto';
import { agentIn } from '../../../adapters/git/plumbing/local-state.ts';
import { readRecord } from '../../../adapters/git/plumbing/worktree-record.ts';
import { isLive } from '../../../core/claims/claim.ts';
import { numberedNames } from '../../../core/worktrees/agent-names.ts';
import { readClaims } from '../../../usecases/claims/claims.ts';
import type { Clone } from './clone.ts';

export async function agentNames(
  { session, shell }: Clone,
  asked: { number?: number; agent?: string; count?: number },
): Promise<string[]> {
  const given = asked.agent ?? (shell.env.SIGNALBOX_AGENT?.trim() || undefined);
  const generated = `agent-${randomBytes(4).toString('hex')}`;
  if (asked.count !== undefined && asked.count > 1) {
    const live = (await readClaims(session)).filter((claim) => isLive(claim, session.now()));
    return numberedNames(
      given ?? generated,
      asked.count,
      live.map(({ agent }) => agent),
    );
  }
  // Only inside the issue's own worktree: from anywhere else, a nameless start is another agent.
  const numberHere = session.folders && readRecord(session.folders.own)?.issue?.number;
  const resident = numberHere && numberHere === asked.number ? agentIn(session.folders, {}) : undefined;
  return [given ?? resident ?? generated];
}
