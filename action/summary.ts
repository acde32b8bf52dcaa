import type { Backlog } from '../src/backlog/backlog.ts';
import type { Priorities } from '../src/backlog/priorities.ts';
import { type Block, capped, heading, list, paragraph, say } from '../src/markdown/build.ts';
import { writeMarkdown } from '../src/markdown/write.ts';
import { describeEffect } from '../src/messages/effects.ts';
import { changeBlocks, describeObserving } from '../src/messages/observation.ts';
import { prioritiesMessage } from '../src/messages/priorities.ts';
import type { Writer } from '../src/workflows/writer.ts';

const MAX_CHANGES = 100;
/** GitHub drops a summary of more than 1 MiB, and the report needs room too. */
const MAX_OBSERVED_BYTES = 750_000;
const READY_SHOWN = 10;

export function nextUp(ranking: { backlog: Backlog; priorities: Priorities } | undefined): Block[] {
  return ranking ? prioritiesMessage(ranking.backlog, ranking.priorities, READY_SHOWN) : [];
}

export function jobSummary(outcome: string, writer: Writer, details: Block[]): string {
  return writeMarkdown([
    { ...heading(say`Signalbox`), depth: 3 },
    paragraph(say`${outcome}`),
    ...changes(writer),
    ...details,
  ]);
}

function changes({ applied, isObserving, observedSince }: Writer): Block[] {
  if (!isObserving) return applied.length > 0 ? [list(capped(applied.map(describeEffect), MAX_CHANGES))] : [];
  return [
    paragraph(say`${describeObserving(observedSince)}`),
    ...changeBlocks(applied, MAX_OBSERVED_BYTES),
    { type: 'thematicBreak' },
  ];
}
