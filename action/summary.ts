import type { Backlog } from '../src/core/backlog/backlog.ts';
import type { Priorities } from '../src/core/backlog/priorities.ts';
import { prioritiesMessage } from '../src/core/backlog/wording/priorities.ts';
import { describeEffect } from '../src/core/effects/describe.ts';
import { changeBlocks, describeObserving } from '../src/core/effects/observed.ts';
import { type Block, capped, heading, list, paragraph, say } from '../src/lib/markdown/build.ts';
import { writeMarkdown } from '../src/lib/markdown/write.ts';
import type { Executor } from '../src/usecases/reconcile/write/executor.ts';

const MAX_CHANGES = 100;
/** GitHub drops a summary of more than 1 MiB, and the report needs room too. */
const MAX_OBSERVED_BYTES = 750_000;
const READY_SHOWN = 10;

export function nextUp(ranking: { backlog: Backlog; priorities: Priorities } | undefined): Block[] {
  return ranking ? prioritiesMessage(ranking.backlog, ranking.priorities, READY_SHOWN) : [];
}

export function jobSummary(outcome: string, executor: Executor, details: Block[]): string {
  return writeMarkdown([
    { ...heading(say`Signalbox`), depth: 3 },
    paragraph(say`${outcome}`),
    ...changes(executor),
    ...details,
  ]);
}

function changes({ applied, isObserving, observedSince }: Executor): Block[] {
  if (!isObserving) return applied.length > 0 ? [list(capped(applied.map(describeEffect), MAX_CHANGES))] : [];
  return [
    paragraph(say`${describeObserving(observedSince)}`),
    ...changeBlocks(applied, MAX_OBSERVED_BYTES),
    { type: 'thematicBreak' },
  ];
}
