import { openTmux, type Tmux } from '../../../adapters/agents/tmux.ts';
import { interruptible } from '../../../adapters/session/interruption.ts';
import type { SessionFlags } from '../../../adapters/session/session.ts';
import { InputError, messageOf } from '../../../lib/errors.ts';
import { count } from '../../../lib/text/words.ts';
import {
  claimJobs,
  type Job,
  prepare,
  runAgent,
  type StartDeps,
  type Started,
} from '../../../usecases/worktrees/start.ts';
import { type Report, reporter } from '../io/events.ts';
import { EXIT, type ExitCode, type Terminal } from '../io/terminal.ts';
import { agentNames } from '../launch/agent-names.ts';
import { openClone } from '../launch/clone.ts';
import { reportingFailure } from '../launch/failure.ts';
import { aboutJob, openStartDeps } from '../launch/start-deps.ts';
import { type StartedJson, startedJson, startedLines } from '../launch/started.ts';

export interface StartFlags extends SessionFlags {
  agent?: string;
  files?: string[];
  ttl?: number;
  component?: string;
  force?: boolean;
  budget?: number;
  count?: number;
  run?: string;
  tmux?: boolean;
  json?: boolean;
  events?: boolean;
}

interface Launch {
  terminal: Terminal;
  flags: StartFlags;
  report: Report;
  deps: StartDeps;
  tmux: Tmux | undefined;
}

type Outcome = StartedJson & { exit_code?: number; tmux_session?: string };

const MAX_AGENTS = 64;

export async function start(
  terminal: Terminal,
  number: number | undefined,
  flags: StartFlags,
): Promise<ExitCode> {
  checkFlags(number, flags);
  const report = reporter(terminal, flags);
  const about = { id: number === undefined ? 'start' : `worktree-${number}`, name: 'start' };
  return interruptible(async (signal) => {
    const { jobs, ...opened } = await reportingFailure(report, about, async () => ({
      tmux: flags.tmux ? await openTmux(terminal) : undefined,
      ...(await claimAll(terminal, { ...flags, number }, report, signal)),
    }));
    if (jobs.length < (flags.count ?? 1))
      terminal.note(`Only ${count(jobs.length, 'issue')} could be claimed.`);
    const launch = { terminal, flags, report, ...opened };
    const settled = await Promise.allSettled(
      jobs.map((job) => reportingFailure(report, aboutJob(job), () => launchJob(launch, job))),
    );
    return conclude(launch, jobs, settled);
  });
}

function checkFlags(number: number | undefined, { count: amount = 1, files, run }: StartFlags): void {
  if (amount > MAX_AGENTS) throw new InputError(`--count is at most ${MAX_AGENTS}.`);
  if (amount > 1 && number !== undefined)
    throw new InputError('One issue has one agent. Leave out the number or --count.');
  if (amount > 1 && files?.length)
    throw new InputError('Only one agent can hold those files. Leave out --files or --count.');
  if (run?.trim() === '') throw new InputError('--run needs a command.');
}

async function claimAll(
  terminal: Terminal,
  flags: StartFlags & { number?: number },
  report: Report,
  signal: AbortSignal,
): Promise<{ deps: StartDeps; jobs: Job[] }> {
  const { number, files, ttl, component, force } = flags;
  const clone = await openClone(terminal, flags);
  const deps = await openStartDeps(terminal, clone, report, signal, flags.budget);
  return {
    deps,
    jobs: await claimJobs(deps, { number, files, ttl, component, force }, await agentNames(clone, flags)),
  };
}

async function launchJob({ terminal, flags, report, deps, tmux }: Launch, job: Job): Promise<Outcome> {
  const { number } = job.claim;
  const about = aboutJob(job);
  const { title } = job.issue;
  report({
    type: 'agent_started',
    ...about,
    status: 'running',
    message: `Claimed #${number}.`,
    data: { number, title },
  });
  const openWindow = async ({ worktree, variables }: Started): Promise<void> =>
    tmux?.open({ name: `issue-${number}`, path: worktree.path, variables, command: flags.run });
  const started = await prepare(deps, job, openWindow);
  if (!flags.json && !flags.events) terminal.print(announcement(started, flags));

  let exitCode: number | undefined;
  if (flags.run !== undefined && !tmux) {
    const message = `[#${number}] $ ${flags.run}`;
    report({ type: 'progress', ...about, status: 'running', message, data: startedJson(started) });
    exitCode = await runAgent(deps, started, flags.run);
  } else await job.stopRenewing();

  const data = { ...startedJson(started), exit_code: exitCode, tmux_session: tmux?.session };
  const message =
    exitCode === undefined
      ? `Ready in ${data.path}.`
      : `Exited with ${exitCode}.${exitCode ? ' The worktree stays.' : ''}`;
  if (exitCode !== undefined && !flags.events) terminal.note(`[#${number}] ${message}`);
  report({ type: 'agent_completed', ...about, status: exitCode ? 'failed' : 'succeeded', message, data });
  return data;
}

/** Agents that are launched get their context as a file, so it is printed only for the one who asked. */
function announcement(started: Started, { run, tmux, count: amount = 1 }: StartFlags): string[] {
  const { contextFile } = started;
  if (!contextFile) return startedLines(started);
  if (run !== undefined || tmux || amount > 1)
    return [...startedLines(started), `  context: ${contextFile.path}`];
  return [...startedLines(started, 'untitled'), '', contextFile.markdown];
}

function conclude(
  { terminal, flags, tmux }: Launch,
  jobs: readonly Job[],
  settled: readonly PromiseSettledResult<Outcome>[],
): ExitCode {
  const agents = settled.flatMap((each) => (each.status === 'fulfilled' ? [each.value] : []));
  const failures = settled.flatMap((each, index) =>
    each.status === 'rejected' ? [{ number: jobs[index]?.claim.number, error: each.reason }] : [],
  );
  if (agents.length === 0) throw failures[0]?.error;

  const failed = failures.map(({ number, error }) => ({ number, message: messageOf(error) }));
  for (const { number, message } of failed) terminal.note(`[#${number}] ${message}`);
  if (tmux?.session) terminal.note(`To watch: tmux attach -t ${tmux.session}`);
  if (flags.json && !flags.events)
    terminal.printJson(flags.count === undefined ? agents[0] : { agents, failed });
  return failed.length > 0 || agents.some(({ exit_code }) => exit_code) ? EXIT.no : EXIT.done;
}
