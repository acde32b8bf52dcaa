import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { currentBranch } from '../../../adapters/git/plumbing/checkout.ts';
import { outputOf } from '../../../adapters/git/plumbing/run.ts';
import { inputName, readUnicode } from '../../../adapters/session/input.ts';
import {
  agentName,
  type LocalSession,
  openAgentSession,
  type SessionFlags,
} from '../../../adapters/session/session.ts';
import { type Checkpoint, openBlockers, type ProgressUpdate } from '../../../core/handoff/checkpoint.ts';
import { readStateFile, type StateFile } from '../../../core/handoff/read-state-file.ts';
import { writeStateFile } from '../../../core/handoff/write-state-file.ts';
import { TrailNames } from '../../../core/trail/names.ts';
import { InputError, Refusal } from '../../../lib/errors.ts';
import { count, oneLine } from '../../../lib/text/words.ts';
import {
  type CheckpointRequest,
  issueClaimedBy,
  readHandoff,
  recordCheckpoint,
} from '../../../usecases/handoff/checkpoints.ts';
import { EXIT, type ExitCode, type Terminal } from '../io/terminal.ts';
import { issueOfBranch, orLikely } from '../session/branch-issue.ts';

export interface CheckpointFlags extends SessionFlags {
  agent?: string;
  step?: string;
  next?: string;
  decision?: string[];
  blocker?: string[];
  resolve?: string[];
  withdraw?: string[];
  file?: string;
  model?: string[];
  tokens?: number[];
  cost?: number[];
  show?: boolean;
  json?: boolean;
}

const MAX_MODELS = 10;
const MAX_MODEL_NAME_LENGTH = 80;

export async function checkpoint(
  terminal: Terminal,
  named: number | undefined,
  flags: CheckpointFlags,
): Promise<ExitCode> {
  const session = await openAgentSession(terminal, flags);
  const branch = session.folders && (await currentBranch(terminal));
  const names = new TrailNames(session.config.trail);
  const claimed = async (): Promise<number> =>
    issueClaimedBy(session, agentName(terminal, flags.agent, 'continue'));
  const number =
    named ??
    (await issueOfBranch(terminal, session, branch)) ??
    (await orLikely(claimed(), flags.show ? names.likelyIssueOf(branch) : undefined));
  if (flags.show) return show(terminal, session, number, flags);

  const usage = readUsage(flags);
  const update = await readUpdate(terminal, session, number, flags);
  // Another branch's commit says nothing about this issue.
  const head =
    names.readBranch(branch ?? '')?.number === number
      ? await outputOf('git', ['rev-parse', '--verify', '--quiet', 'HEAD'], terminal)
      : undefined;
  const agent = agentName(terminal, flags.agent, 'continue');
  const made = await recordCheckpoint(session, {
    number,
    agent,
    update,
    usage,
    ...(head && { branch, head }),
  });

  if (flags.json) terminal.printJson(made);
  else terminal.print(checkpointLines(made));
  if (
    head &&
    session.remote &&
    (await outputOf('git', ['rev-list', '-1', 'HEAD', '--not', '--remotes'], terminal))
  )
    terminal.note(
      'Note: this branch has commits that are not pushed. An agent in another clone would resume without them.',
    );
  return EXIT.done;
}

async function show(
  terminal: Terminal,
  session: LocalSession,
  number: number,
  flags: CheckpointFlags,
): Promise<ExitCode> {
  const { checkpoint: last } = await readHandoff(session, number);
  if (!last) throw new Refusal(`#${number} has no checkpoint.`);
  if (flags.json) terminal.printJson(last);
  else terminal.print([writeStateFile(last)]);
  return EXIT.done;
}

function checkpointLines(made: Checkpoint): string[] {
  const open = openBlockers(made);
  return [
    `Checkpoint on #${made.number}, with ${count(made.decisions.length, 'decision')} and ${count(open.length, 'open blocker')}.`,
    ...open.map((text, index) => `  ${index + 1}. ${text}`),
  ];
}

async function readUpdate(
  terminal: Terminal,
  session: LocalSession,
  number: number,
  flags: CheckpointFlags,
): Promise<ProgressUpdate> {
  const {
    step,
    next,
    decision = [],
    blocker: raised = [],
    resolve: resolved = [],
    withdraw: dropped = [],
  } = flags;
  // A STATE.md left from earlier must not undo what options have recorded since.
  const isSilent = [
    step,
    next,
    flags.tokens,
    flags.cost,
    ...decision,
    ...raised,
    ...resolved,
    ...dropped,
  ].every((each) => each === undefined);
  const path =
    flags.file ?? (isSilent ? await findStateFile(session.folders?.root ?? terminal.cwd) : undefined);
  if (isSilent && path === undefined)
    throw new InputError(
      'There is nothing to record. Pass --step, or write a STATE.md at the top of the worktree.',
    );
  const file: StateFile =
    path === undefined
      ? { decisions: [], withdrawn: [] }
      : readStateFile(await readUnicode(terminal, path, 'note'), inputName(path), number);
  if (path !== undefined && (step ?? file.step) === undefined)
    terminal.note(`Note: ${inputName(path)} gives no position, so the step stays as it was.`);
  return {
    ...file,
    step: step ?? file.step,
    next: next ?? file.next,
    decisions: [...file.decisions, ...decision],
    dropped,
    raised,
    resolved,
  };
}

async function findStateFile(root: string): Promise<string | undefined> {
  for (const folder of [root, join(root, '.planning')]) {
    const name = (await readdir(folder).catch(() => [])).find((each) => /^state\.md$/i.test(each));
    if (name) return join(folder, name);
  }
  return undefined;
}

function readUsage({ model = [], tokens = [], cost = [] }: CheckpointFlags): CheckpointRequest['usage'] {
  const names = model.length > 0 ? model.map(oneLine) : ['unnamed'];
  if (tokens.length + cost.length === 0) {
    if (model.length > 0) throw new InputError('--model goes with --tokens or --cost.');
    return [];
  }
  if ([tokens, cost].some(({ length }) => length > 0 && length !== names.length))
    throw new InputError('Give --tokens and --cost once for each --model, in the same order.');
  if (names.length > MAX_MODELS || names.some((name) => !name || name.length > MAX_MODEL_NAME_LENGTH))
    throw new InputError(
      `Name up to ${MAX_MODELS} models, in up to ${MAX_MODEL_NAME_LENGTH} characters each.`,
    );
  return names.map((name, index) => ({
    model: name.toLowerCase(),
    tokens: tokens[index] && Math.round(tokens[index]),
    cost: cost[index],
  }));
}
