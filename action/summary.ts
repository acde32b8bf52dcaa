import type { Backlog } from '../src/backlog/backlog.ts';
import type { Priorities } from '../src/backlog/priorities.ts';
import type { Effect } from '../src/decide/effects.ts';
import { type Block, capped, heading, list, paragraph, say } from '../src/markdown/build.ts';
import { writeMarkdown } from '../src/markdown/write.ts';
import { describeEffect } from '../src/messages/effects.ts';
import { prioritiesMessage } from '../src/messages/priorities.ts';

const MAX_CHANGES = 100;
const READY_SHOWN = 10;

export function nextUp(ranking: { backlog: Backlog; priorities: Priorities } | undefined): Block[] {
  return ranking ? prioritiesMessage(ranking.backlog, ranking.priorities, READY_SHOWN) : [];
}

export function jobSummary(outcome: string, effects: Effect[], details: Block[]): string {
  return writeMarkdown([
    { ...heading(say`Signalbox`), depth: 3 },
    paragraph(say`${outcome}`),
    ...(effects.length > 0 ? [list(capped(effects.map(describeEffect), MAX_CHANGES))] : []),
    ...details,
  ]);
}
