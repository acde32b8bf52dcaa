import { createColors } from 'picocolors';
import type { Issue } from '../../backlog/issue.ts';
import { plain } from '../../markdown/build.ts';
import {
  type Excerpt,
  epicFinish,
  scheduleExcerpts,
  scheduleSummary,
  slotDays,
  slotNote,
  waveMembers,
} from '../../messages/schedule.ts';
import { scheduleJson } from '../../messages/schedule-json.ts';
import type { Schedule } from '../../schedule/schedule.ts';
import { shorten } from '../../text/words.ts';
import { readSchedule } from '../../workflows/read-backlog.ts';
import { noteAbsentBlockers } from '../absent-blockers.ts';
import { openSources, type SourceFlags } from '../sources.ts';
import { type Column, table } from '../table.ts';
import {
  clearProgress,
  EXIT,
  type ExitCode,
  print,
  printJson,
  type Terminal,
  wantsColor,
} from '../terminal.ts';

export interface PlanFlags extends SourceFlags {
  agents?: number;
  limit?: number;
  json?: boolean;
}

const DEFAULT_LIMIT = 20;
const MAX_TITLE_LENGTH = 70;

export async function plan(terminal: Terminal, flags: PlanFlags): Promise<ExitCode> {
  const { backlog, schedule } = await readSchedule(
    await openSources(terminal, flags),
    flags.agents,
    Date.now(),
  );
  clearProgress(terminal);
  if (flags.json) printJson(terminal.stdout, scheduleJson(schedule));
  else print(terminal.stdout, scheduleLines(terminal, schedule, flags.limit ?? DEFAULT_LIMIT));
  noteAbsentBlockers(
    terminal,
    schedule.unscheduled.flatMap(({ issue }) => backlog.waitingOn(issue.ref)),
  );
  return schedule.slots.length > 0 ? EXIT.done : EXIT.no;
}

function scheduleLines(terminal: Terminal, schedule: Schedule, limit: number): string[] {
  const { bold, dim } = createColors(wantsColor(terminal));
  const section = <Item>(
    { title, items, footer }: Excerpt<Item>,
    columns: Column[],
    cells: (item: Item, index: number) => string[],
  ): string[] =>
    items.length === 0
      ? []
      : [
          '',
          bold(title),
          ...table(items.map(cells), columns, terminal.stdout.columns),
          ...(footer ? [`  ${dim(footer)}`] : []),
        ];
  const named = ({ ref, title }: Issue): string[] => [ref, shorten(title, MAX_TITLE_LENGTH)];
  const issueColumns: Column[] = [{ align: 'right', paint: bold }, { shrinks: true }, { paint: dim }];
  const { slots, waves, epics, unscheduled } = scheduleExcerpts(schedule, limit);
  return [
    ...scheduleSummary(schedule).map(plain),
    ...section(slots, [{}, {}, ...issueColumns], (slot) => [
      `day ${slotDays(slot)}`,
      `agent ${slot.agent}`,
      ...named(slot.issue),
      plain(slotNote(slot)),
    ]),
    ...section(waves, [{ align: 'right' }, {}], (wave, index) => [`${index + 1}.`, plain(waveMembers(wave))]),
    ...section(epics, issueColumns, (epic) => [...named(epic.issue), epicFinish(epic)]),
    ...section(unscheduled, issueColumns, ({ issue, reason }) => [...named(issue), reason]),
  ];
}
