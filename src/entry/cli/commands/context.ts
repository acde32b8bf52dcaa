import { GitLedger } from '../../../adapters/git/ledger.ts';
import { currentBranch } from '../../../adapters/git/plumbing/checkout.ts';
import { findGitFolders } from '../../../adapters/git/plumbing/local-state.ts';
import { readRecord } from '../../../adapters/git/plumbing/worktree-record.ts';
import { workInClone } from '../../../adapters/git/work-files.ts';
import {
  knownAgent,
  type LocalSession,
  openAgentSession,
  type SessionFlags,
} from '../../../adapters/session/session.ts';
import { openSources } from '../../../adapters/session/sources.ts';
import type { Issue } from '../../../core/backlog/issue.ts';
import { type Context, DEFAULT_BUDGET, fitContext } from '../../../core/context/fit.ts';
import { loadTokenizers } from '../../../core/context/tokens.ts';
import { TrailNames } from '../../../core/trail/names.ts';
import { InputError } from '../../../lib/errors.ts';
import type { Sources } from '../../../usecases/backlog/read-snapshot.ts';
import type { LedgerAccess } from '../../../usecases/claims/ledger.ts';
import { type ContextSources, readContext } from '../../../usecases/context/context.ts';
import { workOnGitHub } from '../../../usecases/context/files.ts';
import { issueClaimedBy } from '../../../usecases/handoff/checkpoints.ts';
import { EXIT, type ExitCode, type Terminal } from '../io/terminal.ts';
import { issueOfBranch, orLikely } from '../session/branch-issue.ts';

export interface ContextFlags extends SessionFlags {
  agent?: string;
  budget?: number;
  json?: boolean;
}

export async function context(
  terminal: Terminal,
  named: number | undefined,
  flags: ContextFlags,
): Promise<ExitCode> {
  const sources = await openSources(terminal, flags);
  const { tracker, config } = sources;
  const session = await sessionOfCheckout(terminal, sources, flags);
  const access =
    session ?? (tracker && { ledger: tracker.ledgerAt(config.claims.ref), now: () => tracker.now() });
  const names = new TrailNames(config.trail);
  const branch = session?.folders && (await currentBranch(terminal));
  const number =
    named ??
    (await issueHere(terminal, session, branch, sources)) ??
    (await orLikely(claimedIssue(terminal, access, flags), names.likelyIssueOf(branch)));

  const ours = (issue: Issue, recorded: string | undefined) => (name: string) =>
    name === recorded || names.isLikelyFor(name, issue);
  let openWork: ContextSources['openWork'] =
    tracker && ((issue, recorded) => workOnGitHub(tracker, ours(issue, recorded)));
  if (session?.folders) {
    const shell = { cwd: session.folders.root, env: terminal.env };
    openWork = (issue, recorded) => workInClone(shell, session.remote, config, ours(issue, recorded));
  }
  const budget = flags.budget ?? DEFAULT_BUDGET;
  const fitted = await fitContext(await readContext({ sources, access, openWork }, number), budget);

  if (flags.json) terminal.printJson({ number, budget, ...(await contextJson(fitted)) });
  else terminal.print([fitted.markdown]);
  return EXIT.done;
}

/** Another repository's checkout has neither this one's ledger nor its files. */
async function sessionOfCheckout(
  terminal: Terminal,
  sources: Sources,
  flags: SessionFlags,
): Promise<LocalSession | undefined> {
  if (!sources.files || !findGitFolders(terminal.cwd)) return undefined;
  const session = await openAgentSession(terminal, flags);
  return session.ledger instanceof GitLedger ? session : undefined;
}

async function issueHere(
  terminal: Terminal,
  session: LocalSession | undefined,
  branch: string | undefined,
  sources: Sources,
): Promise<number | undefined> {
  if (!session?.folders) return undefined;
  return (
    (await issueOfBranch(terminal, session, branch, async () => sources)) ??
    readRecord(session.folders.own)?.issue?.number
  );
}

async function claimedIssue(
  terminal: Terminal,
  access: LedgerAccess | undefined,
  flags: ContextFlags,
): Promise<number> {
  const agent = flags.agent ?? knownAgent(terminal, 'continue');
  if (access && agent) return issueClaimedBy(access, agent);
  throw new InputError("Say which issue: give its number, or run this in the issue's worktree.");
}

async function contextJson({ markdown, parts }: Context): Promise<object> {
  const described = parts.map(({ part: { kind, name, isUntrusted = false }, form, markdown: text }) => ({
    kind,
    name,
    form,
    untrusted: isUntrusted,
    markdown: text,
  }));
  return {
    tokens: (await loadTokenizers())(markdown),
    parts: described.filter(({ form }) => form !== 'dropped'),
    left_out: described.flatMap(({ kind, name, form }) => (form === 'whole' ? [] : { kind, name, form })),
    markdown,
  };
}
