import { isHeldBy } from '../../agents/claim.ts';
import { InputError, messageOf, Refusal } from '../../errors.ts';
import { LocalBranch } from '../../git/branch.ts';
import { git } from '../../git/run.ts';
import { fetchBase } from '../../git/worktrees/index.ts';
import { verdictJson } from '../../messages/check.ts';
import { pullOfBranch } from '../../workflows/check-local.ts';
import { readClaims, renewClaims } from '../../workflows/claims.ts';
import { finish as deliver, type Finished } from '../../workflows/finish.ts';
import { issueOfBranch } from '../branch-issue.ts';
import { agentName, type DeskFlags, type LocalDesk, openDesk } from '../desk.ts';
import { type AgentEvent, reporter } from '../events.ts';
import { readText } from '../files.ts';
import { EXIT, type ExitCode, print, printJson, type Terminal } from '../terminal.ts';
import { verdictLines } from './check.ts';
import { workbench } from './verify.ts';

export interface FinishFlags extends Pick<DeskFlags, 'repo' | 'config'> {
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
  const desk = await openDesk(terminal, flags);
  const number = await issueOf(terminal, desk, branch, agent);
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
    () => void renewClaims(desk, { agent, number, whenDue: true }).catch(() => {}),
    RENEW_EVERY_MS,
  );
  try {
    const result = await run(terminal, flags, { desk, branch, agent, number }, (message) =>
      tell('progress', 'running', message),
    );
    const { verification, verdict, hasPassed, pull } = result;
    const { host, repo } = (await desk.github()).home;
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
    if (flags.json) printJson(terminal.stdout, { ...data, evidence: verification.section });
    else if (!flags.events) print(terminal.stdout, [...verdictLines(terminal, verdict), outcome]);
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
  desk: LocalDesk,
  branch: LocalBranch,
  agent: string,
): Promise<number> {
  if (!branch.name) throw new InputError('HEAD is detached. Switch to the branch to finish.');
  const named = await issueOfBranch(terminal, desk, branch.name, desk.sources);
  if (named) return named;
  const [only, ...others] = (await readClaims(desk)).filter((claim) => isHeldBy(claim, agent));
  if (only && others.length === 0) return only.number;
  throw new InputError(
    `The branch ${branch.name} names no issue. Claim the issue first, or run this in the worktree that signalbox start made.`,
  );
}

async function run(
  terminal: Terminal,
  flags: FinishFlags,
  { desk, branch, agent, number }: { desk: LocalDesk; branch: LocalBranch; agent: string; number: number },
  onStep: (message: string) => void,
): Promise<Finished> {
  const { remote, config } = desk;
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
  const tracker = await desk.github();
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
      desk,
      tracker,
      bench: workbench(terminal, branch),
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
