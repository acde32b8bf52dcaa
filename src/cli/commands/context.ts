import type { Issue } from '../../backlog/issue.ts';
import { type Context, DEFAULT_BUDGET, fitContext } from '../../context/fit.ts';
import { loadTokenizers } from '../../context/tokens.ts';
import { InputError } from '../../errors.ts';
import { currentBranch } from '../../git/checkout.ts';
import { GitLedger } from '../../git/ledger.ts';
import { findGitFolders } from '../../git/local-state.ts';
import { workInClone } from '../../git/work-files.ts';
import { readRecord } from '../../git/worktrees/record.ts';
import { TrailNames } from '../../trail/names.ts';
import { issueHeldBy } from '../../workflows/checkpoints.ts';
import { type ContextSources, readContext } from '../../workflows/context.ts';
import { workOnGitHub } from '../../workflows/context-files.ts';
import type { LedgerAccess } from '../../workflows/ledger.ts';
import type { Sources } from '../../workflows/read-snapshot.ts';
import { issueOfBranch, orLikely } from '../branch-issue.ts';
import { type DeskFlags, knownAgent, type LocalDesk, openDesk } from '../desk.ts';
import { openSources } from '../sources.ts';
import { clearProgress, EXIT, type ExitCode, print, printJson, type Terminal } from '../terminal.ts';

export interface ContextFlags extends DeskFlags {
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
  const desk = await deskOfCheckout(terminal, sources, flags);
  const access =
    desk ?? (tracker && { ledger: tracker.ledgerAt(config.claims.ref), now: () => tracker.now() });
  const names = new TrailNames(config.trail);
  const branch = desk?.folders && (await currentBranch(terminal));
  const number =
    named ??
    (await issueHere(terminal, desk, branch, sources)) ??
    (await orLikely(heldIssue(terminal, access, flags), names.likelyIssueOf(branch)));

  const ours = (issue: Issue, recorded: string | undefined) => (name: string) =>
    name === recorded || names.isLikelyFor(name, issue);
  let openWork: ContextSources['openWork'] =
    tracker && ((issue, recorded) => workOnGitHub(tracker, ours(issue, recorded)));
  if (desk?.folders) {
    const shell = { cwd: desk.folders.root, env: terminal.env };
    openWork = (issue, recorded) => workInClone(shell, desk.remote, config, ours(issue, recorded));
  }
  const budget = flags.budget ?? DEFAULT_BUDGET;
  const fitted = await fitContext(await readContext({ sources, access, openWork }, number), budget);

  clearProgress(terminal);
  if (flags.json) printJson(terminal.stdout, { number, budget, ...(await contextJson(fitted)) });
  else print(terminal.stdout, [fitted.markdown]);
  return EXIT.done;
}

/** Another repository's checkout has neither this one's ledger nor its files. */
async function deskOfCheckout(
  terminal: Terminal,
  sources: Sources,
  flags: DeskFlags,
): Promise<LocalDesk | undefined> {
  if (!sources.files || !findGitFolders(terminal.cwd)) return undefined;
  const desk = await openDesk(terminal, flags);
  return desk.ledger instanceof GitLedger ? desk : undefined;
}

async function issueHere(
  terminal: Terminal,
  desk: LocalDesk | undefined,
  branch: string | undefined,
  sources: Sources,
): Promise<number | undefined> {
  if (!desk?.folders) return undefined;
  return (
    (await issueOfBranch(terminal, desk, branch, async () => sources)) ??
    readRecord(desk.folders.own)?.issue?.number
  );
}

async function heldIssue(
  terminal: Terminal,
  access: LedgerAccess | undefined,
  flags: ContextFlags,
): Promise<number> {
  const agent = flags.agent ?? knownAgent(terminal, 'continue');
  if (access && agent) return issueHeldBy(access, agent);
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
