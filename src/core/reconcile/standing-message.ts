import {
  type Block,
  capped,
  code,
  list,
  paragraph,
  reference,
  say,
  series,
  strong,
} from '../../lib/markdown/build.ts';
import { progressBar } from '../../lib/text/words.ts';
import type { Progress } from '../backlog/backlog.ts';
import type { Blocker } from '../backlog/blockers.ts';
import type { LabelProblem, Problem } from '../backlog/problems.ts';
import { blockerList, fullProblem } from '../backlog/wording/phrases.ts';
import type { Claim } from '../claims/claim.ts';
import type { HandoffSummary } from '../handoff/handoffs.ts';
import { handoffBlocks } from '../handoff/wording.ts';

/** What an issue's one Signalbox comment has to say. */
export interface StandingFacts {
  labelProblems: LabelProblem[];
  /** A slash command that would fix the first label problem. */
  example: string | undefined;
  linkProblems: Problem[];
  claim: Claim | undefined;
  handoff: HandoffSummary | undefined;
  /** The issue's number, if it waits for a person. */
  parked: number | undefined;
  waitingOn: Blocker[];
  /** A person has overruled the status that the graph gives. */
  isOverruled: boolean;
  isOnHold: boolean;
  /** Labels that a bot put back after Signalbox had removed them. */
  contests: { label: string; bot: string }[];
  progress: Progress | undefined;
}

const LABELS_TITLE = 'Labels';
const MAX_PROBLEMS = 10;
const MAX_CHILDREN = 10;

/** Empty when all is well. */
export function standingMessage(facts: StandingFacts): Block[] {
  const { labelProblems, linkProblems, example, progress } = facts;
  return [
    ...(facts.claim ? [claimBlock(facts.claim)] : []),
    ...handoffBlocks(facts.handoff, facts.parked),
    ...waitingBlocks(facts),
    ...problemBlocks('Relationships', linkProblems),
    ...problemBlocks(LABELS_TITLE, labelProblems),
    ...(example ? [paragraph(say`Set labels in the sidebar, or comment ${code(example)}.`)] : []),
    ...facts.contests.map(contestBlock),
    ...(progress ? progressBlocks(progress) : []),
  ];
}

export function remindsOfLabels(body: string): boolean {
  return body.includes(`\n**${LABELS_TITLE}**`);
}

function contestBlock({ label, bot }: StandingFacts['contests'][number]): Block {
  return paragraph(
    say`${code(bot)} put ${code(label)} back after Signalbox had removed it, so it stays. If it is wrong, change that bot's rule and remove the label.`,
  );
}

/** Without the lease's end, or every heartbeat would be an edit. */
function claimBlock({ agent, files }: Claim): Block {
  const locks = files.length > 0 ? say`, with locks on ${series(files.map(code))}` : [];
  return paragraph(say`${strong(say`Claimed`)} by ${code(agent)}${locks}.`);
}

function waitingBlocks({ waitingOn, isOverruled, isOnHold }: StandingFacts): Block[] {
  if (waitingOn.length === 0) return [];
  const overruled = isOverruled ? say` The status stays as it was set by hand.` : '';
  const hold = isOnHold ? say` It is also on hold, until somebody removes the label.` : '';
  return [paragraph(say`${strong(say`Waiting on`)} ${blockerList(waitingOn)}.${overruled}${hold}`)];
}

function problemBlocks(title: string, problems: Problem[]): Block[] {
  if (problems.length === 0) return [];
  return [paragraph(strong(say`${title}`)), list(capped(problems.map(fullProblem), MAX_PROBLEMS))];
}

function progressBlocks({ done, dropped, open }: Progress): Block[] {
  const total = done.length + open.length;
  const bar = progressBar(done.length, total, ['▰', '▱']);
  const aside = dropped.length > 0 ? say`, ${dropped.length} dropped` : '';
  const summary = say`${strong(say`Progress`)} ${bar} ${done.length} of ${total} done${aside}.`;
  if (open.length === 0) return [paragraph(say`${summary} Ready to close.`)];
  return [paragraph(say`${summary} Still open:`), list(capped(open.map(reference), MAX_CHILDREN))];
}
