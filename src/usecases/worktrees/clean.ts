import { type Claim, isClaimedBy, isLive } from '../../core/claims/claim.ts';
import {
  type CleanupDecision,
  judgeWorktree,
  keep,
  REASONS,
  type WorktreeFacts,
} from '../../core/worktrees/cleanup.ts';
import { messageOf, Refusal } from '../../lib/errors.ts';
import type { AgentSession } from '../claims/agent-session.ts';
import { readClaims, releaseClaim } from '../claims/claims.ts';

export interface Cleanable {
  path: string;
  branch: string | undefined;
  number: number | undefined;
  agent: string | undefined;
  inspect(): Promise<Omit<WorktreeFacts, 'isClaimed'>>;
  /** Fails if it has changed since it was listed. */
  remove(decision: CleanupDecision): Promise<void>;
}

export interface Cleaned extends CleanupDecision {
  worktree: Cleanable;
  message: string;
  releasesClaim: boolean;
}

/** List the worktrees first: the claims are read here, so each that was listed has its claim among them. */
export async function* clean(
  session: AgentSession,
  worktrees: readonly Cleanable[],
  { isDryRun }: { isDryRun: boolean },
): AsyncGenerator<Cleaned> {
  const claims = await readClaims(session);
  for (const worktree of worktrees) {
    const claim = claims.find(({ number }) => number === worktree.number);
    let decision: CleanupDecision;
    try {
      decision = judgeWorktree({
        ...(await worktree.inspect()),
        isClaimed: !!claim && isLive(claim, session.now()),
      });
      if (decision.removesWorktree && !isDryRun) await worktree.remove(decision);
    } catch (error) {
      yield { ...keep('failed'), worktree, message: messageOf(error), releasesClaim: false };
      continue;
    }
    const isDone = decision.removesBranch && !!claim && isClaimedBy(claim, worktree.agent);
    const releasesClaim = isDone && (isDryRun || (await release(session, claim)));
    yield { ...decision, worktree, message: REASONS[decision.reason], releasesClaim };
  }
}

async function release(session: AgentSession, { number, agent }: Claim): Promise<boolean> {
  try {
    await releaseClaim(session, { number, agent });
    return true;
  } catch (error) {
    if (error instanceof Refusal) return false;
    throw error;
  }
}
