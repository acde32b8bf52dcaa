import { type Claim, isClaimedBy, isLive } from '../../core/claims/claim.ts';
import {
  judgeWorktree,
  keep,
  REASONS,
  type Verdict,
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
  remove(verdict: Verdict): Promise<void>;
}

export interface Cleaned extends Verdict {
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
    let verdict: Verdict;
    try {
      verdict = judgeWorktree({
        ...(await worktree.inspect()),
        isClaimed: !!claim && isLive(claim, session.now()),
      });
      if (verdict.removesWorktree && !isDryRun) await worktree.remove(verdict);
    } catch (error) {
      yield { ...keep('failed'), worktree, message: messageOf(error), releasesClaim: false };
      continue;
    }
    const isDone = verdict.removesBranch && !!claim && isClaimedBy(claim, worktree.agent);
    const releasesClaim = isDone && (isDryRun || (await release(session, claim)));
    yield { ...verdict, worktree, message: REASONS[verdict.reason], releasesClaim };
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
