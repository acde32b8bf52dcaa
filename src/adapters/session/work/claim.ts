import { claimJson } from '../../../core/claims/wording.ts';
import { type Claimed, type ClaimRequest, claimIssue } from '../../../usecases/claims/claims.ts';
import { LocalBranch } from '../../git/branch.ts';
import { recordAgent } from '../../git/plumbing/local-state.ts';
import type { Invocation } from '../invocation.ts';
import { agentName, type LocalSession, openAgentSession } from '../session.ts';
import type { SourceFlags } from '../sources.ts';

export interface ClaimOptions
  extends SourceFlags,
    Pick<ClaimRequest, 'files' | 'ttl' | 'component' | 'force'> {
  agent?: string;
}

/** Claims from a checkout, which then remembers the agent's name. */
export async function claimHere(
  invocation: Invocation,
  number: number | undefined,
  options: ClaimOptions,
): Promise<Claimed> {
  const agent = agentName(invocation, options.agent, 'claim');
  const session = await openAgentSession(invocation, options);
  const { files, ttl, component, force } = options;
  const base = await knownBase(invocation, session);
  const claimed = await claimIssue(session, {
    number,
    agent,
    files,
    ttl,
    component,
    force,
    base,
    signal: invocation.signal,
  });
  if (session.folders) recordAgent(session.folders, claimed.claim.agent);
  return claimed;
}

export function claimedJson({ claim, issue, isNew, retries }: Claimed): object {
  return { ...claimJson(claim), title: issue.title, new: isNew, retries };
}

/** As last fetched. A repository with no commit has none. */
async function knownBase(
  invocation: Invocation,
  { folders, config }: LocalSession,
): Promise<string | undefined> {
  const branch = folders && (await LocalBranch.open(invocation).catch(() => undefined));
  return branch?.findBase(config.trail.integrationBranches);
}
