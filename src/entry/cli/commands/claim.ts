import { LocalBranch } from '../../../adapters/git/branch.ts';
import { recordAgent } from '../../../adapters/git/plumbing/local-state.ts';
import {
  agentName,
  knownAgent,
  type LocalSession,
  openAgentSession,
  type SessionFlags,
} from '../../../adapters/session/session.ts';
import type { Claim } from '../../../core/claims/claim.ts';
import { isoTime } from '../../../core/claims/ledger.ts';
import { Refusal } from '../../../lib/errors.ts';
import { showDuration } from '../../../lib/text/duration.ts';
import { shorten } from '../../../lib/text/words.ts';
import { claimIssue, readClaims, releaseClaim, renewClaims } from '../../../usecases/claims/claims.ts';
import { EXIT, type ExitCode, type Terminal } from '../io/terminal.ts';

export interface ClaimFlags extends SessionFlags {
  agent?: string;
  files?: string[];
  ttl?: number;
  component?: string;
  force?: boolean;
  quiet?: boolean;
  json?: boolean;
}

/** Scripts are written against these fields: add freely, rename none. */
export function claimJson({ number, agent, expiresAt, claimedAt, files, branch }: Claim): object {
  return { number, agent, expires_at: isoTime(expiresAt), claimed_at: isoTime(claimedAt), files, branch };
}

export async function claim(
  terminal: Terminal,
  number: number | undefined,
  flags: ClaimFlags,
): Promise<ExitCode> {
  const agent = agentName(terminal, flags.agent, 'claim');
  const session = await openAgentSession(terminal, flags);
  const { files, ttl, component, force } = flags;
  const result = await claimIssue(session, {
    number,
    agent,
    files,
    ttl,
    component,
    force,
    base: await knownBase(terminal, session),
  });
  const { claim: won, issue, isNew, retries } = result;
  if (session.folders) recordAgent(session.folders, won.agent);

  if (flags.json) terminal.printJson({ ...claimJson(won), title: issue.title, new: isNew, retries });
  else {
    terminal.print([
      `${won.agent} ${isNew ? 'has claimed' : 'still holds'} ${issue.ref} for ${showDuration(won.ttl)}: ${shorten(issue.title, 80)}`,
      ...(won.files.length > 0 ? [`Locked: ${won.files.join(', ')}`] : []),
    ]);
  }
  return EXIT.done;
}

/** As last fetched. A repository with no commit has none. */
async function knownBase(terminal: Terminal, { folders, config }: LocalSession): Promise<string | undefined> {
  const branch = folders && (await LocalBranch.open(terminal).catch(() => undefined));
  return branch?.findBase(config.trail.integrationBranches);
}

export async function release(
  terminal: Terminal,
  number: number | undefined,
  flags: ClaimFlags,
): Promise<ExitCode> {
  const agent = agentName(terminal, flags.agent, 'continue');
  const session = await openAgentSession(terminal, flags);
  const released = await releaseClaim(session, { number, agent, force: flags.force });
  if (flags.json)
    terminal.printJson({ ...claimJson({ ...released, expiresAt: session.now() }), released: true });
  else terminal.print([`#${released.number} is released from ${released.agent}.`]);
  return EXIT.done;
}

export async function heartbeat(
  terminal: Terminal,
  number: number | undefined,
  flags: ClaimFlags,
): Promise<ExitCode> {
  const session = await openAgentSession(terminal, flags);
  if (flags.quiet) {
    // The hook's form: it refreshes the local copy whoever asks, and writes only when a lease needs it.
    const agent = flags.agent ?? knownAgent(terminal, 'continue');
    await (agent ? renewClaims(session, { agent, number, whenDue: true }) : readClaims(session));
    return EXIT.done;
  }
  const agent = agentName(terminal, flags.agent, 'continue');
  const claims = await renewClaims(session, { agent, number });
  if (claims.length === 0)
    throw new Refusal(`\`${agent}\` holds no claim. If its lease has expired, claim again.`);
  if (flags.json) terminal.printJson({ claims: claims.map(claimJson) });
  else terminal.print(claims.map((each) => `#${each.number} is renewed for ${showDuration(each.ttl)}.`));
  return EXIT.done;
}
