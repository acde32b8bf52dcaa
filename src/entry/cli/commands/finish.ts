import { LocalBranch } from '../../../adapters/git/branch.ts';
import { git } from '../../../adapters/git/plumbing/run.ts';
import { fetchBase } from '../../../adapters/git/worktrees/index.ts';
import { readText } from '../../../adapters/session/input.ts';
import {
  agentName,
  type LocalSession,
  openAgentSession,
  type SessionFlags,
} from '../../../adapters/session/session.ts';
import { verdictJson } from '../../../core/check/wording.ts';
import { isClaimedBy } from '../../../core/claims/claim.ts';
import { InputError, messageOf, Refusal } from '../../../lib/errors.ts';
import { pullOfBranch } from '../../../usecases/check/check-local.ts';
import { readClaims, renewClaims } from '../../../usecases/claims/claims.ts';
import { finish as deliver, type Finished } from '../../../usecases/worktrees/finish.ts';
import { type AgentEvent, reporter } from '../io/events.ts';
import { EXIT, type ExitCode, type Terminal } from '../io/terminal.ts';
import { issueOfBranch } from '../session/branch-issue.ts';
import { verdictLines } from './check.ts';
import { commandRunner } from './verify.ts';

export interface FinishFlags extends Pick<SessionFlags, 'repo' | 'config'> {
  agent?: string;
  title?: string;
  body?: string;
  evidence?: string;
  draft?: boolean;
  json?: boolean;
  events?: boolean;
}

const RENEW_EVERY_MS = 60_000;

export async function finish(terminal: Terminal, flags: FinishFlags): Promise<ExitCode> {
  const agent = agentName(terminal, flags.agent, 'continue');
  const branch = await LocalBranch.open(terminal);
  const session = await openAgentSession(terminal, flags);
  const number = await issueOf(terminal, session, branch, agent);
  const report = reporter(terminal, flags);
  const tell = (
    type: AgentEvent['type'],
    status: AgentEvent['status'],
    message: string,
    data?: object,
  ): void => report({ type, id: `finish-${number}`, name: agent, status, message, data });

  tell('agent_started', 'running', `Finishing #${number}.`);
  // A failed renewal is met again, and explained, before the push.
  const renewal = setInterval(
    () => void renewClaims(session, { agent, number, whenDue: true }).catch(() => {}),
    RENEW_EVERY_MS,
  );
  try {
    const result = await run(terminal, flags, { session, branch, agent, number }, (message) =>
      tell('progress', 'running', message),
    );
    const { verification, verdict, hasPassed, pull } = result;
    const { host, repo } = (await session.github()).home;
    const url = pull && `https://${host}/${repo}/pull/${pull.number}`;
    const outcome = pull
      ? `${pull.isNew ? 'Opened' : 'Updated'} ${url}`
      : 'Nothing was pushed. Fix that and run finish again, or pass --draft.';
    const data = {
      number,
      passed: hasPassed,
      verified: verification.hasPassed,
      pull: pull?.number ?? null,
      url,
      check: verdictJson(verdict),
    };
    tell('agent_completed', pull ? 'succeeded' : 'failed', outcome, data);
    if (flags.json) terminal.printJson({ ...data, evidence: verification.section });
    else if (!flags.events) terminal.print([...verdictLines(terminal, verdict), outcome]);
    return pull ? EXIT.done : EXIT.no;
  } catch (error) {
    tell('agent_completed', 'failed', messageOf(error));
    throw error;
  } finally {
    clearInterval(renewal);
  }
}

async function issueOf(
  terminal: Terminal,
  session: LocalSession,
  branch: LocalBranch,
  agent: string,
): Promise<number> {
  if (!branch.name) throw new InputError('HEAD is detached. Switch to the branch to finish.');
  const named = await issueOfBranch(terminal, session, branch.name, session.sources);
  if (named) return named;
  const [only, ...others] = (await readClaims(session)).filter((claim) => isClaimedBy(claim, agent));
  if (only && others.length === 0) return only.number;
  throw new InputError(
    `The branch ${branch.name} names no issue. Claim the issue first, or run this in the worktree that signalbox start made.`,
  );
}

async function run(
  terminal: Terminal,
  flags: FinishFlags,
  {
    session,
    branch,
    agent,
    number,
  }: { session: LocalSession; branch: LocalBranch; agent: string; number: number },
  onStep: (message: string) => void,
): Promise<Finished> {
  const { remote, config } = session;
  if (!remote)
    throw new InputError(
      'There is no git remote to push to. signalbox verify and signalbox check work without one.',
    );
  // A file that was never added would be in the tests and not in the pull request.
  const pending = (await git(['status', '--porcelain', '--untracked-files=normal'], branch.shell))
    .toString()
    .trimEnd();
  if (pending)
    throw new Refusal(
      `There is uncommitted work. Commit, remove or ignore it first:\n${pending.split('\n').slice(0, 10).join('\n')}`,
    );
  const tracker = await session.github();
  if (!tracker.mayWrite)
    throw new InputError(
      'Opening a pull request needs a token. Set GITHUB_TOKEN or GH_TOKEN, or run gh auth login.',
    );

  const usual = await fetchBase(branch.shell, remote, config);
  if (usual.branch === branch.name)
    throw new InputError(`This is ${branch.name}, the base. Do the work on a branch of its own.`);
  const pull = await pullOfBranch(tracker.pulls, branch.name, [branch.head]);
  const baseBranch = pull?.baseBranch ?? usual.branch;
  const delta = await branch.deltaFrom(
    baseBranch === usual.branch ? usual.commit : await branch.namedBase(`${remote}/${baseBranch}`),
  );
  if (delta.commits.length === 0)
    throw new Refusal(`There is nothing to finish: ${branch.name} has no commits of its own.`);

  // The lease is the remote branch as last seen here, so a rebase goes through and others' commits are safe.
  const safely = ['--force-with-lease', '--force-if-includes'];
  const push = async (): Promise<void> =>
    void (await git(['push', '--quiet', '--set-upstream', ...safely, remote, branch.name], branch.shell));
  const body = flags.body === undefined ? undefined : await readText(terminal, flags.body);
  return deliver(
    {
      session,
      tracker,
      bench: commandRunner(terminal, branch),
      branch: branch.name,
      baseBranch,
      defaultTip: await branch.findBase(),
      delta,
      pull,
      push,
      onStep,
    },
    { number, agent, title: flags.title, body, note: flags.evidence, isDraft: flags.draft ?? false },
  );
}
