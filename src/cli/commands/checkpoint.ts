import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError, Refusal } from '../../errors.ts';
import { currentBranch } from '../../git/checkout.ts';
import { outputOf } from '../../git/run.ts';
import { type Checkpoint, openBlockers, type ProgressUpdate } from '../../journal/checkpoint.ts';
import { readStateFile, type StateFile } from '../../journal/read-state-file.ts';
import { writeStateFile } from '../../journal/write-state-file.ts';
import { count, oneLine } from '../../text/words.ts';
import { TrailNames } from '../../trail/names.ts';
import {
  type CheckpointRequest,
  issueHeldBy,
  readHandoff,
  recordCheckpoint,
} from '../../workflows/checkpoints.ts';
import { issueOfBranch, orLikely } from '../branch-issue.ts';
import { agentName, type DeskFlags, type LocalDesk, openDesk } from '../desk.ts';
import { inputName, readUnicode } from '../files.ts';
import { clearProgress, EXIT, type ExitCode, note, print, printJson, type Terminal } from '../terminal.ts';

export interface CheckpointFlags extends DeskFlags {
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
  const desk = await openDesk(terminal, flags);
  const branch = desk.folders && (await currentBranch(terminal));
  const names = new TrailNames(desk.config.trail);
  const held = async (): Promise<number> => issueHeldBy(desk, agentName(terminal, flags.agent, 'continue'));
  const number =
    named ??
    (await issueOfBranch(terminal, desk, branch)) ??
    (await orLikely(held(), flags.show ? names.likelyIssueOf(branch) : undefined));
  if (flags.show) return show(terminal, desk, number, flags);

  const usage = readUsage(flags);
  const update = await readUpdate(terminal, desk, number, flags);
  // Another branch's commit says nothing about this issue.
  const head =
    names.readBranch(branch ?? '')?.number === number
      ? await outputOf('git', ['rev-parse', '--verify', '--quiet', 'HEAD'], terminal)
      : undefined;
  const agent = agentName(terminal, flags.agent, 'continue');
  const made = await recordCheckpoint(desk, { number, agent, update, usage, ...(head && { branch, head }) });

  clearProgress(terminal);
  if (flags.json) printJson(terminal.stdout, made);
  else print(terminal.stdout, checkpointLines(made));
  if (
    head &&
    desk.remote &&
    (await outputOf('git', ['rev-list', '-1', 'HEAD', '--not', '--remotes'], terminal))
  )
    note(
      terminal,
      'Note: this branch has commits that are not pushed. An agent in another clone would resume without them.',
    );
  return EXIT.done;
}

async function show(
  terminal: Terminal,
  desk: LocalDesk,
  number: number,
  flags: CheckpointFlags,
): Promise<ExitCode> {
  const { checkpoint: last } = await readHandoff(desk, number);
  if (!last) throw new Refusal(`#${number} has no checkpoint.`);
  if (flags.json) printJson(terminal.stdout, last);
  else print(terminal.stdout, [writeStateFile(last)]);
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
  desk: LocalDesk,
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
  const path = flags.file ?? (isSilent ? await findStateFile(desk.folders?.root ?? terminal.cwd) : undefined);
  if (isSilent && path === undefined)
    throw new InputError(
      'There is nothing to record. Pass --step, or write a STATE.md at the top of the worktree.',
    );
  const file: StateFile =
    path === undefined
      ? { decisions: [], withdrawn: [] }
      : readStateFile(await readUnicode(terminal, path, 'note'), inputName(path), number);
  if (path !== undefined && (step ?? file.step) === undefined)
    note(terminal, `Note: ${inputName(path)} gives no position, so the step stays as it was.`);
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
